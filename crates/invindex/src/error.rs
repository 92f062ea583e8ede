use crate::MAX_LISTS;

/// Why inverted lists cannot be built or read. Lists and bytes count from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Error {
    #[error("there cannot be {lists} inverted lists; use at most {MAX_LISTS}")]
    TooManyLists { lists: usize },
    #[error("there is no list {list} among {lists} inverted lists")]
    NoSuchList { list: usize, lists: usize },
    #[error("set {set} comes after set {previous}; the sets must ascend, with no repeats")]
    Order { set: u32, previous: u32 },
    #[error("set {set} has two counts for list {list}; give each list once")]
    Repeated { set: u32, list: usize },
    #[error("the inverted lists have format version {found}, but only {supported} can be read; build them again")]
    Version { found: u32, supported: u32 },
    #[error("the inverted lists are damaged in the part at byte {offset}: {cause}; restore them or build them again")]
    Damaged { offset: usize, cause: String },
}
