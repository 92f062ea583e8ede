//! The sets that an exploration has found that may be among the best.

use super::{screen::Survivor, tour::Band};

pub(super) struct Contenders {
    depth: usize,
    /// By upper bound, and with the rank at which each was visited. None has a lower bound past the limit.
    sets: Vec<(Survivor, f64)>,
}

impl Contenders {
    /// Watches the `depth` best sets, and all that their codes cannot tell from them.
    pub fn new(depth: usize) -> Self {
        Self { depth, sets: Vec::new() }
    }

    /// There are `depth` sets no farther than this.
    pub fn limit(&self) -> f64 {
        self.sets.get(self.depth - 1).map_or(f64::INFINITY, |(set, _)| set.upper)
    }

    pub fn add(&mut self, survivors: impl IntoIterator<Item = Survivor>, band: &Band) {
        let (limit, rank) = (self.limit(), band.visited as f64 - band.rows.len() as f64 / 2.0);
        self.sets.extend(survivors.into_iter().filter(|set| set.lower <= limit).map(|set| (set, rank)));
        self.sets.sort_by(|(a, _), (b, _)| a.upper.total_cmp(&b.upper).then(a.row.cmp(&b.row)));
        let limit = self.limit();
        self.sets.retain(|(set, _)| set.lower <= limit);
    }

    /// How far the tour has gone past the contenders: the share of the sets that it has visited, over a power of the
    /// share at which it met them on average. Hard queries need more visits, but less than in proportion.
    pub fn patience(&self, band: &Band) -> f64 {
        if self.sets.len() < self.depth {
            return 0.0;
        }
        let mean_rank = self.sets.iter().map(|(_, rank)| rank).sum::<f64>() / self.sets.len() as f64;
        band.visited as f64 / band.total as f64 / (mean_rank / band.total as f64).powf(0.75)
    }

    /// Whether the codes are too coarse for these sets, so that their ranks say little about the true best.
    pub fn is_crowded(&self) -> bool {
        self.sets.len() > 2048 + 16 * self.depth
    }

    /// The ranks of the sets, the likeliest best first.
    pub fn ranks(&self) -> impl Iterator<Item = f64> {
        self.sets.iter().map(|&(_, rank)| rank)
    }

    /// Forgets all but the `depth` best.
    pub fn keep_best(&mut self) {
        self.sets.truncate(self.depth);
    }

    pub fn into_survivors(self) -> Vec<Survivor> {
        self.sets.into_iter().map(|(set, _)| set).collect()
    }
}
