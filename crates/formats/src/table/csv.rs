//! CSV and its kin.

use std::io::Read;

use csv::ByteRecord;

use super::{
    Gatherer,
    dialect::{Dialect, into_io},
    heading::Heading,
    records::{Records, Style},
    stream::Stream,
};
use crate::{Flaw, Place, Problem, limits::require_columns, spreadsheet};

/// Read after the end of a file. If it comes back inside a cell, a quotation mark was left open, which the parser allows.
const SENTINEL: &[u8] = b"\n\0\n";
/// A sample needs a header, and a row of data that the sample's end has not cut.
const FEWEST_SAMPLE_ROWS: usize = 3;

pub(crate) fn read(mut stream: Stream, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    let options = gatherer.options;
    let (dialect, sample) = loop {
        let (dialect, mut rows) = Dialect::sniff(&stream.sample, options)?;
        if stream.is_cut && rows.len() >= FEWEST_SAMPLE_ROWS {
            rows.pop();
            break (dialect, rows);
        }
        if !stream.grow_sample()? {
            break (dialect, rows);
        }
    };
    let heading = Heading::of(&sample, options)?;
    let exported = spreadsheet::exported_columns(&stream.sample);
    let mut records = Records::new(heading, &sample, Style { exported, marks: dialect.usual_marks() }, gatherer)?;
    dialect.require_plain_commas(records.coordinates(&sample))?;
    let mut reader = dialect.reader(stream.bytes.chain(SENTINEL));
    let mut record = ByteRecord::new();
    while reader.read_byte_record(&mut record).map_err(into_io)? {
        let place = place(&record, reader.position().line());
        if record.as_slice().ends_with(SENTINEL) {
            return Err(Problem::Row { place, flaw: Flaw::OpenQuote });
        }
        if record.as_slice() != SENTINEL.trim_ascii() {
            require_columns(record.len())?;
            records.add(place, &record, &[], gatherer)?;
        }
    }
    records.finish(gatherer)
}

/// Lines are counted by their line feeds, which some files lack, and from where the record before ended.
fn place(record: &ByteRecord, next_line: u64) -> Place {
    let ended = next_line - u64::from(next_line > 1);
    let breaks = memchr::memchr_iter(b'\n', record.as_slice()).count() as u64;
    Place::Line(record.position().map_or(0, |at| (at.record() + 1).max(at.line()).max(ended.saturating_sub(breaks))))
}
