//! Checking vectors, and streaming them to disk.

use flyset_store::{Array, Blob, FileId, FileWriter, Transaction};
use half::{f16, slice::HalfFloatSliceExt};

use super::{
    files::write_array,
    residuals::{Residuals, ResidualsWriter},
    sets::Sets,
};
use crate::{
    Error, Storage, VecSet,
    error::require_at_most,
    format::{CompactFiles, ResidualFiles, SetFiles},
    settings::Settings,
};

pub(crate) const MAX_DIMENSION: usize = 1 << 16;
const MAX_SET_LEN: usize = 1 << 24;
const MAX_SETS: usize = 4_000_000_000;
/// With compact storage, this keeps a vector of any dimension within the range of the codes.
const MAX_COMPACT_VALUE: f32 = 1e12;

pub(super) struct SetsWriter {
    file: FileWriter,
    /// The vectors from the first set on that float32 would round. Those in `file` join them at the end.
    f64_tail: Option<FileWriter>,
    /// In a merge of compact segments, this takes all vectors.
    residuals: Option<ResidualsWriter>,
    offsets: Vec<u64>,
    dim: Option<usize>,
    settings: Settings,
    normalized: Vec<f32>,
    halves: Vec<f16>,
}

impl SetsWriter {
    pub fn new(transaction: &Transaction, settings: &Settings, dim: Option<usize>) -> Result<Self, Error> {
        let file = transaction.new_file("vectors")?;
        Ok(Self {
            file,
            f64_tail: None,
            residuals: None,
            offsets: vec![0],
            dim,
            settings: *settings,
            normalized: Vec::new(),
            halves: Vec::new(),
        })
    }

    /// The first vectors, which have been `stored` before, are not normalised.
    pub fn add(&mut self, transaction: &Transaction, set: VecSet<'_>, id: &str, stored: usize) -> Result<(), Error> {
        if let Some(expected) = self.dim.filter(|&dim| dim != set.dim()) {
            return Err(Error::Dimension { expected, found: set.dim() });
        }
        require_at_most("the dimension", set.dim(), MAX_DIMENSION)?;
        require_at_most("the number of vectors in the set", set.len(), MAX_SET_LEN)?;
        require_at_most("the number of sets", self.offsets.len(), MAX_SETS)?;
        // A set from `from_finite` has not been looked at.
        let mut values = VecSet::new(set.values(), set.dim())?.values();
        self.settings.space().check(set)?;
        if self.settings.keeps_f64() && self.needs_f64(set) {
            self.write_f64(transaction, set)?;
            self.dim = Some(set.dim());
            return Ok(());
        }
        if self.settings.normalize {
            values.clone_into(&mut self.normalized);
            self.normalized.chunks_exact_mut(set.dim()).skip(stored).for_each(flyset_vecset::normalize);
            values = &self.normalized;
        }
        match self.settings.storage {
            Storage::F32 => self.file.write_slice(values)?,
            Storage::F16 => {
                require_half_range(values, set.dim(), id)?;
                self.halves.resize(values.len(), f16::ZERO);
                self.halves.convert_from_f32_slice(values);
                self.file.write_slice(&self.halves)?;
            }
            Storage::Int8 | Storage::FourBit | Storage::TwoBit => {
                require_compact_range(values, set.dim(), id, self.settings.storage)?;
                self.file.write_slice(values)?;
            }
        }
        self.dim = Some(set.dim());
        self.count(set.len());
        Ok(())
    }

    pub fn copy(&mut self, transaction: &Transaction, sets: &Sets, row: u32) -> Result<(), Error> {
        require_at_most("the number of sets", self.offsets.len(), MAX_SETS)?;
        if let Some(codes) = sets.codes() {
            let residuals = match &mut self.residuals {
                Some(residuals) => residuals,
                none => none.insert(ResidualsWriter::new(transaction, "vectors", codes.bits())?),
            };
            residuals.append(codes.slice(sets.span(row)))?;
        } else if sets.is_f64() || self.f64_tail.is_some() {
            let mut buffer = Vec::new();
            let set = sets.get(row, &mut buffer)?;
            if self.needs_f64(set) {
                return self.write_f64(transaction, set);
            }
            self.file.write_slice(set.values())?;
        } else {
            for run in sets.stored_runs(sets.span(row)) {
                self.file.write_slice(sets.bytes(run))?;
            }
        }
        self.count(sets.span(row).len());
        Ok(())
    }

    fn needs_f64(&self, set: VecSet<'_>) -> bool {
        let is_rounded =
            |exact: &[f64]| exact.iter().zip(set.values()).any(|(&exact, &value)| exact != f64::from(value));
        self.f64_tail.is_some() || set.f64_values().is_some_and(is_rounded)
    }

    fn write_f64(&mut self, transaction: &Transaction, set: VecSet<'_>) -> Result<(), Error> {
        let tail = match &mut self.f64_tail {
            Some(tail) => tail,
            none => none.insert(transaction.new_file("vectors")?),
        };
        tail.write_slice(&set.to_f64())?;
        self.count(set.len());
        Ok(())
    }

    pub fn dim(&self) -> Option<usize> {
        self.dim
    }

    pub fn value_count(&self) -> usize {
        self.offsets[self.offsets.len() - 1] as usize * self.dim.unwrap_or(0)
    }

    /// The vectors in the last set.
    pub fn last_len(&self) -> usize {
        self.offsets.last_chunk().map_or(0, |[start, end]| (end - start) as usize)
    }

    fn count(&mut self, vectors: usize) {
        self.offsets.push(self.offsets[self.offsets.len() - 1] + vectors as u64);
    }

    pub fn finish(self, transaction: &Transaction) -> Result<(SetFiles, Sets), Error> {
        if let Some(residuals) = self.residuals {
            let (files, residuals) = residuals.finish(transaction)?;
            return finish_compact(transaction, files, residuals, &self.offsets);
        }
        let float64 = self.f64_tail.is_some();
        let (vectors, values) = match self.f64_tail {
            Some(tail) => join_in_f64(transaction, self.file, tail)?,
            None => self.file.finish()?,
        };
        let (offsets, mapped) = write_array(transaction, "offsets", &self.offsets)?;
        let files = SetFiles { vectors, offsets, float64, compact: None, references: None };
        let sets = Sets::of_floats(&files, values, None, mapped, self.dim.ok_or(Error::NoSets)?, &self.settings)?;
        Ok((files, sets))
    }
}

pub(super) fn finish_compact(
    transaction: &Transaction,
    ResidualFiles { codebook, heads, levels }: ResidualFiles,
    residuals: Residuals,
    offsets: &[u64],
) -> Result<(SetFiles, Sets), Error> {
    let (offsets, mapped) = write_array(transaction, "offsets", offsets)?;
    let compact = Some(CompactFiles { codebook, heads });
    let files = SetFiles { vectors: levels, offsets, float64: false, compact, references: None };
    Ok((files, Sets::of_residuals(residuals, mapped)?))
}

/// One file of the float32 values of `head`, widened, and then those of `tail`.
fn join_in_f64(transaction: &Transaction, head: FileWriter, tail: FileWriter) -> Result<(FileId, Blob), Error> {
    /// The values that are widened at a time.
    const STEP: usize = 1 << 16;
    let head: Array<f32> = head.finish()?.1.cast()?;
    if head.is_empty() {
        return Ok(tail.finish()?);
    }
    let mut whole = transaction.new_file("vectors")?;
    for values in head.chunks(STEP) {
        whole.write_slice(&values.iter().map(|&value| f64::from(value)).collect::<Vec<_>>())?;
    }
    whole.write_slice(tail.finish()?.1.as_ref())?;
    Ok(whole.finish()?)
}

/// A vector is refused if a value would overflow, or if all are so small that they would lose most of their digits.
fn require_half_range(values: &[f32], dim: usize, id: &str) -> Result<(), Error> {
    for (vector, values) in values.chunks_exact(dim).enumerate() {
        let value = largest(values);
        if f16::from_f32(value).is_infinite() || (value > 0.0 && value < f16::MIN_POSITIVE.to_f32()) {
            return Err(Error::HalfRange { id: id.to_owned(), vector, value });
        }
    }
    Ok(())
}

fn require_compact_range(values: &[f32], dim: usize, id: &str, storage: Storage) -> Result<(), Error> {
    match values.chunks_exact(dim).map(largest).enumerate().find(|&(_, value)| value > MAX_COMPACT_VALUE) {
        Some((vector, value)) => Err(Error::CompactRange { id: id.to_owned(), vector, value, storage: storage.name() }),
        None => Ok(()),
    }
}

/// The greatest absolute value. The bits of positive floats are ordered as they are, and an integer maximum vectorises.
fn largest(values: &[f32]) -> f32 {
    f32::from_bits(values.iter().map(|value| value.abs().to_bits()).max().unwrap_or(0))
}
