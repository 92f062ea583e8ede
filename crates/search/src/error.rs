use std::path::{Path, PathBuf};

/// Why an index cannot be built, opened or searched. Positions count from 0.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Error {
    #[error("the vectors have dimension {found}, but those of the index have {expected}")]
    Dimension { expected: usize, found: usize },
    #[error("set {second} repeats the id {id:?} of set {first}; ids must be unique")]
    DuplicateId { id: String, first: usize, second: usize },
    #[error("the index already has a set with the id {id:?}")]
    IdExists { id: String },
    #[error(
        "vector {vector} of the set {id:?} reaches {value:e}, but f16 holds only vectors that reach between 6.2e-5 and \
         65,504; scale or normalize the vectors, or store them as f32"
    )]
    HalfRange { id: String, vector: usize, value: f32 },
    #[error(
        "vector {vector} of the set {id:?} reaches {value:e}, but {storage} holds only values up to 1e12; scale or \
         normalize the vectors, or store them as f32"
    )]
    CompactRange { id: String, vector: usize, value: f32, storage: &'static str },
    #[error("the attribute {name:?} has the type {kind}, so it cannot hold {found}")]
    AttributeConflict { name: String, kind: flyset_attributes::AttributeType, found: String },
    #[error(
        "the attribute {name:?} has {found} values for a set of {vectors} vectors; give it once, with one value or one \
         for each vector, or give it the type tags"
    )]
    AttributeCount { name: String, found: usize, vectors: usize },
    #[error("set {set} has an empty id")]
    EmptyId { set: usize },
    #[error("the index has no set with the id {id:?}")]
    UnknownId { id: String },
    #[error("there are no sets to index")]
    NoSets,
    #[error("{name} is {value}, but must be {needs}")]
    Parameter { name: &'static str, value: String, needs: String },
    #[error("{what} is {found}, which is past the limit of {limit}")]
    Limit { what: &'static str, found: u64, limit: u64 },
    #[error("{dir}: an index already exists there; choose another path, or ask to replace it")]
    Exists { dir: PathBuf },
    #[error(
        "{dir}: an earlier release built this index, and stored no parts, so it is not known which vertices are joined; \
         build it again from its source to search along edges"
    )]
    NoParts { dir: PathBuf },
    #[error("the filter was made by another index; make it with this one")]
    ForeignFilter,
    #[error("the metric has no name to store a calibration under; give it one with `Monotone::calibration_name`")]
    UnnamedMetric,
    #[error("there is no memory for the hash codes of {vectors} vectors, which this index does not store")]
    PaperMemory { vectors: usize },
    #[error("cannot start threads: {reason}")]
    Threads { reason: String },
    #[error("the work was cancelled, and nothing was kept")]
    Cancelled,
    #[error("the search did not finish by its deadline")]
    TimedOut,
    #[error("an earlier write of this change failed, so nothing of it can be kept")]
    EarlierFailure,
    #[error("{dir}: this index uses {feature:?}, which only a newer flyset knows; upgrade flyset")]
    NewerFeature { dir: PathBuf, feature: String },
    /// A file could not be read or written, or is damaged.
    #[error(transparent)]
    Store(flyset_store::Error),
    #[error(transparent)]
    Vectors(#[from] flyset_vecset::Error),
    /// A condition is wrong, or names an attribute that does not exist.
    #[error(transparent)]
    Attributes(#[from] flyset_attributes::Error),
    #[error(transparent)]
    Distance(#[from] flyset_hausdorff::Error),
    #[error(transparent)]
    Hash(#[from] flyset_biohash::Error),
    #[error(transparent)]
    Bloom(#[from] flyset_bloom::Error),
    #[error(transparent)]
    Lists(#[from] flyset_invindex::Error),
    #[error(transparent)]
    Codes(#[from] flyset_quant::Error),
    #[error(transparent)]
    Tree(#[from] flyset_points::Error),
    #[error(transparent)]
    Residuals(#[from] flyset_residual::Error),
    #[error(transparent)]
    Backend(#[from] flyset_simd::Error),
}

impl From<flyset_store::Error> for Error {
    fn from(error: flyset_store::Error) -> Self {
        match error {
            flyset_store::Error::Exists { path } => Self::Exists { dir: path },
            _ => Self::Store(error),
        }
    }
}

impl Error {
    pub(crate) fn damaged(path: &Path, reason: impl ToString) -> Self {
        Self::Store(flyset_store::Error::Damaged { path: path.into(), reason: reason.to_string() })
    }

    pub(crate) fn parameter(name: &'static str, value: impl ToString, needs: impl ToString) -> Self {
        Self::Parameter { name, value: value.to_string(), needs: needs.to_string() }
    }
}

/// Fails, naming the file, unless it has the `expected` number of values.
pub(crate) fn require_len(path: &Path, found: usize, expected: Option<usize>) -> Result<(), Error> {
    if expected != Some(found) {
        return Err(Error::damaged(path, "the size of this file does not fit the others"));
    }
    Ok(())
}

pub(crate) fn require_at_most(what: &'static str, found: usize, limit: usize) -> Result<(), Error> {
    if found <= limit { Ok(()) } else { Err(Error::Limit { what, found: found as u64, limit: limit as u64 }) }
}
