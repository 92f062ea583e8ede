use crate::{Backend, Entries, Error, Metric, SetMetric, Summary, VecSet, tile};

/// The distance from `query` to `set`, on the active backend. To measure many sets, reuse a [`Kernel`].
pub fn distance<M: SetMetric + ?Sized>(metric: &M, query: VecSet<'_>, set: VecSet<'_>) -> Result<f64, Error> {
    Kernel::new(Backend::active()?).distance(metric, query, set)
}

/// Measures one pair of sets after another, and reuses its memory.
///
/// The distance between two vectors depends on those two and the backend alone, not on their sets or their order.
/// So sets that are equally far in theory, because they share vectors, get the very same number.
#[derive(Clone, Debug)]
pub struct Kernel {
    backend: Backend,
    pub(crate) summary: Summary,
}

impl Kernel {
    /// A kernel on `backend`.
    pub fn new(backend: Backend) -> Self {
        Self { backend, summary: Summary::default() }
    }

    /// The distance from `query` to `set`.
    pub fn distance<M: SetMetric + ?Sized>(
        &mut self,
        metric: &M,
        query: VecSet<'_>,
        set: VecSet<'_>,
    ) -> Result<f64, Error> {
        require_same_dim(query, set)?;
        let Some(monotone) = metric.as_monotone() else {
            return Ok(metric.distance(query, set));
        };
        // The mean costs a square root for every pair.
        let with_mean = monotone.as_built_in().is_none_or(|metric| metric == Metric::Mean);
        self.summarize(monotone.entries(), with_mean, query, set);
        Ok(monotone.reduce(&mut self.summary))
    }

    pub(crate) fn summarize(&mut self, entries: Entries, with_mean: bool, query: VecSet<'_>, set: VecSet<'_>) {
        self.summary.reset(query.len(), set.len(), with_mean);
        match entries {
            Entries::Distances => {
                tile::entries::<false>(self.backend, query, set, &mut self.summary);
                self.summary.take_roots();
            }
            Entries::NegatedDots => tile::entries::<true>(self.backend, query, set, &mut self.summary),
        }
    }
}

pub(crate) fn require_same_dim(query: VecSet<'_>, set: VecSet<'_>) -> Result<(), Error> {
    if query.dim() == set.dim() { Ok(()) } else { Err(Error::Dimension { query: query.dim(), set: set.dim() }) }
}
