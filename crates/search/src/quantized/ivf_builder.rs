//! Making an IVF of a segment's sets, or of its vectors.

use std::ops::Range;

use flyset_quant::{Cells, Quantizer, Sketcher};
use flyset_store::{FileWriter, Transaction};

use super::coarse::Ivf;
use crate::{
    Backend, Error, VecSet,
    content::{RowSet, Sets, choose, write_array},
    format::IvfFiles,
};

/// The values in the sample that a sketcher learns from, which bounds its time and memory at any dimension.
const SAMPLE_VALUES: usize = 1 << 22;
/// Twice the principal components that a sketch can have, so that all of them can be learned.
const LEAST_SAMPLE: usize = 256;
/// More entries than this no longer improve the components.
const GREATEST_SAMPLE: usize = 8192;
/// Entries that are projected by one matrix product.
const PROJECTION_BATCH: usize = 256;
/// The usual rule for an IVF gives n entries 4√n cells.
const SET_CELLS_PER_ROOT: usize = 4;
/// Six blocks of sketches. Smaller cells spend more on being opened, and on padding, than they save.
const LEAST_SETS_PER_CELL: usize = 96;
/// Every vector meets every cell once, so more cells would slow the build more than they speed a search.
const MOST_VECTOR_CELLS: usize = 1024;

/// What an entry of the IVF stands for.
#[derive(Clone, Copy)]
pub(super) enum Entry {
    Set,
    Vector,
}

impl Entry {
    fn count(self, sets: &Sets) -> usize {
        match self {
            Self::Set => sets.len(),
            Self::Vector => sets.vector_count(),
        }
    }

    /// The vectors of the entry with this number.
    fn span(self, sets: &Sets, number: usize) -> Range<usize> {
        match self {
            Self::Set => sets.span(number as u32),
            Self::Vector => number..number + 1,
        }
    }

    /// The entries that the sketcher learns from.
    pub fn sample_len(self, sets: &Sets) -> usize {
        (SAMPLE_VALUES / sets.dim()).clamp(LEAST_SAMPLE, GREATEST_SAMPLE).min(self.count(sets))
    }

    pub fn cell_count(self, sets: &Sets) -> usize {
        match self {
            Self::Set => (SET_CELLS_PER_ROOT * sets.len().isqrt()).min(sets.len() / LEAST_SETS_PER_CELL),
            Self::Vector => sets.distinct_count().isqrt().min(MOST_VECTOR_CELLS),
        }
    }
}

pub(super) struct IvfBuilder {
    entry: Entry,
    sketcher: Sketcher,
    /// If the entries are shared vectors, those that are the first of their copies.
    firsts: Option<RowSet>,
    /// Holds the sketches until they are grouped, and is never committed.
    spool: FileWriter,
}

impl IvfBuilder {
    /// Learns the sketcher.
    pub fn start(
        transaction: &Transaction,
        sets: &Sets,
        quantizer: &Quantizer,
        entry: Entry,
        seed: u64,
    ) -> Result<Self, Error> {
        let sample = choose(entry.sample_len(sets), entry.count(sets), seed);
        let spans: Vec<_> = sample.into_iter().map(|number| entry.span(sets, number)).collect();
        let directions = pooled_directions(sets, quantizer, &spans)?;
        let sketcher = Sketcher::fit(VecSet::from_finite(&directions, sets.dim())?, &sizes(&spans))?;
        let firsts = sets.references().filter(|_| matches!(entry, Entry::Vector)).map(first_copies);
        Ok(Self { entry, sketcher, firsts, spool: transaction.new_file("spool")? })
    }

    /// The sketches of the entries of these sets, to [`push`](Self::push) in the order of the rows.
    pub fn sketch(&self, sets: &Sets, rows: Range<usize>, quantizer: &Quantizer) -> Result<Vec<u8>, Error> {
        let set_spans = rows.map(|row| sets.span(row as u32));
        let is_entry = |&vector: &usize| self.firsts.as_ref().is_none_or(|firsts| firsts.contains(vector as u32));
        let spans: Vec<_> = match self.entry {
            Entry::Set => set_spans.collect(),
            Entry::Vector => set_spans.flatten().filter(is_entry).map(|at| at..at + 1).collect(),
        };
        let mut sketches = Vec::new();
        for spans in spans.chunks(PROJECTION_BATCH) {
            let directions = pooled_directions(sets, quantizer, spans)?;
            self.sketcher.sketch(VecSet::from_finite(&directions, sets.dim())?, &sizes(spans), &mut sketches)?;
        }
        Ok(sketches)
    }

    pub fn push(&mut self, sketches: &[u8]) -> Result<(), Error> {
        Ok(self.spool.write_slice(sketches)?)
    }

    /// Groups the sketches into cells.
    pub fn finish(self, transaction: &Transaction, sets: &Sets) -> Result<(IvfFiles, Ivf), Error> {
        let rows = 0..sets.len() as u32;
        let (label, owners): (&str, Vec<u32>) = match self.entry {
            Entry::Set => ("set", rows.collect()),
            Entry::Vector if self.firsts.is_some() => ("vector", (0..sets.distinct_count() as u32).collect()),
            Entry::Vector => ("vector", rows.flat_map(|row| sets.span(row).map(move |_| row)).collect()),
        };
        let (_, sketches) = self.spool.finish()?;
        let cell_count = self.entry.cell_count(sets);
        let cells = Cells::build(Backend::active()?, &self.sketcher, sketches.as_ref(), &owners, cell_count)?;

        let mut file = transaction.new_file(&format!("{label}-cells"))?;
        file.write_slice(&cells)?;
        let (cells_file, cells) = file.finish()?;
        let (sketcher_file, _) = write_array(transaction, &format!("{label}-sketcher"), &self.sketcher.to_values())?;
        Ok((IvfFiles { sketcher: sketcher_file, cells: cells_file }, Ivf::new(self.sketcher, cells)))
    }
}

/// The distinct vectors first turn up in the order of their numbers.
fn first_copies(references: &[u32]) -> RowSet {
    let mut firsts = RowSet::none(references.len());
    let mut next = 0;
    for (vector, &reference) in (0..).zip(references) {
        if reference == next {
            firsts.insert(vector);
            next += 1;
        }
    }
    firsts
}

/// The pooled direction of each run of vectors, end to end.
fn pooled_directions(sets: &Sets, quantizer: &Quantizer, spans: &[Range<usize>]) -> Result<Vec<f32>, Error> {
    let mut directions = Vec::with_capacity(spans.len() * sets.dim());
    let mut buffer = Vec::new();
    for span in spans {
        directions.extend(quantizer.pooled_direction(sets.vectors(span.clone(), &mut buffer)?)?);
    }
    Ok(directions)
}

fn sizes(spans: &[Range<usize>]) -> Vec<usize> {
    spans.iter().map(Range::len).collect()
}
