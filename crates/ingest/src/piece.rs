//! Sets before and after they are embedded. Unstable: for flyset's own crates.

use std::{
    borrow::Cow,
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
};

use base64::{Engine, prelude::BASE64_STANDARD};
use flyset::{Record, Value, VecSet};

use crate::Error;

/// Of a document or a picture, in bytes.
const LARGEST_FILE: u64 = 256 << 20;

/// One thing that a model embeds. It gives one vector, or many.
#[derive(Clone, Debug)]
pub enum Piece {
    /// A text.
    Text(String),
    /// A picture in a file.
    ImageFile {
        /// Where it is.
        path: PathBuf,
        /// The text of its row.
        label: String,
    },
    /// The same as the base64 of such a file, perhaps as a `data:` URI. It never names a file.
    ImageData(String),
}

impl Piece {
    /// The picture that a table's cell holds: a `data:` URI, or else a path from `folder`, or failing that from here.
    pub fn image(cell: String, folder: &Path) -> Self {
        if cell.starts_with("data:") {
            return Self::ImageData(cell);
        }
        let beside = folder.join(&cell);
        match std::path::absolute(&cell) {
            Ok(path) if !beside.exists() && path.exists() => {
                Self::ImageFile { label: path.to_string_lossy().into(), path }
            }
            _ => Self::ImageFile { path: beside, label: cell },
        }
    }

    /// The text of its row.
    pub(crate) fn label(&self) -> &str {
        match self {
            Self::Text(label) | Self::ImageFile { label, .. } => label,
            Self::ImageData(_) => "",
        }
    }

    /// An error does not name it.
    pub(crate) fn bytes(&self) -> Result<Cow<'_, [u8]>, Error> {
        match self {
            Self::Text(text) => Ok(text.as_bytes().into()),
            Self::ImageFile { path, .. } => read_file(path).map(Cow::Owned),
            Self::ImageData(data) => {
                let digits = data.split_once(',').map_or(&**data, |(_, digits)| digits);
                BASE64_STANDARD.decode(digits).map(Cow::Owned).map_err(|_| Error::input("it is not valid base64"))
            }
        }
    }
}

/// An error does not name it.
pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>, Error> {
    let read = || {
        // Opening a pipe could wait for ever.
        if !path.metadata()?.is_file() {
            return Err(io::Error::other("it is not a file"));
        }
        let mut bytes = Vec::new();
        File::open(path)?.take(LARGEST_FILE + 1).read_to_end(&mut bytes).map(|_| bytes)
    };
    let bytes = read().map_err(|error| Error { kind: crate::Kind::Io(error.kind()), message: error.to_string() })?;
    if bytes.len() as u64 > LARGEST_FILE {
        return Err(Error::input(format!("it is larger than the limit of {} MiB", LARGEST_FILE >> 20)));
    }
    Ok(bytes)
}

/// What tells a file's content from any other.
pub(crate) fn checksum(bytes: &[u8]) -> String {
    format!("{:032x}", xxhash_rust::xxh3::xxh3_128(bytes))
}

/// A set that has yet to be embedded.
#[derive(Clone, Debug, Default)]
pub struct Draft {
    /// Its id, if it has one.
    pub id: Option<String>,
    /// Its position in the input.
    pub position: usize,
    /// What it is made of.
    pub pieces: Vec<Piece>,
}

/// A draft from a reader.
pub(crate) struct Drafted {
    pub draft: Draft,
    /// For each attribute of the reader, one value, or one for each piece.
    pub values: Vec<Vec<Value>>,
    /// Its share of the reader's work, in the reader's own unit.
    pub weight: u64,
}

/// What a draft became. It has no vectors if all its pieces were left out.
#[derive(Clone, Debug, Default)]
pub struct EncodedSet {
    /// End to end.
    pub vectors: Vec<f32>,
    /// For each vector: its text, its word, or its picture's path.
    pub texts: Vec<String>,
    /// For each vector, the position of the piece that it is from.
    pub origins: Vec<usize>,
    /// The attribute by which its pieces are known again, if their texts do not serve, and its values.
    pub identities: Option<(&'static str, Vec<Value>)>,
}

impl EncodedSet {
    /// Its vectors, as a set.
    pub fn set(&self) -> Result<VecSet<'_>, Error> {
        Ok(VecSet::new(&self.vectors, self.vectors.len() / self.texts.len().max(1)).map_err(flyset::Error::from)?)
    }

    /// All of it, as a record without an id.
    pub fn record(&self) -> Result<Record<'_>, Error> {
        let mut record = Record::new(self.set()?);
        record.texts = self.texts[..].into();
        record.attributes.extend(self.identities.iter().map(|(name, values)| ((*name).into(), values[..].into())));
        Ok(record)
    }

    /// A value for each vector, from one for each piece. One value for the whole set stays as it is.
    pub fn spread<T: Clone>(&self, values: &[T]) -> Vec<T> {
        if values.len() <= 1 {
            return values.to_vec();
        }
        self.origins.iter().filter_map(|&piece| values.get(piece).cloned()).collect()
    }
}
