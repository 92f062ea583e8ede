//! The documents or the pictures of folders, as drafts.

use std::path::{Path, PathBuf};

use flyset::{Attribute, AttributeType, Value};
use flyset_formats::{Medium, Metadata};
use rayon::prelude::*;

use crate::{
    Draft, Encoder, Error, Piece, Watch, encoder,
    listing::ListedFile,
    medium::{self, CHECKSUM, FOLDER, HEADING, LINE, MODIFIED, NAMES_FOLDERS},
    piece::{Drafted, checksum, read_file},
    warn,
};

/// About those of one passage. It only decides how many documents are read together.
const PASSAGE_BYTES: u64 = 500;

pub(crate) struct Folder {
    pub medium: Medium,
    pub metadata: Metadata,
    pub description: String,
    /// By id.
    pub sets: Vec<(String, Vec<ListedFile>)>,
    /// How many of those were given out.
    given: usize,
    /// The ids of the documents that turned out to have no text.
    pub blank: Vec<String>,
}

/// A document's passages, their values, and whether its encoding was guessed.
type Document = (Vec<Piece>, Vec<Vec<Value>>, bool);

impl Folder {
    /// `names_folders` is as the index has it, if that has sets. It fails if there are no files to take.
    pub fn open(
        roots: &[PathBuf],
        medium: Medium,
        names_folders: Option<bool>,
        watch: Watch<'_>,
    ) -> Result<Self, Error> {
        let names_folders = names_folders.unwrap_or(roots.len() > 1);
        let listing = encoder::list(roots, medium, names_folders, watch)?;
        let (one, many) = match medium {
            Medium::Documents => ("document", "documents"),
            Medium::Images => ("picture", "pictures"),
        };
        let first = roots.first().map_or(Path::new(""), PathBuf::as_path);
        let description = match listing.sets.values().map(Vec::len).sum() {
            0 => return Err(Error::input(format!("{}: there are no {many}{}", first.display(), listing.omissions()))),
            1 => format!("found 1 {one}{}", listing.omissions()),
            count => format!("found {count} {many}{}", listing.omissions()),
        };
        let mut metadata = Metadata::default();
        medium::record(medium, &mut metadata.reading);
        metadata.attributes = attributes(medium);
        if names_folders {
            metadata.reading.insert(NAMES_FOLDERS.into(), true.to_string());
        } else if let Ok(whole) = std::path::absolute(first) {
            let folder = whole.parent().filter(|_| !first.is_dir()).unwrap_or(&whole);
            metadata.reading.insert(FOLDER.into(), folder.to_string_lossy().into());
        }
        Ok(Self {
            medium,
            metadata,
            description,
            sets: listing.sets.into_iter().collect(),
            given: 0,
            blank: Vec::new(),
        })
    }

    pub fn total_weight(&self) -> u64 {
        self.sets.iter().map(|(_, files)| self.weight(files)).sum()
    }

    /// About the pieces that `files` have.
    fn weight(&self, files: &[ListedFile]) -> u64 {
        files.iter().map(|file| if self.medium == Medium::Images { 1 } else { 1 + file.len / PASSAGE_BYTES }).sum()
    }

    /// Some more sets, of which some may have no pieces. There are none after the last.
    pub fn next_chunk(&mut self, encoder: &mut Encoder, skips: bool, watch: Watch<'_>) -> Result<Vec<Drafted>, Error> {
        let first = self.given;
        let mut chunk = Vec::new();
        let mut total = 0;
        while let Some((id, files)) = self.sets.get(self.given).filter(|_| total < encoder.chunk_len() as u64) {
            let draft = Draft { id: Some(id.clone()), position: self.given, pieces: Vec::new() };
            chunk.push(Drafted { draft, values: Vec::new(), weight: self.weight(files) });
            total += self.weight(files);
            self.given += 1;
        }
        let sets = &self.sets[first..self.given];
        if self.medium == Medium::Images {
            for (drafted, (_, files)) in chunk.iter_mut().zip(sets) {
                let piece = |file: &ListedFile| Piece::ImageFile { path: file.path.clone(), label: file.label.clone() };
                drafted.draft.pieces = files.iter().map(piece).collect();
                drafted.values = vec![times(files)];
            }
            return Ok(chunk);
        }
        let split = encoder.splitter();
        let documents: Vec<_> = sets.par_iter().map(|(_, files)| read_document(&files[0], &split)).collect();
        for ((drafted, (id, files)), document) in chunk.iter_mut().zip(sets).zip(documents) {
            let path = files[0].path.display();
            match document {
                Ok((pieces, values, is_legacy)) => {
                    if is_legacy {
                        warn(watch, &format!("{path}: it is not UTF-8, and was read as Windows-1252"));
                    }
                    self.blank.extend(pieces.is_empty().then(|| id.clone()));
                    drafted.draft.pieces = pieces;
                    drafted.values = values;
                }
                Err(error) => {
                    encoder.leave_out(Error { message: format!("{path}: {error}"), ..error }, skips, watch)?
                }
            }
        }
        Ok(chunk)
    }

    pub fn take_warnings(&mut self) -> Vec<String> {
        let is_finished = self.given == self.sets.len();
        let first = self.blank.first().filter(|_| is_finished);
        first
            .map(|id| format!("passed over documents without text: {}, such as {id:?}", self.blank.len()))
            .into_iter()
            .collect()
    }
}

/// The encoder adds the checksum of a picture.
fn attributes(medium: Medium) -> Vec<Attribute> {
    let modified = Attribute::new(MODIFIED, AttributeType::TimestampTz);
    match medium {
        Medium::Images => vec![modified],
        Medium::Documents => vec![
            Attribute::new(LINE, AttributeType::Integer),
            Attribute::new(HEADING, AttributeType::Text),
            modified,
            Attribute::new(CHECKSUM, AttributeType::Text),
        ],
    }
}

pub(crate) fn times(files: &[ListedFile]) -> Vec<Value> {
    files.iter().map(|file| file.modified.map_or(Value::Null, Value::TimestampTz)).collect()
}

fn read_document(
    file: &ListedFile,
    split: impl Fn(&str, &str) -> Vec<(String, usize, Option<String>)>,
) -> Result<Document, Error> {
    let bytes = read_file(&file.path)?;
    let text = flyset_formats::decode_text(&bytes).map_err(|problem| Error::input(problem.to_string()))?;
    let (mut pieces, mut lines, mut headings) = (Vec::new(), Vec::new(), Vec::new());
    for (passage, line, heading) in split(&text.content, &file.path.extension().unwrap_or_default().to_string_lossy()) {
        pieces.push(Piece::Text(passage));
        lines.push(Value::Integer(line as i64));
        headings.push(heading.map_or(Value::Null, Value::Text));
    }
    let values = vec![lines, headings, times(std::slice::from_ref(file)), vec![Value::Text(checksum(&bytes))]];
    Ok((pieces, values, text.is_legacy))
}
