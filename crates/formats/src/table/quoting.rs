//! Quotation marks that do not follow CSV's rules.
//!
//! The parser lets one stray mark swallow all rows up to the next. In TSV, which many tools write with no quoting at all,
//! such a mark is part of its cell. Elsewhere it is an error.

use std::io::{self, BufRead, Read};

use crate::{
    Flaw, Place, Problem,
    limits::{require_columns, require_row},
};

const QUOTE: u8 = b'"';

/// What to do at a quotation mark that ends in the middle of a cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StrayQuotes {
    /// As suits a sample, whose delimiter is only a guess.
    PassOn,
    Refuse,
}

/// Text that the parser can be trusted with.
pub(super) struct Checked<R> {
    bytes: R,
    delimiter: u8,
    /// The cells of a whole row, if the text is TSV.
    width: Option<usize>,
    stray_quotes: StrayQuotes,
    /// What has been checked, and how much of that was given out.
    ready: Vec<u8>,
    given: usize,
    /// A line that was looked at before its turn, after any blank ones.
    ahead: Vec<u8>,
    /// The number of the line that `ready` starts with.
    line: u64,
}

/// The state after some bytes of a row.
#[derive(Clone, Copy)]
struct Scan {
    cells: usize,
    is_open: bool,
    /// Whether a quotation ended before its cell did.
    ends_early: bool,
}

impl Scan {
    const START: Self = Self { cells: 1, is_open: false, ends_early: false };

    fn over(mut self, line: &[u8], delimiter: u8) -> Self {
        let mut starts_cell = !self.is_open;
        let mut bytes = line.iter().copied().peekable();
        while let Some(byte) = bytes.next() {
            if !self.is_open {
                self.is_open = starts_cell && byte == QUOTE;
                starts_cell = byte == delimiter;
                self.cells += usize::from(starts_cell);
            } else if byte == QUOTE && bytes.next_if_eq(&QUOTE).is_none() {
                self.is_open = false;
                while bytes.next_if_eq(&b' ').is_some() {}
                self.ends_early |= bytes.peek().is_some_and(|next| ![delimiter, b'\r', b'\n'].contains(next));
            }
        }
        self
    }
}

/// The cells of a whole row of TSV, by the first lines of `sample` that have no quotation marks.
pub(super) fn tsv_width(sample: &[u8]) -> Option<usize> {
    const LINES: usize = 20;
    let lines = sample.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_empty()).take(LINES);
    lines.filter(|line| !line.contains(&QUOTE)).map(literal_cells).max().filter(|&width| width > 1)
}

fn literal_cells(line: &[u8]) -> usize {
    line.iter().filter(|&&byte| byte == b'\t').count() + 1
}

fn count_lines(bytes: &[u8]) -> u64 {
    memchr::memchr2_iter(b'\n', b'\r', bytes)
        .filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n'))
        .count() as u64
}

impl<R: BufRead> Checked<R> {
    pub fn new(bytes: R, delimiter: u8, width: Option<usize>, stray_quotes: StrayQuotes) -> Self {
        Self { bytes, delimiter, width, stray_quotes, ready: Vec::new(), given: 0, ahead: Vec::new(), line: 1 }
    }

    fn next_row(&mut self) -> Result<(), Problem> {
        self.line += count_lines(&self.ready);
        self.given = 0;
        self.ready.clear();
        self.take_line()?;
        if memchr::memchr(QUOTE, &self.ready).is_none() {
            return require_columns(memchr::memchr_iter(self.delimiter, &self.ready).count());
        }
        let blanks = self.ready.iter().take_while(|byte| b"\r\n".contains(byte)).count();
        let mut scan = Scan::START.over(&self.ready[blanks..], self.delimiter);
        require_columns(scan.cells)?;
        if self.is_whole_row(&self.ready) {
            let is_quoted = if scan.is_open {
                self.peek_line()?;
                !self.ahead.trim_ascii().is_empty() && !self.is_whole_row(&self.ahead)
            } else {
                !scan.ends_early && Some(scan.cells) == self.width
            };
            if !is_quoted {
                self.quote_cells(blanks);
                return Ok(());
            }
        }
        while scan.is_open {
            let start = self.ready.len();
            self.take_line()?;
            if self.ready.len() == start {
                break;
            }
            scan = Scan { ends_early: false, ..scan }.over(&self.ready[start..], self.delimiter);
            if scan.ends_early && self.stray_quotes == StrayQuotes::Refuse {
                let line_at = |at: usize| self.line + count_lines(&self.ready[..at]);
                let flaw = Flaw::StrayQuote { line: line_at(self.ready.trim_ascii_end().len()) };
                return Err(Problem::Row { place: Place::Line(line_at(blanks)), flaw });
            }
        }
        Ok(())
    }

    /// Whether it has as many tabs as a row of TSV has.
    fn is_whole_row(&self, line: &[u8]) -> bool {
        Some(literal_cells(line)) == self.width
    }

    /// Rewrites the line that starts at `start`, so that the parser takes its marks as text.
    fn quote_cells(&mut self, start: usize) {
        let line = self.ready.split_off(start);
        let end = line.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(line.len());
        self.ready.push(QUOTE);
        for &byte in &line[..end] {
            match byte {
                QUOTE => self.ready.extend([QUOTE; 2]),
                b'\t' => self.ready.extend([QUOTE, byte, QUOTE]),
                _ => self.ready.push(byte),
            }
        }
        self.ready.push(QUOTE);
        self.ready.extend(&line[end..]);
    }

    fn take_line(&mut self) -> Result<(), Problem> {
        self.peek_line()?;
        self.ready.append(&mut self.ahead);
        Ok(())
    }

    /// Fills `ahead` with any empty lines and then one that is not, with its end.
    fn peek_line(&mut self) -> Result<(), Problem> {
        let is_end = |byte: &u8| b"\r\n".contains(byte);
        let mut has_text = false;
        if !self.ahead.is_empty() {
            return Ok(());
        }
        loop {
            let buffer = self.bytes.fill_buf()?;
            let text_start = if has_text { 0 } else { buffer.iter().take_while(|byte| is_end(byte)).count() };
            has_text |= text_start < buffer.len();
            let end = memchr::memchr2(b'\n', b'\r', &buffer[text_start..]).map(|at| text_start + at + 1);
            let len = end.unwrap_or(buffer.len());
            self.ahead.extend_from_slice(&buffer[..len]);
            self.bytes.consume(len);
            require_row(self.ready.len() + self.ahead.len(), self.line)?;
            if end.is_some() || len == 0 {
                break;
            }
        }
        if self.ahead.ends_with(b"\r") && self.bytes.fill_buf()?.starts_with(b"\n") {
            self.ahead.push(b'\n');
            self.bytes.consume(1);
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Checked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.given == self.ready.len() {
            self.next_row()
                .map_err(|problem| if let Problem::Io(error) = problem { error } else { problem.into_io() })?;
        }
        let len = (&self.ready[self.given..]).read(buffer)?;
        self.given += len;
        Ok(len)
    }
}
