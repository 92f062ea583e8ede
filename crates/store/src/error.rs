use std::io;
use std::path::{Path, PathBuf};

/// What went wrong, worded for an end user, to whom a store is an index.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Nothing is at the path.
    #[error("{path}: no index is there, as the path does not exist; check it, or build the index first")]
    Missing {
        /// The path given.
        path: PathBuf,
    },
    /// The path is not a folder.
    #[error("{path}: this is a file, but an index is a folder; check the path")]
    NotAFolder {
        /// The path given.
        path: PathBuf,
    },
    /// The folder holds no store.
    #[error("{path}: this folder is not an index, as it has no flyset manifest; check the path")]
    NotAnIndex {
        /// The folder.
        path: PathBuf,
    },
    /// The folder holds a store's files, but no manifest.
    #[error("{path}: this index has no manifest: its build is running, was interrupted, or the manifest was removed")]
    Unfinished {
        /// The folder.
        path: PathBuf,
    },
    /// A store is there, and replacing it was not asked for.
    #[error("{path}: an index already exists there; choose another path, or ask to replace it")]
    Exists {
        /// The folder.
        path: PathBuf,
    },
    /// The folder holds someone else's files, and no store.
    #[error("{path}: this folder is not an index and holds other files, such as {entry}; choose a new or empty folder")]
    ForeignFiles {
        /// The folder.
        path: PathBuf,
        /// The name of the first of those files.
        entry: PathBuf,
    },
    /// Another transaction is open.
    #[error("{path}: another writer is changing this index; try again when it has finished")]
    Locked {
        /// The folder.
        path: PathBuf,
    },
    /// A file has a format version from the future.
    #[error(
        "{path}: written by a newer flyset (file format version {found}; this one reads up to {supported}); \
         upgrade flyset"
    )]
    NewerVersion {
        /// The file.
        path: PathBuf,
        /// Its version.
        found: u32,
        /// The newest version that can be read.
        supported: u32,
    },
    /// A file is missing, or is not as it was written.
    #[error("{path}: the index is damaged: {reason}; restore it from a copy, or build it again")]
    Damaged {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
    /// The payload could not be serialised, or is not of the type asked for.
    #[error("{path}: the description of the index is not valid: {reason}")]
    Payload {
        /// The manifest.
        path: PathBuf,
        /// What the serialiser said.
        reason: String,
    },
    /// A [`FileId`](crate::FileId) is not one of this snapshot or transaction.
    #[error("{path}: the index refers to this file, which is not one of its own")]
    UnknownFile {
        /// Where the file would be.
        path: PathBuf,
    },
    /// A label cannot be part of a file name.
    #[error("{label:?} cannot label a file: use 1 to 64 ASCII letters, digits, '-', '_' or '.'")]
    BadLabel {
        /// The label given.
        label: String,
    },
    /// The operating system refused. The message includes its reason.
    #[error("{path}: cannot {action}: {cause}")]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What was being done.
        action: &'static str,
        /// What the system said.
        cause: io::Error,
    },
}

impl Error {
    pub(crate) fn damaged(path: &Path, reason: impl Into<String>) -> Self {
        Self::Damaged { path: path.into(), reason: reason.into() }
    }

    pub(crate) fn io(action: &'static str, path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Io { path: path.into(), action, cause }
    }
}
