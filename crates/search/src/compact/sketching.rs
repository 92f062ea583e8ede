//! Making a [`Map`] of a segment's sets, or of its vectors.

use std::ops::Range;

use flyset_quant::{Cells, Quantizer, Sketcher};
use flyset_store::{FileWriter, Transaction};

use super::Map;
use crate::{
    Backend, Error, VecSet,
    manifest::MapFiles,
    segment::{Sets, choose, write_array},
};

/// In values, which bounds the time and memory of learning a sketcher at any dimension.
const SAMPLE: usize = 1 << 22;

#[derive(Clone, Copy)]
pub(super) enum Subject {
    Sets,
    Vectors,
}

pub(super) struct Sketching {
    subject: Subject,
    sketcher: Sketcher,
    /// Holds the sketches until they are grouped, and is never committed.
    spool: FileWriter,
}

impl Sketching {
    pub fn start(
        transaction: &Transaction,
        sets: &Sets,
        quantizer: &Quantizer,
        subject: Subject,
        seed: u64,
    ) -> Result<Self, Error> {
        let sample = (SAMPLE / sets.dim()).clamp(256, 8192);
        let spans: Vec<_> = match subject {
            Subject::Sets => sets.sample_rows(sample, seed).into_iter().map(|row| sets.span(row)).collect(),
            Subject::Vectors => choose(sample, sets.vector_count(), seed).into_iter().map(|at| at..at + 1).collect(),
        };
        let (headings, sizes) = describe(sets, quantizer, spans)?;
        let sketcher = Sketcher::fit(VecSet::from_finite(&headings, sets.dim())?, &sizes)?;
        Ok(Self { subject, sketcher, spool: transaction.new_file("spool")? })
    }

    pub fn sketch(&self, sets: &Sets, rows: Range<usize>, quantizer: &Quantizer) -> Result<Vec<u8>, Error> {
        let spans = rows.map(|row| sets.span(row as u32));
        let spans: Vec<_> = match self.subject {
            Subject::Sets => spans.collect(),
            Subject::Vectors => spans.flatten().map(|at| at..at + 1).collect(),
        };
        let mut sketches = Vec::new();
        for spans in spans.chunks(256) {
            let (headings, sizes) = describe(sets, quantizer, spans.to_vec())?;
            self.sketcher.sketch(VecSet::from_finite(&headings, sets.dim())?, &sizes, &mut sketches)?;
        }
        Ok(sketches)
    }

    pub fn push(&mut self, sketches: &[u8]) -> Result<(), Error> {
        Ok(self.spool.write_slice(sketches)?)
    }

    pub fn finish(self, transaction: &Transaction, sets: &Sets) -> Result<(MapFiles, Map), Error> {
        let all = 0..sets.len() as u32;
        let (name, rows, cells): (_, Vec<u32>, _) = match self.subject {
            Subject::Sets => ("set", all.collect(), (4 * sets.len().isqrt()).min(sets.len() / 96)),
            // Every vector meets every cell once, so more cells would slow the build more than they speed a search.
            Subject::Vectors => {
                let owners = all.flat_map(|row| sets.span(row).map(move |_| row));
                ("vector", owners.collect(), sets.vector_count().isqrt().min(1024))
            }
        };
        let sketches = self.spool.finish()?.1;
        let mut file = transaction.new_file(&format!("{name}-cells"))?;
        file.write_slice(&Cells::build(Backend::active()?, &self.sketcher, sketches.as_ref(), &rows, cells)?)?;
        let (cells, blob) = file.finish()?;
        let sketcher = write_array(transaction, &format!("{name}-sketcher"), &self.sketcher.to_values())?.0;
        Ok((MapFiles { sketcher, cells }, Map { sketcher: self.sketcher, cells: blob }))
    }
}

/// The heading and the size of each run of vectors.
fn describe(sets: &Sets, quantizer: &Quantizer, spans: Vec<Range<usize>>) -> Result<(Vec<f32>, Vec<usize>), Error> {
    let (sizes, mut headings, mut buffer) = (spans.iter().map(Range::len).collect(), Vec::new(), Vec::new());
    for span in spans {
        headings.extend(quantizer.heading(sets.vectors(span, &mut buffer)?)?);
    }
    Ok((headings, sizes))
}
