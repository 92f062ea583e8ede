use crate::{Entries, Error, Kernel, Metric, Monotone, SetMetric, VecSet, kernel::require_same_dim};

/// A vector of the query and one of the set, by their positions from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// The position in the query.
    pub query: usize,
    /// The position in the set.
    pub set: usize,
    /// Their distance, or minus their dot product if the metric measures that.
    pub distance: f64,
}

/// Why a set is as near to a query as it is. Of equally good vectors it names the first.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Matching {
    /// Each vector of the query, in order, with its nearest in the set.
    pub partners: Vec<Pair>,
    /// The pair whose distance is the metric's value: for Hausdorff, directed Hausdorff, `min` and `max`.
    pub decisive: Option<Pair>,
}

impl Kernel {
    /// Pairs the vectors of `query` with those of `set`.
    pub fn matching<M: SetMetric + ?Sized>(
        &mut self,
        metric: &M,
        query: VecSet<'_>,
        set: VecSet<'_>,
    ) -> Result<Matching, Error> {
        require_same_dim(query, set)?;
        let entries = metric.as_monotone().map_or(Entries::Distances, Monotone::entries);
        let unseen = |set| Pair { query: 0, set, distance: f64::INFINITY };
        let (mut partners, mut reverse): (_, Vec<_>) = (Vec::new(), (0..set.len()).map(unseen).collect());
        let mut widest = Pair { distance: f64::NEG_INFINITY, ..unseen(0) };
        for (row, vector) in query.iter().enumerate() {
            let Ok(alone) = VecSet::from_finite(vector, query.dim()) else { continue };
            self.summarize(entries, false, alone, set);
            let mut partner = Pair { query: row, ..unseen(0) };
            for (column, (&distance, back)) in self.summary.backward.iter().zip(&mut reverse).enumerate() {
                let pair = Pair { query: row, set: column, distance };
                (partner, *back, widest) = (nearer(partner, pair), nearer(*back, pair), farther(widest, pair));
            }
            partners.push(partner);
        }
        let decisive = match metric.as_monotone().and_then(Monotone::as_built_in) {
            Some(Metric::Hausdorff) => partners.iter().copied().chain(reverse).reduce(farther),
            Some(Metric::DirectedHausdorff) => partners.iter().copied().reduce(farther),
            Some(Metric::Min) => partners.iter().copied().reduce(nearer),
            Some(Metric::Max) => Some(widest),
            _ => None,
        };
        Ok(Matching { partners, decisive })
    }
}

fn nearer(first: Pair, second: Pair) -> Pair {
    if second.distance < first.distance { second } else { first }
}

fn farther(first: Pair, second: Pair) -> Pair {
    if second.distance > first.distance { second } else { first }
}
