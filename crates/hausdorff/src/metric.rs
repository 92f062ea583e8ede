use crate::{Averaging, Backend, Coupling, Entries, Kernel, Metric, Properties, Summary, VecSet};

/// A distance from a query set to a stored set. Smaller is nearer. It need not be a metric in the strict sense.
///
/// A search by a metric that has only [`distance`](Self::distance) is correct, and measures every set. A
/// [`lower_bound`](Self::lower_bound) lets it skip most. Implement [`Monotone`] instead where that is possible: it gives this trait too.
pub trait SetMetric: Sync {
    /// The distance from `query` to `set`, which have the same dimension. NaN ranks last.
    fn distance(&self, query: VecSet<'_>, set: VecSet<'_>) -> f64;

    /// This metric as a function of the distances between vectors, if it is one.
    fn as_monotone(&self) -> Option<&dyn Monotone> {
        None
    }

    /// The same as [`distance`](Self::distance) if that is at most `limit`. Otherwise it may stop early, and give any
    /// number above `limit`.
    fn distance_up_to(&self, query: VecSet<'_>, set: VecSet<'_>, limit: f64) -> f64 {
        _ = limit;
        self.distance(query, set)
    }

    /// A metric that this one is never below, such as [`Metric::Hausdorff`] or [`Metric::Frechet`]. A search skips
    /// the sets that it rules out, and stays exact. On the globe it is in metres.
    fn lower_bound(&self) -> Option<&dyn Monotone> {
        self.as_monotone()
    }

    /// What says how the kernels measure it, unless its own code does. Unstable: for flyset's own crates.
    #[doc(hidden)]
    fn declared(&self) -> Option<&dyn Monotone> {
        self.as_monotone()
    }
}

/// A set metric that depends only on the distances between vectors, and never falls when one of them grows.
///
/// Lower bounds on those distances then give a lower bound on the metric, by which a search skips sets.
pub trait Monotone: Sync {
    /// The metric's value. The summary is scratch space, which may be reordered or overwritten.
    fn reduce(&self, summary: &mut Summary) -> f64;

    /// What is measured between two vectors.
    fn entries(&self) -> Entries {
        Entries::Distances
    }

    /// Whether the value is never below any of [`Summary::forward`]. One far query vector then rules a set out.
    fn covers_forward(&self) -> bool {
        false
    }

    /// Whether the value is never below any of [`Summary::backward`]. Most sets are then ruled out by one vector.
    fn covers_backward(&self) -> bool {
        false
    }

    /// All else that it declares about itself.
    fn properties(&self) -> Properties {
        Properties::new()
    }

    /// The name under which an index stores its calibration. Without one it cannot be calibrated.
    ///
    /// Two metrics with the same name must rank sets alike, so include any parameter, and change the name when you
    /// change the formula. It cannot clash with the name of a built-in metric.
    fn calibration_name(&self) -> Option<String> {
        None
    }

    /// Its formula, if that is an average that a distance field can bound. Unstable: for flyset's own crates.
    #[doc(hidden)]
    fn averaging(&self) -> Option<Averaging> {
        None
    }

    /// If it follows the order of the vectors, how. `reduce` is then a lower bound. Unstable: for flyset's own crates.
    #[doc(hidden)]
    fn coupling(&self) -> Option<Coupling> {
        None
    }

    /// The stored form of that name.
    #[doc(hidden)]
    fn calibration_key(&self) -> Option<String> {
        self.calibration_name().map(|name| format!("user:{name}"))
    }

    #[doc(hidden)]
    #[deprecated(note = "use `properties`")]
    fn as_built_in(&self) -> Option<Metric> {
        None
    }
}

impl<T: Monotone> SetMetric for T {
    /// Gives NaN if the dimensions differ. [`distance`](crate::distance) gives an error.
    fn distance(&self, query: VecSet<'_>, set: VecSet<'_>) -> f64 {
        self.distance_up_to(query, set, f64::INFINITY)
    }

    fn as_monotone(&self) -> Option<&dyn Monotone> {
        if self.coupling().is_none() { Some(self) } else { None }
    }

    fn distance_up_to(&self, query: VecSet<'_>, set: VecSet<'_>, limit: f64) -> f64 {
        let mut kernel = Kernel::new(Backend::active().unwrap_or(Backend::PORTABLE));
        kernel.distance_or_above(self, query, set, limit).unwrap_or(f64::NAN)
    }

    fn lower_bound(&self) -> Option<&dyn Monotone> {
        Some(self)
    }

    fn declared(&self) -> Option<&dyn Monotone> {
        Some(self)
    }
}
