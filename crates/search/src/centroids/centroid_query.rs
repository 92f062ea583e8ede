//! One query, prepared for the centroids, and its bound for one set.

use flyset_residual::{Bounder, CentroidEntries, SetEntries, Table, Wanted};

use super::engine::Structures;
use crate::{Backend, Error, Monotone, Summary, VecSet, query::RISK};

/// The vectors of a set that are tried alone. The kernel takes two as quickly as one.
const OUTLIER_VECTORS: usize = 2;
/// The vectors of a query that are tried alone, which fill one register, and the sets that show which to take.
const HARDEST: usize = 8;
const HARDNESS_SAMPLE: usize = 8;

/// A query, with all that the centroids say about it.
pub(super) struct CentroidQuery<'a> {
    pub structures: Structures<'a>,
    pub metric: &'a dyn Monotone,
    pub table: Table,
    pub by_centroid: CentroidEntries,
    wanted: Wanted,
    /// That of the query's vectors that are farthest from most sets, if one of those can rule a set out.
    hardest: Option<Table>,
}

/// The memory of one thread.
pub(super) struct Scratch<'a> {
    whole: Bounder<'a>,
    hardest: Option<Bounder<'a>>,
    summary: Summary,
}

impl<'a> CentroidQuery<'a> {
    /// Gives `None` if a table cannot serve it.
    pub fn new(
        structures: Structures<'a>,
        backend: Backend,
        query: VecSet<'_>,
        metric: &'a dyn Monotone,
    ) -> Result<Option<Self>, Error> {
        let codebook = structures.codes.codebook();
        let Some(table) = Table::new(backend, codebook, query, metric.entries())? else {
            return Ok(None);
        };
        let properties = metric.properties();
        let mut wanted = Wanted::default();
        wanted.backward = properties.reads_backward || metric.covers_backward();
        wanted.greatest = properties.reads_greatest;
        wanted.total = properties.reads_mean;
        let by_centroid = CentroidEntries::new(&table, structures.lists, wanted)?;
        let mut hardest = None;
        if metric.covers_forward() && !metric.covers_backward() && query.len() > 2 * HARDEST {
            let vectors = hardest_vectors(structures, &table, query);
            hardest = Table::new(backend, codebook, VecSet::from_finite(&vectors, query.dim())?, metric.entries())?;
        }
        Ok(Some(Self { structures, metric, table, by_centroid, wanted, hardest }))
    }

    /// Whether one far vector can rule a set out, for a fraction of what bounding it costs.
    pub fn prunes_by_outliers(&self) -> bool {
        self.metric.covers_backward() || self.hardest.is_some()
    }

    /// Whether a single pair of vectors sets the value. Centroids can hide one pair altogether.
    pub fn hangs_on_one_pair(&self) -> bool {
        self.metric.properties().decided_by.is_some() || self.table.query_len() == 1
    }

    pub fn scratch(&self, risk: f64) -> Scratch<'_> {
        Scratch {
            whole: Bounder::new(&self.table, self.wanted, risk),
            hardest: self.hardest.as_ref().map(|table| Bounder::new(table, Wanted::default(), risk)),
            summary: Summary::default(),
        }
    }

    /// A lower bound for the set in `row`. If that is past `kth_best`, it may be infinity instead.
    pub fn bound(&self, row: u32, kth_best: f64, scratch: &mut Scratch<'_>) -> f64 {
        let Scratch { whole: bounder, hardest, summary } = scratch;
        let set = self.structures.codes_of(row);
        if let Some(hardest) = hardest.as_mut().filter(|_| kth_best < f64::INFINITY)
            && hardest.bound(set).forward.iter().any(|&entry| f64::from(entry) > kth_best)
        {
            return f64::INFINITY;
        }
        if kth_best == f64::INFINITY || !self.metric.covers_backward() {
            return reduce(self.metric, bounder.bound(set), summary);
        }
        // One far vector rules the set out, and its centroid tells which to try.
        let first = self.by_centroid.farthest(set.heads());
        let outliers = set.slice(first..set.heads().len().min(first + OUTLIER_VECTORS));
        if bounder.bound_within(outliers, kth_best).is_none() {
            return f64::INFINITY;
        }
        bounder.bound_within(set, kth_best).map_or(f64::INFINITY, |entries| reduce(self.metric, entries, summary))
    }
}

/// The [`HARDEST`] vectors of `query`, end to end.
fn hardest_vectors(structures: Structures<'_>, table: &Table, query: VecSet<'_>) -> Vec<f32> {
    let mut bounder = Bounder::new(table, Wanted::default(), RISK);
    let mut totals = vec![0.0; query.len()];
    for at in 0..HARDNESS_SAMPLE {
        let set = structures.codes_of((at * structures.sets.len() / HARDNESS_SAMPLE) as u32);
        totals.iter_mut().zip(&bounder.bound(set).forward).for_each(|(total, entry)| *total += entry);
    }
    let mut positions: Vec<usize> = (0..query.len()).collect();
    positions.sort_by(|&a, &b| f32::total_cmp(&totals[b], &totals[a]));
    positions[..HARDEST].iter().flat_map(|&position| query.vector(position)).copied().collect()
}

/// The metric's value for these entries. `summary` is scratch space.
pub(super) fn reduce(metric: &dyn Monotone, entries: &SetEntries, summary: &mut Summary) -> f64 {
    let forward = entries.forward.iter().copied().map(f64::from);
    let backward = entries.backward.iter().copied().map(f64::from);
    summary.assign(forward, backward, entries.greatest.into(), entries.total);
    metric.reduce(summary)
}
