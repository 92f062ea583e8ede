/// Why codes cannot be made or read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Error {
    #[error("the vectors have dimension {found}, but the codes are for {expected}")]
    Dimension { expected: usize, found: usize },
    #[error("the dimension is {found}, which is past the limit of {limit}")]
    TooWide { found: usize, limit: usize },
    #[error("{what} are not as this crate writes them")]
    Malformed { what: &'static str },
}

pub(crate) fn require_dim(expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::Dimension { expected, found }) }
}

pub(crate) fn require(is_sound: bool, what: &'static str) -> Result<(), Error> {
    if is_sound { Ok(()) } else { Err(Error::Malformed { what }) }
}
