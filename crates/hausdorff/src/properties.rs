/// What a [`Monotone`](crate::Monotone) metric declares about itself, so that kernels and searches need not know it.
///
/// The defaults are safe for any metric. Each declaration makes something quicker, or explains a hit better.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct Properties {
    /// Whether it reads [`Summary::mean`](crate::Summary::mean), which costs a square root for every pair of vectors.
    pub reads_mean: bool,
    /// Whether it reads [`Summary::greatest`](crate::Summary::greatest).
    pub reads_greatest: bool,
    /// Whether it reads the values of [`Summary::backward`](crate::Summary::backward).
    pub reads_backward: bool,
    /// Whether the value is never below the least entry. A metric of distances is then never negative.
    pub covers_least: bool,
    /// Whether the value is the sum of [`Summary::forward`](crate::Summary::forward), times a positive number that
    /// depends on the query's size alone. A mean is such a sum.
    pub sums_forward: bool,
    /// Whether people know it as a score, highest first, which is minus its value. A range search refuses a score.
    pub is_score: bool,
    /// Whether swapping the query and the set leaves the value as it is. All near pairs are then found in half the time.
    pub is_symmetric: bool,
    /// The sets that it tends to find near, which a search visits first.
    pub favours: Favours,
    /// The one pair of vectors whose entry is the value, if there always is one.
    pub decided_by: Option<Decider>,
}

/// The sets that a metric tends to find near a query. A wrong choice costs speed, never recall.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Favours {
    /// Those that lie near the query as a whole, and have about its size.
    SimilarSets,
    /// Those that lie near it as a whole and are small, because every pair of vectors counts.
    SmallSets,
    /// Those with a few vectors that are close to the query's, whatever else they hold.
    ClosePairs,
}

/// A pair of vectors, one of the query and one of the set, that decides a metric alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Decider {
    /// The vector of either set that is farthest from the other set, with its nearest there.
    FarthestOfEither,
    /// The vector of the query that is farthest from the set, with its nearest there.
    FarthestOfQuery,
    /// The pair with the least entry.
    LeastEntry,
    /// The pair with the greatest entry.
    GreatestEntry,
}

/// An average of distances. Unstable: for flyset's own crates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Averaging {
    /// The mean of the forward entries.
    ForwardMean,
    /// That, plus the mean of the backward entries.
    SumOfMeans,
    /// The greater of those two means.
    GreaterMean,
    /// The greater of one quantile, from 0 to 1, of the forward and of the backward entries.
    GreaterQuantile(f64),
    /// The mean of all entries.
    AllPairs,
}

/// A way to walk along two sets, each in its order. Unstable: for flyset's own crates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coupling {
    /// From both starts to both ends, where the greatest distance on the way counts.
    Frechet,
    /// The same, where the sum of the distances counts.
    Dtw,
    /// As Fréchet, but the set may be joined and left anywhere.
    SubFrechet,
}

impl Averaging {
    /// Whether it is never below the mean of the forward entries.
    pub fn covers_forward_mean(self) -> bool {
        !matches!(self, Self::GreaterQuantile(_))
    }
}

impl Properties {
    /// What is safe to assume of any metric.
    pub const fn new() -> Self {
        Self {
            reads_mean: true,
            reads_greatest: true,
            reads_backward: true,
            covers_least: false,
            sums_forward: false,
            is_score: false,
            is_symmetric: false,
            favours: Favours::SimilarSets,
            decided_by: None,
        }
    }

    /// Declares that it never reads [`Summary::mean`](crate::Summary::mean).
    pub const fn ignoring_mean(self) -> Self {
        Self { reads_mean: false, ..self }
    }

    /// Declares that it never reads [`Summary::greatest`](crate::Summary::greatest).
    pub const fn ignoring_greatest(self) -> Self {
        Self { reads_greatest: false, ..self }
    }

    /// Declares that it never reads the values of [`Summary::backward`](crate::Summary::backward).
    pub const fn ignoring_backward(self) -> Self {
        Self { reads_backward: false, ..self }
    }

    /// Declares that the value is never below the least entry.
    pub const fn covering_least(self) -> Self {
        Self { covers_least: true, ..self }
    }

    /// Declares that the value is the sum or the mean of [`Summary::forward`](crate::Summary::forward).
    pub const fn summing_forward(self) -> Self {
        Self { sums_forward: true, ..self }
    }

    /// Declares that it is a negated score, and no distance.
    pub const fn as_score(self) -> Self {
        Self { is_score: true, ..self }
    }

    /// Declares that swapping the query and the set leaves the value as it is.
    pub const fn symmetric(self) -> Self {
        Self { is_symmetric: true, ..self }
    }

    /// Declares the sets that it tends to find near.
    pub const fn favouring(self, favours: Favours) -> Self {
        Self { favours, ..self }
    }

    /// Declares that the value is always the entry of this pair.
    pub const fn decided_by(self, decider: Decider) -> Self {
        Self { decided_by: Some(decider), ..self }
    }
}

impl Default for Properties {
    fn default() -> Self {
        Self::new()
    }
}
