//! The ids of an array's sets or rows: as lines, as an array of integers or strings, or in a table.

use std::path::Path;

use npyz::TypeChar;

use super::array::ArrayFile;
use crate::{
    Error, Problem, ReadOptions,
    error::At,
    file::InputFile,
    format::{Format, extension},
    ids::IdList,
    notes::Notes,
    table::{self, Id, IdRows},
};

pub(super) enum Ids {
    Lines(IdList),
    Array(Vec<String>),
    Table {
        rows: IdRows,
        /// Whether some row has several.
        has_lists: bool,
    },
}

impl Ids {
    /// `counts` are the numbers of ids that would fit the array.
    pub fn read(path: &Path, counts: [usize; 2], options: &ReadOptions, notes: &mut Notes) -> Result<Self, Error> {
        let file = InputFile::new(path.to_owned());
        let format = file.format().at(path)?;
        if format == Format::Npy {
            return Self::of_array(&ArrayFile::npy(&file)?);
        }
        let ending = extension(path);
        let may_be_lines = format == Format::Text && !["json", "jsonl", "ndjson"].contains(&&*ending);
        if may_be_lines {
            let mut warnings = Vec::new();
            let lines = IdList::read(path, &mut warnings);
            // A table of ids has a header, and so a line too many.
            let fits = lines.as_ref().is_ok_and(|lines| counts.contains(&lines.len()));
            let may_be_table = options.id_column.is_some() || ["csv", "tsv"].contains(&&*ending);
            let names_column = |lines: &IdList| {
                let header = lines.iter().next().unwrap_or_default().to_lowercase();
                options.id_column.as_ref().is_some_and(|name| header.contains(&name.to_lowercase()))
            };
            if !may_be_table || (fits && !lines.as_ref().is_ok_and(names_column)) {
                notes.warnings.extend(warnings);
                return lines.map(Self::Lines);
            }
        }
        let rows = table::read_ids(&file, format, &options.for_ids(), notes)?;
        let has_lists = rows.ids.iter().any(|ids| ids.len() != 1);
        Ok(Self::Table { rows, has_lists })
    }

    pub fn of_array(array: &ArrayFile) -> Result<Self, Error> {
        decode(array).map(Self::Array).at(&array.name)
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Lines(list) => list.len(),
            Self::Array(ids) => ids.len(),
            Self::Table { rows, .. } => rows.ids.len(),
        }
    }

    pub fn get(&self, at: usize) -> Id<'_> {
        match self {
            Self::Lines(list) => Id::One(list.id(at)),
            Self::Array(ids) => Id::One(&ids[at]),
            Self::Table { rows, has_lists: true } => Id::Several(&rows.ids[at]),
            Self::Table { rows, has_lists: false } => Id::One(&rows.ids[at][0]),
        }
    }

    /// Those of the kept columns, as bytes.
    pub fn cells(&self, at: usize) -> &[u8] {
        match self {
            Self::Table { rows, .. } => rows.cells.get(at).map_or(&[], |cells| cells),
            _ => &[],
        }
    }
}

fn decode(array: &ArrayFile) -> Result<Vec<String>, Problem> {
    let header = &array.header;
    let element = header.element;
    if !matches!(header.shape[..], [_] | [_, 1]) {
        return Err(header.wrong_shape("a list of ids"));
    }
    let word = |bytes: &[u8]| {
        let shift = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        if element.is_big_endian { bytes.iter().fold(0, shift) } else { bytes.iter().rev().fold(0, shift) }
    };
    let id = |(row, bytes): (usize, &[u8])| {
        let unused = 64 - 8 * bytes.len().min(8);
        let text = match element.kind {
            TypeChar::Int => Some(((word(bytes) << unused) as i64 >> unused).to_string()),
            TypeChar::Uint => Some(word(bytes).to_string()),
            TypeChar::ByteStr => String::from_utf8(bytes.to_vec()).ok(),
            TypeChar::UnicodeStr => bytes.chunks(4).map(|bytes| char::from_u32(word(bytes) as u32)).collect(),
            _ => return Err(Problem::IdDtype),
        };
        let flaw = |flaw| Problem::Row { place: crate::Place::Row(row as u64), flaw };
        let text: String = text.ok_or_else(|| flaw(crate::Flaw::Encoding))?;
        Some(text.trim_end_matches('\0').to_owned())
            .filter(|id| !id.trim().is_empty())
            .ok_or_else(|| flaw(crate::Flaw::NoId))
    };
    array.open()?.read_bytes()?.chunks_exact(element.size).enumerate().map(id).collect()
}
