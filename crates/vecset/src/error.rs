/// Why some values are not a vector set. Positions count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Error {
    #[error("the vectors have dimension 0")]
    ZeroDimension,
    #[error("the set has no vectors")]
    Empty,
    #[error("set {set} has no vectors")]
    EmptyAt { set: usize },
    #[error("{values} values are not a whole number of vectors of dimension {dim}")]
    Ragged { values: usize, dim: usize },
    #[error("vector {vector} has {value} at coordinate {coordinate}; every value must be finite")]
    NotFinite { vector: usize, coordinate: usize, value: f32 },
    #[error("the vectors have dimension {found}, but {expected} is needed")]
    Dimension { expected: usize, found: usize },
    #[error("the float64 values do not round to the set's float32 values")]
    NotRounded,
    #[error(
        "a part starts at {start}, but the first must at 0, and the rest in order among the set's {vectors} vectors"
    )]
    PartStart { start: usize, vectors: usize },
    #[error("the lengths add up to {sum} but there are {vectors} vectors")]
    Lengths { sum: u128, vectors: usize },
}
