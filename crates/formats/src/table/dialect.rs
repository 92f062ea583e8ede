//! Working out from its start how a CSV file is punctuated.

use std::io::{self, BufRead};

use csv::ByteRecord;

use super::{
    heading::{self, SAMPLE_ROWS, is_empty, usual_width},
    numbers::Decimals,
    quoting::{Checked, StrayQuotes, tsv_width},
};
use crate::{Problem, ReadOptions, attributes::Marks, limits::require_columns, spreadsheet::is_export};

/// On a tie the earlier wins, since commas also stand in numbers and lists.
const DELIMITERS: [u8; 4] = *b"\t;|,";

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    delimiter: u8,
    /// The cells of a row, if it is TSV.
    tsv_width: Option<usize>,
}

impl Dialect {
    /// Also gives the first rows of `sample` that are not blank.
    pub fn sniff(sample: &[u8], options: &ReadOptions) -> Result<(Self, Vec<ByteRecord>), Problem> {
        let stated = sample.strip_prefix(b"sep=").and_then(|rest| rest.first().copied());
        let stated = stated.or(is_export(sample).then_some(b','));
        let candidates = stated.map_or(DELIMITERS.to_vec(), |delimiter| vec![delimiter]);
        let mut past_limit = None;
        let parses = candidates.into_iter().rev().map(|delimiter| {
            let this = Self { delimiter, tsv_width: (delimiter == b'\t').then(|| tsv_width(sample)).flatten() };
            let rows = this.parser(sample, StrayQuotes::PassOn).into_byte_records();
            // Only a row past a limit fails.
            let rows = rows.map_while(|row| row.map_err(|error| past_limit = Some(error)).ok());
            let rows: Vec<_> = rows.filter(|row| !is_empty(row)).take(SAMPLE_ROWS).collect();
            let (width, rows_of_width) = usual_width(&rows);
            // A delimiter that cuts a list in two is not the file's.
            let is_cut = |cell: &[u8]| cell.trim_ascii().starts_with(b"[") && !cell.contains(&b']');
            let cuts_lists = rows.iter().filter(|row| row.iter().any(is_cut)).count() * 2 > rows.len();
            let has_names = rows.iter().any(|row| heading::has_names(row, options));
            ((has_names, !cuts_lists, width > 1, rows_of_width), this, rows)
        });
        let (_, this, rows) = parses.max_by_key(|parse| parse.0).ok_or(Problem::NoRows)?;
        let (width, _) = usual_width(&rows);
        if let Some(error) = past_limit.filter(|_| width <= 1) {
            return Err(into_io(error).into());
        }
        require_columns(width)?;
        Ok((this, rows))
    }

    pub fn reader<R: BufRead>(self, bytes: R) -> csv::Reader<Checked<R>> {
        self.parser(bytes, StrayQuotes::Refuse)
    }

    fn parser<R: BufRead>(self, bytes: R, stray_quotes: StrayQuotes) -> csv::Reader<Checked<R>> {
        let checked = Checked::new(bytes, self.delimiter, self.tsv_width, stray_quotes);
        csv::ReaderBuilder::new().delimiter(self.delimiter).has_headers(false).flexible(true).from_reader(checked)
    }

    /// The decimal mark of a file whose coordinates show none.
    pub fn usual_marks(self) -> Marks {
        if self.has_semicolons() { Marks::Unsure } else { Marks::Point }
    }

    /// Only decimal commas make spreadsheets use them.
    fn has_semicolons(self) -> bool {
        self.delimiter == b';'
    }

    /// Fails if every comma in the `coordinates` could as well mark thousands.
    pub fn require_plain_commas<'a>(self, coordinates: impl Iterator<Item = &'a [u8]>) -> Result<(), Problem> {
        let cells = coordinates.map(|cell| String::from_utf8_lossy(cell).trim().to_owned());
        let with_commas: Vec<_> =
            cells.filter(|cell| cell.contains(',') && Decimals::default().parse(cell).is_ok()).collect();
        let is_grouped = |cell: &String| {
            let (whole, rest) = cell.trim_start_matches('-').split_once(',').unwrap_or_default();
            (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
        };
        match with_commas.first() {
            Some(text) if !self.has_semicolons() && with_commas.iter().all(is_grouped) => {
                Err(Problem::Thousands { text: text.clone() })
            }
            _ => Ok(()),
        }
    }
}

/// With rows of any length and no decoding, only reading can fail.
pub(super) fn into_io(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        _ => Problem::misfit().into_io(),
    }
}
