//! The texts or the pictures of a table, as drafts.

use std::path::{Path, PathBuf};

use flyset_formats::{Medium, Metadata, TextReader};

use crate::{
    Draft, Error, Piece,
    medium::{self, FOLDER},
    piece::Drafted,
};

/// The bytes of text or of pictures at which a chunk ends, however few its pieces.
const MOST_CHUNK_BYTES: usize = 256 << 20;

pub(crate) struct TablePieces {
    pub reader: TextReader,
    pub metadata: Metadata,
    /// For pictures, the folder that their paths start from.
    folder: Option<PathBuf>,
}

impl TablePieces {
    /// `first_path` is that of the first input, if it has one.
    pub fn new(reader: TextReader, has_images: bool, first_path: Option<&Path>) -> Self {
        let mut metadata = reader.metadata().clone();
        let beside = first_path.and_then(|path| if path.is_dir() { Some(path) } else { path.parent() });
        let folder = has_images.then(|| Path::new(".").join(beside.unwrap_or(Path::new(""))));
        let folder = folder.map(|folder| std::path::absolute(&folder).unwrap_or(folder));
        if let Some(folder) = &folder {
            medium::record(Medium::Images, &mut metadata.reading);
            metadata.reading.insert(FOLDER.into(), folder.to_string_lossy().into());
        }
        Self { reader, metadata, folder }
    }

    pub fn has_images(&self) -> bool {
        self.folder.is_some()
    }

    /// Sets of about `len` pieces in all. There are none after the last.
    pub fn next_chunk(&mut self, len: usize) -> Result<Vec<Drafted>, Error> {
        let piece = |cell: &String| match &self.folder {
            Some(folder) => Piece::image(cell.clone(), folder),
            None => Piece::Text(cell.clone()),
        };
        let mut chunk = Vec::new();
        let (mut pieces, mut bytes) = (0, 0);
        while pieces < len
            && bytes < MOST_CHUNK_BYTES
            && let Some(record) = self.reader.next_set()?
        {
            pieces += record.texts.len();
            bytes += record.texts.iter().map(String::len).sum::<usize>();
            let id = record.id.map(String::from);
            let draft = Draft { id, position: record.position, pieces: record.texts.iter().map(piece).collect() };
            chunk.push(Drafted { draft, values: record.attributes.to_vec(), weight: record.texts.len() as u64 });
        }
        Ok(chunk)
    }
}
