/// Why a distance cannot be measured.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Error {
    #[error("the query has dimension {query}, but the set has dimension {set}")]
    Dimension { query: usize, set: usize },
    #[error("{found} words are not one or more whole codes of {words} words")]
    Codes { found: usize, words: usize },
    #[error("{name:?} is not a metric; use {}", crate::Metric::ALL.iter().chain(crate::Metric::ORDERED).map(ToString::to_string).collect::<Vec<_>>().join(", "))]
    UnknownMetric { name: String },
    #[error("{found} is not a percentile; use a number from 0 to 100")]
    Percentile { found: String },
    #[error("{found} values are not one or more whole points of dimension {dim}")]
    Points { found: usize, dim: usize },
    #[error("vectors of dimension {dim} are too long to be measured as points")]
    NotPoints { dim: usize },
    #[error("a place on the globe has a latitude and a longitude, but these points have dimension {dim}")]
    NotPlaces { dim: usize },
    #[error(
        "point {point} has the latitude {found}, which is past 90; are latitude and longitude swapped? \
         The order was taken to be {}", order.name()
    )]
    Latitude { point: usize, found: String, order: flyset_vecset::AxisOrder },
    #[error("a metric of dot products, such as maxsim, has no meaning for places on the globe")]
    DotsOnGlobe,
    #[error(
        "{metric} has no meaning along edges; use frechet, sub-frechet, or a metric of nearest distances such as \
         hausdorff or chamfer, or leave the edges out"
    )]
    NoEdges { metric: String },
    #[error("edges join points of up to {} dimensions, but these have {dim}", crate::MAX_POINT_DIMENSION)]
    EdgeDimension { dim: usize },
    #[error(transparent)]
    Backend(#[from] flyset_simd::Error),
}
