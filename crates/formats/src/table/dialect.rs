//! Working out from its start how a CSV file is laid out.

use std::io::Read;

use csv::ByteRecord;

use super::{
    columns::{Column, Kind},
    numbers::{self, Decimals},
};
use crate::{Flaw, Problem, ReadOptions};

/// On a tie the earlier wins, since commas also stand in numbers and lists.
const DELIMITERS: [u8; 4] = *b"\t;|,";
const SAMPLE_ROWS: usize = 200;
/// Read after the end of a file. If it comes back inside a cell, a quotation mark was left open, which the parser allows.
pub(super) const SENTINEL: &[u8] = b"\n\0\n";

pub(super) struct Dialect {
    pub delimiter: u8,
    /// The rows that are not blank and come before the data: titles, then any header.
    pub titles: usize,
    pub header: Option<ByteRecord>,
    pub columns: Vec<Column>,
}

pub(super) fn reader<R: Read>(bytes: R, delimiter: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(bytes)
}

/// Blank rows and comments.
pub(super) fn is_empty(record: &ByteRecord) -> bool {
    filled(record) == 0 || (filled(record) == 1 && record[0].starts_with(b"# "))
}

fn filled(record: &ByteRecord) -> usize {
    record.iter().filter(|cell| !cell.trim_ascii().is_empty()).count()
}

/// The cells up to the last that is not empty.
pub(super) fn width(record: &ByteRecord) -> usize {
    (0..record.len()).rfind(|&at| !record[at].trim_ascii().is_empty()).map_or(0, |last| last + 1)
}

impl Dialect {
    pub fn sniff(sample: &[u8], options: &ReadOptions) -> Result<Self, Problem> {
        let stated = sample.strip_prefix(b"sep=").and_then(|rest| rest.first().copied());
        let candidates = stated.map_or(DELIMITERS.to_vec(), |delimiter| vec![delimiter]);
        // Among texts, only the names that the user gave tell the header from the rest.
        let names: Vec<_> =
            options.text_column.iter().chain(&options.id_column).map(|name| name.trim().to_lowercase()).collect();
        let has_name = |row: &ByteRecord, name: &String| {
            row.iter().any(|cell| String::from_utf8_lossy(cell).trim().to_lowercase() == *name)
        };
        let has_names =
            |row: &ByteRecord| options.text_column.is_some() && names.iter().all(|name| has_name(row, name));
        let parses = candidates.into_iter().rev().map(|delimiter| {
            let rows = reader(sample, delimiter).into_byte_records().map_while(Result::ok).filter(|row| !is_empty(row));
            let rows: Vec<_> = rows.take(SAMPLE_ROWS).collect();
            let mut widths: Vec<_> = rows.iter().map(width).collect();
            widths.sort_unstable();
            let usual =
                widths.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or((0, 0), |run| (run.len(), run[0]));
            // A delimiter that cuts a list in two is not the file's.
            let is_cut = |cell: &[u8]| cell.trim_ascii().starts_with(b"[") && !cell.contains(&b']');
            let cuts_lists = rows.iter().filter(|row| row.iter().any(is_cut)).count() * 2 > rows.len();
            ((rows.iter().any(has_names), !cuts_lists, usual.1 > 1, usual.0), usual.1, delimiter, rows)
        });
        let (_, usual, delimiter, rows) = parses.max_by_key(|parse| parse.0).ok_or(Problem::NoRows)?;
        let is_title = |row: &ByteRecord| {
            row[0].starts_with(b"sep=")
                || (filled(row) * 2 <= usual
                    && kinds(&[row]).iter().all(|kind| matches!(kind, Kind::Text | Kind::Other)))
        };
        // A header over an unnamed index has one name in two columns, and is followed by data and not by a header.
        let titles = rows
            .windows(2)
            .take_while(|pair| is_title(&pair[0]) && !(width(&pair[0]) == usual && usual > 1 && pair[0][0].is_empty()))
            .count();
        let titles = rows.iter().position(has_names).unwrap_or(titles);
        let (first, rest) = rows[titles..].split_first().ok_or(Problem::NoRows)?;
        let has_header = has_names(first) || is_header(first);
        let data: Vec<_> = rest.iter().chain((!has_header).then_some(first)).collect();
        if data.is_empty() {
            return Err(Problem::NoRows);
        }
        if !options.is_text_only {
            require_plain_commas(&data, delimiter)?;
        }
        let mut kinds = kinds(&data);
        kinds.resize(if has_header { width(first) } else { usual }, Kind::Other);
        // Without a header, a first column of whole numbers before fractions is the id.
        let leads =
            kinds.first() == Some(&Kind::Integer) && kinds.contains(&Kind::Real) && !kinds.contains(&Kind::Text);
        let name = |at: usize, kind| match has_header {
            true => String::from_utf8_lossy(first[at].trim_ascii()).into_owned(),
            false if at == 0 && leads => "id".to_owned(),
            false if kind == Kind::Text => format!("text {}", at + 1),
            false => format!("column {}", at + 1),
        };
        let columns = kinds.into_iter().enumerate().map(|(at, kind)| Column { name: name(at, kind), kind }).collect();
        Ok(Self { delimiter, titles, header: has_header.then(|| first.clone()), columns })
    }
}

/// A header has no numbers or lists, unless they number the columns as pandas does.
fn is_header(row: &ByteRecord) -> bool {
    let kinds = kinds(&[row]);
    let integers = row.iter().zip(&kinds).filter(|it| *it.1 == Kind::Integer);
    let integers: Vec<_> =
        integers.map(|(cell, _)| String::from_utf8_lossy(cell).trim().parse::<usize>().ok()).collect();
    let counts_from = |start| integers.iter().copied().eq((start..start + integers.len()).map(Some));
    !kinds.iter().any(|kind| matches!(kind, Kind::Real | Kind::List))
        && (counts_from(0) || (counts_from(1) && integers.len() > 2))
}

/// The kind that most of each column's cells have.
fn kinds(rows: &[&ByteRecord]) -> Vec<Kind> {
    let of_cell = |cell: &[u8]| {
        let cell = String::from_utf8_lossy(cell);
        match Decimals::default().parse(&cell) {
            Ok(_) if cell.trim().parse::<i128>().is_ok() => Kind::Integer,
            Ok(_) => Kind::Real,
            Err(Flaw::Null) => Kind::Other,
            Err(_) if numbers::is_list(&cell) => Kind::List,
            Err(_) => Kind::Text,
        }
    };
    let of_column = |at| {
        let cells: Vec<_> = rows.iter().filter_map(|row| row.get(at)).map(of_cell).collect();
        let count = |kind| cells.iter().filter(|&&cell| cell == kind).count();
        match [Kind::Text, Kind::Integer, Kind::Real, Kind::List].map(count) {
            [0, 0, 0, 0] => Kind::Other,
            [text, integer, real, list] if list >= text + integer + real => Kind::List,
            [text, integer, real, _] if real > 0 && integer + real >= text => Kind::Real,
            [0, ..] => Kind::Integer,
            _ => Kind::Text,
        }
    };
    (0..rows.iter().map(|row| row.len()).max().unwrap_or(0)).map(of_column).collect()
}

/// Fails if every comma in a number could as well mark thousands. Only decimal commas make spreadsheets use semicolons.
fn require_plain_commas(rows: &[&ByteRecord], delimiter: u8) -> Result<(), Problem> {
    let cells = rows.iter().flat_map(|row| row.iter()).map(|cell| String::from_utf8_lossy(cell).trim().to_owned());
    let with_commas: Vec<_> =
        cells.filter(|cell| cell.contains(',') && Decimals::default().parse(cell).is_ok()).collect();
    let is_grouped = |cell: &String| {
        let (whole, rest) = cell.trim_start_matches('-').split_once(',').unwrap_or_default();
        (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
    };
    match with_commas.first() {
        Some(text) if delimiter != b';' && with_commas.iter().all(is_grouped) => {
            Err(Problem::Thousands { text: text.clone() })
        }
        _ => Ok(()),
    }
}
