//! Hits as a table, JSON Lines or CSV.

use std::{fmt, io::Write};

use anyhow::Result;
use flyset::Hit;
use serde::Serialize;

use crate::terminal::{self, plain};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Table,
    Jsonl,
    Csv,
}

/// Gathers the answers to a batch of queries, and prints them together.
pub struct Printer {
    format: Format,
    pending: Vec<u8>,
    is_first: bool,
}

impl Printer {
    pub fn new(format: Format) -> Self {
        let header = if matches!(format, Format::Csv) { "query,rank,id,distance\n" } else { "" };
        Self { format, pending: header.into(), is_first: true }
    }

    pub fn add(&mut self, query: &str, hits: &[Hit]) -> Result<()> {
        match self.format {
            Format::Table => self.table(query, hits)?,
            Format::Jsonl => self.jsonl(query, hits)?,
            Format::Csv => self.csv(query, hits)?,
        }
        self.is_first = false;
        Ok(())
    }

    pub fn flush(&mut self) -> Result<()> {
        terminal::print(self.pending.drain(..))
    }

    /// The id comes last, so that no column depends on how wide its script is drawn.
    fn table(&mut self, query: &str, hits: &[Hit]) -> Result<()> {
        let gap = if self.is_first { "" } else { "\n" };
        writeln!(self.pending, "{gap}query {}\n  rank  distance      id", plain(query))?;
        for (rank, hit) in (1_usize..).zip(hits) {
            writeln!(self.pending, "{rank:>6}  {:<12}  {}", Distance::new(hit.distance), plain(&hit.id))?;
        }
        Ok(())
    }

    fn jsonl(&mut self, query: &str, hits: &[Hit]) -> Result<()> {
        #[derive(Serialize)]
        struct Line<'a> {
            query: &'a str,
            hits: Vec<Entry<'a>>,
        }
        #[derive(Serialize)]
        struct Entry<'a> {
            id: &'a str,
            distance: Distance,
        }
        let hits = hits.iter().map(|hit| Entry { id: &hit.id, distance: Distance::new(hit.distance) }).collect();
        // serde_json escapes only the controls below U+0020. The rest can stand only in strings, where this is lossless.
        Ok(writeln!(self.pending, "{}", plain(&serde_json::to_string(&Line { query, hits })?))?)
    }

    fn csv(&mut self, query: &str, hits: &[Hit]) -> Result<()> {
        let mut csv = csv::Writer::from_writer(&mut self.pending);
        let query = cell(query);
        for (rank, hit) in (1_usize..).zip(hits) {
            csv.write_record([&query, &rank.to_string(), &cell(&hit.id), &Distance::new(hit.distance).to_string()])?;
        }
        Ok(csv.flush()?)
    }
}

/// An id that a spreadsheet will not take for a formula.
fn cell(id: &str) -> String {
    let is_formula = id.trim_start().starts_with(['=', '+', '-', '@']) && id.parse::<i128>().is_err();
    format!("{}{}", if is_formula { "'" } else { "" }, plain(id))
}

/// Vectors are float32, so further digits are noise; but the distance between them can leave float32's range.
#[derive(Clone, Copy, Serialize)]
#[serde(untagged)]
enum Distance {
    Single(f32),
    Double(f64),
}

impl Distance {
    fn new(distance: f64) -> Self {
        let single = distance as f32;
        if single.is_normal() { Self::Single(single) } else { Self::Double(distance) }
    }
}

impl fmt::Display for Distance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Unlike Display, Debug takes an exponent for very large and very small numbers.
        match self {
            Self::Single(distance) => fmt::Debug::fmt(distance, f),
            Self::Double(distance) => fmt::Debug::fmt(distance, f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_are_float32_unless_that_would_lose_them() {
        for (distance, text) in [(0.0, "0.0"), (2_f64.sqrt(), "1.4142135"), (6e38, "6e38"), (1.25e-44, "1.25e-44")] {
            assert_eq!(Distance::new(distance).to_string(), text);
            let json = serde_json::to_string(&Distance::new(distance)).unwrap();
            assert_eq!(json.parse::<f64>(), text.parse());
        }
    }
}
