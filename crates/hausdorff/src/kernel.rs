use crate::{
    AxisOrder, Backend, Entries, Error, MAX_POINT_DIMENSION, Monotone, PointQuery, SetMetric, Space, Summary, VecSet,
    summary::{NEGATED_DOTS, SQUARED_DISTANCES},
    tile::{self, Panel},
};

/// The distance from `query` to `set`, on the active backend. To measure many sets, reuse a [`Kernel`].
pub fn distance<M: SetMetric + ?Sized>(metric: &M, query: VecSet<'_>, set: VecSet<'_>) -> Result<f64, Error> {
    Kernel::new(Backend::active()?).distance(metric, query, set)
}

/// The same for places on the globe, as latitudes and longitudes in degrees. It is in great-circle metres.
pub fn geo_distance<M: SetMetric + ?Sized>(
    metric: &M,
    query: VecSet<'_>,
    set: VecSet<'_>,
    order: AxisOrder,
) -> Result<f64, Error> {
    Kernel::new(Backend::active()?).in_space(Space::Globe(order)).distance(metric, query, set)
}

/// Measures one pair of sets after another, and reuses its memory.
///
/// The distance between two vectors depends on those two and the backend alone, not on their sets or their order.
/// So sets that are equally far in theory, because they share vectors, get the very same number.
#[derive(Clone, Debug)]
pub struct Kernel {
    backend: Backend,
    pub(crate) space: Space,
    pub(crate) summary: Summary,
    panel: Panel,
}

impl Kernel {
    /// A kernel on `backend`.
    pub fn new(backend: Backend) -> Self {
        Self { backend, space: Space::Flat, summary: Summary::default(), panel: Panel::default() }
    }

    /// A kernel for points in `space`. A metric that is not [`Monotone`](crate::Monotone) gets them as they are given.
    #[doc(hidden)]
    #[must_use]
    pub fn in_space(self, space: Space) -> Self {
        Self { space, ..self }
    }

    /// The distance from `query` to `set`.
    pub fn distance<M: SetMetric + ?Sized>(
        &mut self,
        metric: &M,
        query: VecSet<'_>,
        set: VecSet<'_>,
    ) -> Result<f64, Error> {
        match metric.as_monotone() {
            Some(monotone) => self.monotone_distance(monotone, query, set),
            None => self.check(query, set).map(|()| metric.distance(query, set)),
        }
    }

    /// The same for a metric that is known only as [`Monotone`].
    #[doc(hidden)]
    pub fn monotone_distance(
        &mut self,
        monotone: &dyn Monotone,
        query: VecSet<'_>,
        set: VecSet<'_>,
    ) -> Result<f64, Error> {
        self.check(query, set)?;
        if query.dim() <= MAX_POINT_DIMENSION {
            let mut points = PointQuery::new(self.backend, monotone, self.space, query)?;
            return points.distance_or_above(&set.to_f64(), f64::INFINITY);
        }
        self.summary.reset(query.len(), set.len(), monotone.properties().reads_mean);
        self.summarize(monotone.entries(), query, set);
        Ok(monotone.reduce(&mut self.summary))
    }

    /// Adds every pair to the summary, which was reset to the shape of the sets.
    pub(crate) fn summarize(&mut self, entries: Entries, query: VecSet<'_>, set: VecSet<'_>) {
        if entries == Entries::NegatedDots {
            tile::entries::<NEGATED_DOTS>(self.backend, query, set, &mut self.panel, &mut self.summary);
        } else {
            tile::entries::<SQUARED_DISTANCES>(self.backend, query, set, &mut self.panel, &mut self.summary);
            self.summary.take_roots();
        }
    }

    pub(crate) fn check(&self, query: VecSet<'_>, set: VecSet<'_>) -> Result<(), Error> {
        if query.dim() != set.dim() {
            return Err(Error::Dimension { query: query.dim(), set: set.dim() });
        }
        self.space.check(query)?;
        self.space.check(set)
    }
}
