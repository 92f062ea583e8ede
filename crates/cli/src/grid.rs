//! Rows of cells, as lines for a terminal or as CSV.

use anyhow::Result;
use serde::Serialize;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::terminal::plain;

/// A longer cell pushes the rest of its own row to the right, and not that of all rows.
const WIDEST_COLUMN: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Table,
    Jsonl,
    Csv,
    Geojson,
}

/// Lines up columns. They only ever widen, so rows that are printed in batches line up if room was made for all.
#[derive(Default)]
pub struct Alignment {
    widths: Vec<usize>,
}

impl Alignment {
    pub fn make_room(&mut self, row: &[String]) {
        self.widths.resize(self.widths.len().max(row.len()), 0);
        for (width, cell) in self.widths.iter_mut().zip(row) {
            *width = cell.width().min(WIDEST_COLUMN).max(*width);
        }
    }

    /// The cells must be plain text.
    pub fn lines(&mut self, rows: &[Vec<String>]) -> Vec<String> {
        rows.iter().for_each(|row| self.make_room(row));
        rows.iter().map(|row| self.line(row)).collect()
    }

    fn line(&self, row: &[String]) -> String {
        let Some((last, others)) = row.split_last() else { return String::new() };
        let padded =
            |(cell, width): (&String, &usize)| format!("{cell}{}  ", " ".repeat(width.saturating_sub(cell.width())));
        others.iter().zip(&self.widths).map(padded).collect::<String>() + last
    }
}

/// Plain `text` in at most `room` columns, but never cut so far that it says nothing.
pub fn cut(text: &str, room: usize) -> String {
    const LEAST_ROOM: usize = 12;
    let mut left = room.max(LEAST_ROOM);
    if text.width() <= left {
        return text.to_owned();
    }
    let fits = |letter: &char| {
        left = left.saturating_sub(letter.width().unwrap_or(0));
        left > 0
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

/// The same for any text, in quotes.
pub fn quoted(text: &str, room: usize) -> String {
    format!("\"{}\"", cut(&plain(text), room.saturating_sub(2)))
}

/// Text that a spreadsheet will not take for a formula.
pub fn csv_text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<i128>().is_err();
    format!("{}{}", if is_formula { "'" } else { "" }, plain(text))
}

pub fn csv_lines(rows: &[Vec<String>]) -> Result<Vec<u8>> {
    let mut csv = csv::Writer::from_writer(Vec::new());
    rows.iter().try_for_each(|row| csv.write_record(row))?;
    Ok(csv.into_inner()?)
}

/// serde_json escapes only the controls below U+0020. The rest can stand only in strings, where [`plain`] is lossless.
pub fn json_line(value: &impl Serialize) -> Result<String> {
    Ok(plain(&serde_json::to_string(value)?) + "\n")
}
