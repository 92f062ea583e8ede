//! Visiting sets in the order of their approximate scores, until few of the best are likely to be missing.

use super::{
    approximate_scores::approximate_scores,
    code_scan::CodeScan,
    expected_misses::{MissModel, Observation, latecomers, spread_margin},
    ranking::{ApproximateScore, Ranking},
    stored_threshold::{convergence_at, missing_share_at},
};
use crate::{
    Error,
    calibration::{Contrast, Usual, ordinary_rows, typical_of},
    query::{RowFilter, Survivor},
};

/// The sets of the first batch, beyond those that are watched.
const FIRST_BATCH: usize = 22;
/// A later batch is this many sets, or one for every so many that were visited before, if that is more.
const LEAST_BATCH: usize = 8;
const VISITED_PER_BATCH: usize = 8;
/// The sets from farther down the order that are bounded at the start, to show the slope of the model's line.
const SAMPLES: usize = 12;

/// Which sets a probe is after.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// The best so many.
    pub watched: usize,
    /// None that is farther than this.
    pub kth_best: f64,
    /// Whether that is the range of the search, which may leave far fewer to find.
    pub is_range: bool,
}

/// The share of the best sets that a probe may expect to be missing when it stops.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub share: f64,
    /// If a calibration gave that share, it falls for a query that is unlike those, but no lower than `least_share`.
    pub usual: Option<Usual>,
    pub least_share: f64,
}

impl Allowance {
    pub fn fixed(share: f64) -> Self {
        Self { share, usual: None, least_share: share }
    }

    fn share_for(self, contrast: Contrast) -> f64 {
        let Some(usual) = self.usual else { return self.share };
        let lowered = missing_share_at(convergence_at(self.share) * usual.threshold_factor(contrast));
        lowered.max(self.least_share.min(self.share))
    }
}

pub(super) struct Probe<'a> {
    scan: CodeScan<'a>,
    goal: Goal,
    ranking: Ranking,
    /// In the order of the ranking.
    pub visited: Vec<Survivor>,
    /// Each with its rank.
    samples: Vec<(usize, Observation)>,
    /// The least bounds so far, ascending: at most as many as are watched, and none past the goal's k-th best.
    best: Vec<f64>,
    /// The approximate score of an ordinary set.
    typical: f64,
}

impl<'a> Probe<'a> {
    pub fn new(scan: CodeScan<'a>, admitted: &RowFilter<'_>, goal: Goal) -> Result<Self, Error> {
        let scores = approximate_scores(&scan, admitted)?;
        let typical =
            typical_of(ordinary_rows(scores.len()).iter().map(|&at| scores[at as usize].value.into()).collect());
        let ranking = Ranking::new(scores);
        let mut this =
            Self { scan, goal, ranking, visited: Vec::new(), samples: Vec::new(), best: Vec::new(), typical };
        this.take_samples()?;
        Ok(this)
    }

    /// Their ranks grow by equal factors, from the end of the first batch to the last set.
    fn take_samples(&mut self) -> Result<(), Error> {
        let first = self.next_end();
        let last = self.ranking.len() - 1;
        let growth = (self.ranking.len() as f64 / first as f64).powf((SAMPLES as f64).recip());
        let rank_at = |step| ((first as f64 * growth.powi(step)) as usize).min(last);
        let mut ranks: Vec<usize> = (1..=SAMPLES as i32).map(rank_at).collect();
        ranks.dedup();

        let ranking = self.ranking.sorted_up_to(first);
        let rows: Vec<u32> = ranks.iter().map(|&rank| ranking[rank].row).collect();
        let bounded = self.scan.survivors(&rows, f64::INFINITY)?;
        for (rank, set) in ranks.into_iter().zip(bounded) {
            self.samples.push((rank, observation(ranking[rank], &set)));
        }
        Ok(())
    }

    /// Goes on until it expects no more to be missing than it may. Says whether it got there within `most_visits`.
    pub fn advance_until(&mut self, allowance: Allowance, most_visits: usize) -> Result<bool, Error> {
        self.advance()?;
        while self.missing_share() > allowance.share_for(self.contrast()) {
            if self.visited.len() > most_visits {
                return Ok(false);
            }
            self.advance()?;
        }
        Ok(true)
    }

    /// Whether so many of the best sets seem to be in the later half of the order that it would have to go there.
    pub fn looks_hopeless(&self, allowance: Allowance) -> bool {
        let later_half = &self.ranking.scores()[self.visited.len().max(self.ranking.len() / 2)..];
        let allowed = allowance.share_for(self.contrast()) * self.goal.watched as f64;
        self.fit_model().is_some_and(|model| model.count_within(later_half, self.kth_best()) > allowed)
    }

    pub fn contrast(&self) -> Contrast {
        Contrast { kth_best: self.kth_best(), typical: self.typical }
    }

    fn kth_best(&self) -> f64 {
        self.best.get(self.goal.watched - 1).copied().unwrap_or(self.goal.kth_best)
    }

    /// Visits another batch.
    pub fn advance(&mut self) -> Result<(), Error> {
        let end = self.next_end();
        let batch = &self.ranking.sorted_up_to(end)[self.visited.len()..end];
        let rows: Vec<u32> = batch.iter().map(|score| score.row).collect();
        let bounded = self.scan.survivors(&rows, f64::INFINITY)?;
        self.best.extend(bounded.iter().map(|set| set.lower).filter(|&lower| lower <= self.goal.kth_best));
        self.best.sort_by(f64::total_cmp);
        self.best.truncate(self.goal.watched);
        self.visited.extend(bounded);
        Ok(())
    }

    /// The expected misses, as a share of the sets that it is after. That is infinite while it has too little to go by.
    pub fn missing_share(&self) -> f64 {
        let Self { goal, visited, best, .. } = self;
        let unvisited = &self.ranking.scores()[visited.len()..];
        if unvisited.is_empty() {
            return 0.0;
        }
        let Some(model) = self.fit_model() else { return f64::INFINITY };

        let kth_best = self.kth_best();
        let best_ranks = (0..visited.len()).filter(|&rank| visited[rank].lower <= kth_best).take(goal.watched);
        let by_model = model.count_within(unvisited, kth_best);
        let by_lateness = latecomers(best_ranks, visited.len(), unvisited.len());
        // Bounds are low, so not all that are within a range are hits.
        let wanted = if goal.is_range { best.len() / 2 + 1 } else { goal.watched };
        (by_model + by_lateness) / wanted as f64
    }

    /// It goes by the later half of the visited sets, which are most like the next, and by the samples still ahead.
    fn fit_model(&self) -> Option<MissModel> {
        let visits = self.visited.len();
        let scores = self.ranking.scores();
        let latest = (visits / 2..visits).map(|rank| observation(scores[rank], &self.visited[rank]));
        let ahead = self.samples.iter().filter(|&&(rank, _)| rank >= visits).map(|&(_, observation)| observation);
        MissModel::fit(latest.chain(ahead), spread_margin(self.scan.query.table.query_len(), self.scan.query.metric))
    }

    fn next_end(&self) -> usize {
        let batch_len = match self.visited.len() {
            0 if self.goal.is_range => FIRST_BATCH,
            0 => self.goal.watched.saturating_add(FIRST_BATCH),
            visited => LEAST_BATCH.max(visited / VISITED_PER_BATCH),
        };
        self.ranking.len().min(self.visited.len() + batch_len)
    }
}

fn observation(score: ApproximateScore, set: &Survivor) -> Observation {
    Observation { score: score.value.into(), bound: set.lower }
}
