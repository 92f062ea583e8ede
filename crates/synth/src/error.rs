/// Why a corpus cannot be generated or measured.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Error {
    #[error("there is no shape {name:?}; choose cs, medicine or picture")]
    UnknownShape { name: String },
    #[error("cannot generate vectors of dimension {dim}; choose one from 1 to {max}")]
    Dimension { dim: usize, max: usize },
    #[error("hardness needs at least one set and one query, but there are {sets} sets and {queries} queries")]
    NothingToMeasure { sets: usize, queries: usize },
    #[error("the queries have dimension {queries}, but the base has {base}")]
    QueryDimension { base: usize, queries: usize },
}
