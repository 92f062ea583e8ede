//! What no sound input comes near, so that one which does is refused before it has taken much time or memory.

use std::io::{self, Read};

use crate::Problem;

/// The bytes of one row of text. That holds a set of twenty million values.
pub(crate) const LONGEST_ROW: usize = 256 << 20;
/// That of an index.
pub(crate) const MOST_COORDINATES: usize = 1 << 16;
/// A table may have some other columns beside those.
pub(crate) const MOST_COLUMNS: usize = MOST_COORDINATES + 1024;
/// Of a list of ids, texts or attributes in one cell.
pub(crate) const MOST_LIST_ITEMS: usize = 1 << 22;
/// The bytes of one run of blank rows. A spreadsheet may save a million of them, each with some dozens of separators.
pub(crate) const LONGEST_BLANK: usize = 64 << 20;

pub(crate) fn require_columns(found: usize) -> Result<(), Problem> {
    if found > MOST_COLUMNS { Err(Problem::ManyColumns) } else { Ok(()) }
}

pub(crate) fn require_row(bytes: usize, line: u64) -> Result<(), Problem> {
    if bytes > LONGEST_ROW { Err(Problem::LongRow { line }) } else { Ok(()) }
}

/// White space, separators, or half of either in UTF-16.
pub(crate) fn is_blank(byte: &u8) -> bool {
    byte.is_ascii_whitespace() || b",;|\"\0".contains(byte)
}

/// Text that fails once it has been blank for too long.
pub(crate) struct NeverLongBlank<R> {
    bytes: R,
    run: usize,
}

impl<R> NeverLongBlank<R> {
    pub fn new(bytes: R) -> Self {
        Self { bytes, run: 0 }
    }
}

impl<R: Read> Read for NeverLongBlank<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.bytes.read(buffer)?;
        let blanks = buffer[..len].iter().rev().take_while(|byte| is_blank(byte)).count();
        self.run = if blanks == len { self.run + len } else { blanks };
        if self.run > LONGEST_BLANK { Err(Problem::LongBlank.into_io()) } else { Ok(len) }
    }
}
