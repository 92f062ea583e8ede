/// Why a distance cannot be measured.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Error {
    #[error("the query has dimension {query}, but the set has dimension {set}")]
    Dimension { query: usize, set: usize },
    #[error("{found} words are not one or more whole codes of {words} words")]
    Codes { found: usize, words: usize },
    #[error("{name:?} is not a metric; use {}", crate::Metric::ALL.iter().map(ToString::to_string).collect::<Vec<_>>().join(", "))]
    UnknownMetric { name: String },
    #[error("{found} is not a percentile; use a number from 0 to 100")]
    Percentile { found: String },
    #[error(transparent)]
    Backend(#[from] flyset_simd::Error),
}
