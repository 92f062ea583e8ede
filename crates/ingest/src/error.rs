use std::io;

use flyset::Index;
use flyset_formats::{Problem, Setting};

const NO_ROOM: [io::ErrorKind; 3] =
    [io::ErrorKind::StorageFull, io::ErrorKind::QuotaExceeded, io::ErrorKind::FileTooLarge];

/// A message for the user. Its advice calls each option what the front end calls it.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    /// Who is at fault.
    pub kind: Kind,
    /// The cause, the place, and perhaps what to do.
    pub message: String,
}

/// The kinds of failure that a caller may treat apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The data or an option is wrong.
    Input,
    /// No set has an id.
    UnknownId,
    /// A file or a download failed.
    Io(io::ErrorKind),
    /// The user asked to stop.
    Cancelled,
}

impl Error {
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self { kind: Kind::Input, message: message.into() }
    }

    #[cfg(feature = "text")]
    pub(crate) fn scratch(error: io::Error) -> Self {
        Self { kind: Kind::Io(error.kind()), message: format!("a temporary file of embeddings failed: {error}") }
    }

    /// Adds to an unknown id the ones that may have been meant.
    pub fn suggesting(error: flyset::Error, index: &Index) -> Self {
        let similar = if let flyset::Error::UnknownId { id } = &error { index.similar_ids(id, 3) } else { Vec::new() };
        let similar: Vec<_> = similar.iter().map(|id| format!("{id:?}")).collect();
        let error = Self::from(error);
        if similar.is_empty() {
            error
        } else {
            Self { message: format!("{error}; did you mean {}?", similar.join(" or ")), ..error }
        }
    }
}

impl From<flyset::Error> for Error {
    fn from(error: flyset::Error) -> Self {
        let kind = match &error {
            flyset::Error::UnknownId { .. } => Kind::UnknownId,
            flyset::Error::Cancelled => Kind::Cancelled,
            flyset::Error::TimedOut => Kind::Io(io::ErrorKind::TimedOut),
            flyset::Error::Exists { .. } => Kind::Io(io::ErrorKind::AlreadyExists),
            flyset::Error::Store(flyset_store::Error::Missing { .. }) => Kind::Io(io::ErrorKind::NotFound),
            flyset::Error::Store(flyset_store::Error::Locked { .. }) => Kind::Io(io::ErrorKind::ResourceBusy),
            flyset::Error::Store(flyset_store::Error::Io { cause, .. }) if NO_ROOM.contains(&cause.kind()) => {
                Kind::Io(cause.kind())
            }
            flyset::Error::Store(_) | flyset::Error::NewerFeature { .. } | flyset::Error::EarlierFailure => {
                Kind::Io(io::ErrorKind::Other)
            }
            _ => Kind::Input,
        };
        let message = match &error {
            flyset::Error::Exists { dir } => format!(
                "{} already exists; choose another folder, or add {} if it is an index to replace",
                dir.display(),
                Setting::Overwrite
            ),
            flyset::Error::IdExists { .. } => format!(
                "{error}; add {} to give it these rows as well, or {} to discard all the rows that it has",
                Setting::Append,
                Setting::Replace
            ),
            flyset::Error::PaperMemory { .. } => {
                format!("{error}; build the index with {} to store them", Setting::StorePaper)
            }
            _ => error.to_string(),
        };
        Self { kind, message }
    }
}

impl From<flyset_formats::Error> for Error {
    fn from(error: flyset_formats::Error) -> Self {
        let kind = match &error.problem {
            Problem::Io(error) | Problem::Scratch { error, .. } => Kind::Io(error.kind()),
            Problem::Cancelled => Kind::Cancelled,
            _ => Kind::Input,
        };
        Self { kind, message: error.to_string() }
    }
}

#[cfg(feature = "text")]
impl From<flyset_embed::Error> for Error {
    fn from(error: flyset_embed::Error) -> Self {
        let kind = match &error {
            flyset_embed::Error::Io { error, .. } => Kind::Io(error.kind()),
            flyset_embed::Error::Download { .. } | flyset_embed::Error::Offline { .. } => {
                Kind::Io(io::ErrorKind::Other)
            }
            flyset_embed::Error::Cancelled => Kind::Cancelled,
            _ => Kind::Input,
        };
        let message = match &error {
            flyset_embed::Error::NoPooling { .. } => format!("{error}; add {}", Setting::Pooling),
            _ => error.to_string(),
        };
        Self { kind, message }
    }
}
