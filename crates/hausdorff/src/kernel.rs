use crate::{
    AxisOrder, Backend, CurveQuery, Entries, Error, MAX_POINT_DIMENSION, Monotone, PointQuery, SetMetric, Space,
    Summary, VecSet,
    summary::{NEGATED_DOTS, SQUARED_DISTANCES, WITHOUT_TOTAL},
    tile::{Estimates, Outcome, Part, Wanted},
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
    edges: bool,
    pub(crate) space: Space,
    pub(crate) summary: Summary,
    estimates: Estimates,
    abandons: bool,
}

impl Kernel {
    /// A kernel on `backend`.
    pub fn new(backend: Backend) -> Self {
        Self {
            backend,
            edges: false,
            space: Space::Flat,
            summary: Summary::default(),
            estimates: Estimates::default(),
            abandons: false,
        }
    }

    /// A kernel for points in `space`. A metric that is not [`Monotone`](crate::Monotone) gets them as they are given.
    #[doc(hidden)]
    #[must_use]
    pub fn in_space(self, space: Space) -> Self {
        Self { space, ..self }
    }

    /// A kernel for places on the globe, as [`geo_distance`] takes them.
    #[must_use]
    pub fn on_globe(self, order: AxisOrder) -> Self {
        self.in_space(Space::Globe(order))
    }

    /// Whether consecutive vectors are joined, within each of a set's [parts](VecSet::with_parts).
    ///
    /// A metric of nearest distances then measures each vector to the other set's edges, and the Fréchet distances are
    /// continuous. Any other metric is refused.
    #[must_use]
    pub fn edges(self, edges: bool) -> Self {
        Self { edges, ..self }
    }

    /// A kernel that leaves a long set at the first vector that puts it past the limit. Unstable: for flyset's own crates.
    #[doc(hidden)]
    #[must_use]
    pub fn abandoning(self) -> Self {
        Self { abandons: true, ..self }
    }

    /// The distance from `query` to `set`.
    pub fn distance<M: SetMetric + ?Sized>(
        &mut self,
        metric: &M,
        query: VecSet<'_>,
        set: VecSet<'_>,
    ) -> Result<f64, Error> {
        self.distance_or_above(metric, query, set, f64::INFINITY)
    }

    /// The same if that is at most `limit`. Otherwise it may stop early, with infinity. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn distance_or_above<M: SetMetric + ?Sized>(
        &mut self,
        metric: &M,
        query: VecSet<'_>,
        set: VecSet<'_>,
        limit: f64,
    ) -> Result<f64, Error> {
        if let Some(mut curve) = self.curve_query(metric, query, set)? {
            return Ok(curve.distance_or_above(&set.to_f64(), set.parts(), limit));
        }
        match metric.as_monotone() {
            Some(monotone) => self.measure(monotone, query, set, limit),
            None => self.check(query, set).map(|()| metric.distance_up_to(query, set, limit)),
        }
    }

    /// Gives `None` unless the order or the edges count.
    pub(crate) fn curve_query<'a, M: SetMetric + ?Sized>(
        &self,
        metric: &'a M,
        query: VecSet<'_>,
        set: VecSet<'_>,
    ) -> Result<Option<CurveQuery<'a>>, Error> {
        let curve = CurveQuery::new(self.backend, metric, self.space, query, self.edges)?;
        if curve.is_some() {
            self.check(query, set)?;
        }
        Ok(curve)
    }

    /// As [`distance`](Self::distance), for a metric that is known only as [`Monotone`].
    #[doc(hidden)]
    pub fn monotone_distance(
        &mut self,
        monotone: &dyn Monotone,
        query: VecSet<'_>,
        set: VecSet<'_>,
    ) -> Result<f64, Error> {
        self.measure(monotone, query, set, f64::INFINITY)
    }

    fn measure(&mut self, metric: &dyn Monotone, query: VecSet<'_>, set: VecSet<'_>, limit: f64) -> Result<f64, Error> {
        self.check(query, set)?;
        if query.dim() <= MAX_POINT_DIMENSION {
            let mut points = PointQuery::new(self.backend, metric, self.space, query)?;
            return points.distance_or_above(&set.to_f64(), limit);
        }
        let reads_mean = metric.properties().reads_mean;
        // The mean of all entries needs each of them measured.
        let Some(part_len) = Estimates::part_len(query, set).filter(|_| !reads_mean) else {
            self.summary.reset(query.len(), set.len(), reads_mean);
            self.summarize(metric.entries(), query, set);
            return Ok(metric.reduce(&mut self.summary));
        };
        Ok(if metric.entries() == Entries::NegatedDots {
            self.measure_long::<NEGATED_DOTS>(metric, [query, set], part_len, limit)
        } else {
            self.measure_long::<SQUARED_DISTANCES>(metric, [query, set], part_len, limit)
        })
    }

    /// Estimates all entries, and measures only those that the metric may read.
    fn measure_long<const DOTS: bool>(
        &mut self,
        metric: &dyn Monotone,
        [query, whole]: [VecSet<'_>; 2],
        part_len: usize,
        limit: f64,
    ) -> f64 {
        let Self { backend, summary, estimates, abandons, .. } = self;
        let properties = metric.properties();
        let can_abandon = *abandons && !DOTS && metric.covers_backward();
        let backward_reach = if can_abandon { Space::Flat.reach(limit).powi(2) } else { f64::INFINITY };
        let wanted = Wanted { backward: properties.reads_backward || can_abandon, greatest: properties.reads_greatest };
        let can_stop = whole.len() <= part_len && limit < f64::INFINITY;
        for (number, values) in whole.values().chunks(part_len * whole.dim()).enumerate() {
            let Ok(set) = VecSet::from_finite(values, whole.dim()) else { continue };
            let outcome = estimates.compute::<DOTS>(*backend, query, set, wanted, backward_reach);
            if outcome == Outcome::PastReach {
                return f64::INFINITY;
            }
            let has_estimates = outcome == Outcome::Estimated;
            if has_estimates && can_stop {
                estimates.write_lower_bounds::<DOTS>(summary);
                if metric.reduce(summary) > limit {
                    return f64::INFINITY;
                }
            }
            if number == 0 {
                summary.reset(query.len(), whole.len(), WITHOUT_TOTAL);
            }
            let pairs = if has_estimates { estimates.deciding_pairs(*backend) } else { None };
            Part { query, set, first_column: number * part_len }.measure::<DOTS>(*backend, pairs, summary);
        }
        if !DOTS {
            summary.take_roots();
        }
        metric.reduce(summary)
    }

    /// Adds every pair to the summary, which was reset to the shape of the sets.
    pub(crate) fn summarize(&mut self, entries: Entries, query: VecSet<'_>, set: VecSet<'_>) {
        let whole = Part { query, set, first_column: 0 };
        if entries == Entries::NegatedDots {
            whole.measure::<NEGATED_DOTS>(self.backend, None, &mut self.summary);
        } else {
            whole.measure::<SQUARED_DISTANCES>(self.backend, None, &mut self.summary);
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
