//! Working out from its first rows where a table of text cells starts, and what its columns hold.

use csv::ByteRecord;

use super::{
    columns::{Column, Kind},
    geometry::is_geometry_text,
    numbers::{self, Decimals},
};
use crate::{Flaw, Problem, ReadOptions, options::Purpose};

pub(super) const SAMPLE_ROWS: usize = 200;

pub(super) struct Heading {
    /// The rows that are not blank and come before the data: titles, then any header.
    pub titles: usize,
    pub header: Option<ByteRecord>,
    pub columns: Vec<Column>,
}

/// Blank rows and comments.
pub(super) fn is_empty(record: &ByteRecord) -> bool {
    let filled = record.iter().filter(|cell| !cell.trim_ascii().is_empty()).take(2).count();
    filled == 0 || (filled == 1 && record[0].starts_with(b"# "))
}

pub(super) fn filled(record: &ByteRecord) -> usize {
    record.iter().filter(|cell| !cell.trim_ascii().is_empty()).count()
}

/// The cells up to the last that is not empty.
pub(super) fn width(record: &ByteRecord) -> usize {
    (0..record.len()).rfind(|&at| !record[at].trim_ascii().is_empty()).map_or(0, |last| last + 1)
}

/// The width that most rows have, and their number.
pub(super) fn usual_width(rows: &[ByteRecord]) -> (usize, usize) {
    let mut widths: Vec<_> = rows.iter().map(width).collect();
    widths.sort_unstable();
    widths.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or((0, 0), |run| (run[0], run.len()))
}

/// Among texts, only the names that the user gave tell the header from the rest.
pub(super) fn has_names(row: &ByteRecord, options: &ReadOptions) -> bool {
    let has_name = |name: &String| {
        let is_cell = |name: &str| {
            let name = name.trim().to_lowercase();
            row.iter().any(|cell| String::from_utf8_lossy(cell).trim().to_lowercase() == name)
        };
        // A key has several names, of which one may be the file's.
        is_cell(name) || name.split(',').any(is_cell)
    };
    let needs_names = options.text_column.is_some() || (options.purpose == Purpose::Ids && options.id_column.is_some());
    needs_names && options.text_column.iter().chain(&options.id_column).all(has_name)
}

impl Heading {
    /// From the first `rows` that are not blank.
    pub fn of(rows: &[ByteRecord], options: &ReadOptions) -> Result<Self, Problem> {
        let (usual, _) = usual_width(rows);
        let is_title = |row: &ByteRecord| {
            row[0].starts_with(b"sep=")
                || (filled(row) * 2 <= usual
                    && kinds(std::slice::from_ref(row)).iter().all(|kind| matches!(kind, Kind::Text | Kind::Other)))
        };
        // A header over an unnamed index has one name in two columns, and is followed by data and not by a header.
        let is_over_index = |row: &ByteRecord| width(row) == usual && usual > 1 && row[0].is_empty();
        let titles = rows.windows(2).take_while(|pair| is_title(&pair[0]) && !is_over_index(&pair[0])).count();
        let titles = rows.iter().position(|row| has_names(row, options)).unwrap_or(titles);
        let first = rows.get(titles).ok_or(Problem::NoRows)?;
        let has_header = has_names(first, options) || is_header(first);
        let data = &rows[titles + usize::from(has_header)..];
        if data.is_empty() {
            return Err(Problem::NoRows);
        }
        let mut kinds = kinds(data);
        kinds.resize(if has_header { width(first) } else { usual }, Kind::Other);
        // Without a header, a first column of whole numbers before fractions is the id.
        let leads =
            kinds.first() == Some(&Kind::Integer) && kinds.contains(&Kind::Real) && !kinds.contains(&Kind::Text);
        let column = |(at, kind): (usize, Kind)| {
            let name = if has_header {
                String::from_utf8_lossy(first[at].trim_ascii()).into_owned()
            } else if at == 0 && leads {
                "id".to_owned()
            } else if kind == Kind::Text {
                format!("text {}", at + 1)
            } else {
                format!("column {}", at + 1)
            };
            let spelled = data.iter().filter(|row| row.get(at).is_some_and(spells_geometry)).count();
            Column { is_unnamed: !has_header, spells_geometries: 2 * spelled >= data.len(), ..Column::new(&name, kind) }
        };
        let columns = kinds.into_iter().enumerate().map(column).collect();
        Ok(Self { titles, header: has_header.then(|| first.clone()), columns })
    }

    /// Those of `rows` that come after it.
    pub fn data<'a>(&self, rows: &'a [ByteRecord]) -> &'a [ByteRecord] {
        &rows[self.titles + usize::from(self.header.is_some())..]
    }
}

fn spells_geometry(cell: &[u8]) -> bool {
    is_geometry_text(&String::from_utf8_lossy(cell))
}

/// A header has no numbers or lists, unless they number the columns as pandas does.
fn is_header(row: &ByteRecord) -> bool {
    let kinds = kinds(std::slice::from_ref(row));
    let integers = row.iter().zip(&kinds).filter(|it| *it.1 == Kind::Integer);
    let integers: Vec<_> =
        integers.map(|(cell, _)| String::from_utf8_lossy(cell).trim().parse::<usize>().ok()).collect();
    let counts_from = |start| integers.iter().copied().eq((start..start + integers.len()).map(Some));
    !kinds.iter().any(|kind| matches!(kind, Kind::Real | Kind::Printed) || kind.is_list())
        && !row.iter().any(spells_geometry)
        && (counts_from(0) || (counts_from(1) && integers.len() > 2))
}

/// The kind that most of each column's cells have.
fn kinds(rows: &[ByteRecord]) -> Vec<Kind> {
    let of_cell = |cell: &[u8]| {
        let cell = String::from_utf8_lossy(cell);
        match Decimals::default().parse(&cell) {
            Ok(_) if cell.trim().parse::<i128>().is_ok() => Kind::Integer,
            Ok(_) => Kind::Real,
            Err(Flaw::Null) => Kind::Other,
            Err(_) => numbers::list_kind(&cell).unwrap_or(Kind::Text),
        }
    };
    let of_column = |at| {
        let cells: Vec<_> = rows.iter().filter_map(|row| row.get(at)).map(of_cell).collect();
        let count = |kind| cells.iter().filter(|&&cell| cell == kind).count();
        let [text, integer, real] = [Kind::Text, Kind::Integer, Kind::Real].map(count);
        let [vector, set, printed] = [Kind::Vector, Kind::Set, Kind::Printed].map(count);
        match () {
            () if count(Kind::Other) == cells.len() => Kind::Other,
            () if vector + set >= text + integer + real + printed && set > 0 => Kind::Set,
            () if vector >= text + integer + real + printed => Kind::Vector,
            () if vector + set + printed >= text + integer + real => Kind::Printed,
            () if real > 0 && integer + real >= text => Kind::Real,
            () if text == 0 => Kind::Integer,
            () => Kind::Text,
        }
    };
    (0..rows.iter().map(|row| row.len()).max().unwrap_or(0)).map(of_column).collect()
}
