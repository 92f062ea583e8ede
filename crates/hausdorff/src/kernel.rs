use crate::{Backend, Error, SetMetric, Summary, VecSet, tile};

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
    summary: Summary,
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
        if query.dim() != set.dim() {
            return Err(Error::Dimension { query: query.dim(), set: set.dim() });
        }
        let Some(monotone) = metric.as_monotone() else {
            return Ok(metric.distance(query, set));
        };
        self.summary.reset(query.len(), set.len());
        tile::squared_distances(self.backend, query, set, &mut self.summary);
        self.summary.take_roots();
        Ok(monotone.reduce(&mut self.summary))
    }
}
