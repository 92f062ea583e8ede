//! The vectors themselves, from which every reported distance is computed.

use std::ops::Range;

use flyset_hausdorff::Space;
use flyset_residual::Codes;
use flyset_store::{Array, Blob, Snapshot};
use half::{f16, slice::HalfFloatSliceExt};
use zerocopy::IntoBytes;

use super::{offsets::Offsets, residuals::Residuals, sample::choose};
use crate::{
    Error, Storage, VecSet,
    error::require_len,
    format::{ResidualFiles, Schema, SetFiles},
    settings::Settings,
};

/// The most values in a sample, which is held in memory.
const SAMPLE_VALUES: usize = 1 << 26;
/// The bytes of a set that are asked for ahead of time: as far as the float kernel itself reads ahead.
const PREFETCHED_BYTES: usize = 3072;
/// The same in shared vectors, which lie apart.
const PREFETCHED_RUNS: usize = 2;

pub(crate) struct Sets {
    values: Values,
    /// If `values` has each distinct vector once, the number there of each vector of each set.
    references: Option<Array<u32>>,
    offsets: Offsets,
    dim: usize,
    vectors: usize,
    /// Those in `values`.
    stored_vectors: usize,
    space: Space,
}

enum Values {
    Single(Array<f32>),
    Half(Array<f16>),
    Double(Array<f64>),
    Compact(Box<Residuals>),
}

impl Sets {
    pub fn open(snapshot: &Snapshot, files: &SetFiles, schema: &Schema) -> Result<Self, Error> {
        let offsets = snapshot.blob(&files.offsets)?.cast()?;
        let Schema { dimension, settings, .. } = schema;
        let vectors = snapshot.blob(&files.vectors)?;
        let references = files.references.as_ref().map(|file| snapshot.blob(file)?.cast()).transpose()?;
        match (&files.compact, settings.storage.residual_bits()) {
            (None, None) => Self::of_floats(files, vectors, references, offsets, *dimension, settings),
            (Some(compact), Some(bits)) => {
                let files = ResidualFiles {
                    codebook: compact.codebook.clone(),
                    heads: compact.heads.clone(),
                    levels: files.vectors.clone(),
                };
                Self::of_residuals(Residuals::open(snapshot, &files, *dimension, bits)?, offsets)
            }
            _ => Err(Error::damaged(vectors.path(), "it does not have the index's storage")),
        }
    }

    pub(super) fn of_residuals(residuals: Residuals, offsets: Array<u64>) -> Result<Self, Error> {
        let codes = residuals.codes();
        let dim = codes.codebook().dim();
        let vectors = codes.heads().len();
        let values = Values::Compact(Box::new(residuals));
        let offsets = Offsets::new(offsets, vectors)?;
        Ok(Self { values, references: None, offsets, dim, vectors, stored_vectors: vectors, space: Space::Flat })
    }

    /// Vectors that are to be stored compactly are float32 until they are compressed.
    pub(super) fn of_floats(
        files: &SetFiles,
        file: Blob,
        references: Option<Array<u32>>,
        offsets: Array<u64>,
        dim: usize,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let (values, value_size) = match settings.storage {
            _ if files.float64 => (Values::Double(file.clone().cast()?), size_of::<f64>()),
            Storage::F16 => (Values::Half(file.clone().cast()?), size_of::<f16>()),
            _ => (Values::Single(file.clone().cast()?), size_of::<f32>()),
        };
        let len = file.as_ref().len() / value_size;
        let vectors = len.checked_div(dim).filter(|&vectors| vectors > 0);
        require_len(file.path(), len, vectors.map(|vectors| vectors * dim))?;
        let stored_vectors = vectors.unwrap_or(0);
        let vectors = references.as_ref().map_or(stored_vectors, |references| references.len());
        let offsets = Offsets::new(offsets, vectors)?;
        Ok(Self { values, references, offsets, dim, vectors, stored_vectors, space: settings.space() })
    }

    pub fn len(&self) -> usize {
        self.offsets.len()
    }

    pub fn dim(&self) -> usize {
        self.dim
    }

    pub fn space(&self) -> Space {
        self.space
    }

    pub fn is_f64(&self) -> bool {
        matches!(self.values, Values::Double(_))
    }

    /// All vectors end to end, if that is how they are stored, in float32.
    pub fn plain_values(&self) -> Option<&[f32]> {
        match &self.values {
            Values::Single(values) if self.references.is_none() => Some(values),
            _ => None,
        }
    }

    /// With compact storage, the vectors as they are stored.
    pub fn codes(&self) -> Option<Codes<'_>> {
        match &self.values {
            Values::Compact(residuals) => Some(residuals.codes()),
            _ => None,
        }
    }

    pub(super) fn offsets(&self) -> &[u64] {
        self.offsets.all()
    }

    pub fn vector_count(&self) -> usize {
        self.vectors
    }

    /// The coordinates in all its vectors together.
    pub fn value_count(&self) -> usize {
        self.vectors * self.dim
    }

    /// The numbers of a set's vectors.
    #[inline]
    pub fn span(&self, row: u32) -> Range<usize> {
        self.offsets.run(row)
    }

    /// The number of vectors in these sets.
    pub fn count_in(&self, rows: &[u32]) -> usize {
        rows.iter().map(|&row| self.span(row).len()).sum()
    }

    /// Cuts `rows` into runs of about this many vectors. Each has one set at least.
    pub fn runs(&self, rows: Range<usize>, vectors: usize) -> Vec<Range<usize>> {
        let mut runs = Vec::new();
        let mut start = rows.start;
        for row in rows.clone() {
            let taken = self.span(row as u32).end - self.span(start as u32).start;
            if taken >= vectors || row + 1 == rows.end {
                runs.push(start..row + 1);
                start = row + 1;
            }
        }
        runs
    }

    pub fn bytes_in(&self, rows: impl Iterator<Item = u32>) -> usize {
        rows.map(|row| self.span(row).len()).sum::<usize>() * self.vector_bytes(0).len()
    }

    /// If vectors are shared, the number of each among the distinct ones. Those first turn up in ascending order.
    pub fn references(&self) -> Option<&[u32]> {
        self.references.as_deref()
    }

    /// The vectors that are stored, which are fewer than those in the sets if they are shared.
    pub fn distinct_count(&self) -> usize {
        self.stored_vectors
    }

    /// Where these vectors are stored: in one run, or if they are shared, each by itself.
    #[inline]
    pub(super) fn stored_runs(&self, vectors: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let references = self.references().map(|references| &references[vectors.clone()]);
        let shared = references.unwrap_or_default().iter().map(|&reference| {
            // A damaged file may have any reference.
            let stored = (reference as usize).min(self.stored_vectors - 1);
            stored..stored + 1
        });
        references.is_none().then_some(vectors).into_iter().chain(shared)
    }

    /// One vector as it is stored, or the levels of its residual.
    #[inline]
    pub fn vector_bytes(&self, vector: usize) -> &[u8] {
        self.stored_runs(vector..vector + 1).next().map_or(&[], |run| self.bytes(run))
    }

    /// A quick test, which is false only if that vector starts with another value.
    pub(super) fn may_start_with(&self, vector: usize, value: f32) -> bool {
        let Values::Single(values) = &self.values else { return true };
        self.stored_runs(vector..vector + 1).any(|run| values[run.start * self.dim] == value)
    }

    /// A run of stored vectors, as they are stored.
    #[inline]
    pub(super) fn bytes(&self, vectors: Range<usize>) -> &[u8] {
        let span = vectors.start * self.dim..vectors.end * self.dim;
        match &self.values {
            Values::Single(values) => values[span].as_bytes(),
            Values::Half(values) => values[span].as_bytes(),
            Values::Double(values) => values[span].as_bytes(),
            Values::Compact(residuals) => residuals.codes().slice(vectors).levels(),
        }
    }

    /// Vectors that are not stored as float32, or not side by side, are copied into `buffer`.
    #[inline]
    pub fn get<'a>(&'a self, row: u32, buffer: &'a mut Vec<f32>) -> Result<VecSet<'a>, Error> {
        self.vectors(self.span(row), buffer)
    }

    #[inline]
    pub fn vectors<'a>(&'a self, vectors: Range<usize>, buffer: &'a mut Vec<f32>) -> Result<VecSet<'a>, Error> {
        if self.references.is_some() {
            self.gather(vectors, buffer);
            return Ok(VecSet::from_finite(buffer, self.dim)?);
        }
        let span = vectors.start * self.dim..vectors.end * self.dim;
        let values = match &self.values {
            Values::Single(values) => &values[span],
            Values::Half(values) => {
                buffer.resize(buffer.len().max(span.len()), 0.0);
                values[span.clone()].convert_to_f32_slice(&mut buffer[..span.len()]);
                &buffer[..span.len()]
            }
            Values::Double(values) => {
                let exact = &values[span];
                buffer.clear();
                buffer.extend(exact.iter().map(|&value| value as f32));
                return Ok(VecSet::from_finite(buffer, self.dim)?.with_f64(exact)?);
            }
            Values::Compact(residuals) => {
                buffer.clear();
                residuals.codes().slice(vectors).decode(buffer);
                buffer
            }
        };
        Ok(VecSet::from_finite(values, self.dim)?)
    }

    /// Only floats of many dimensions are shared.
    fn gather(&self, vectors: Range<usize>, buffer: &mut Vec<f32>) {
        buffer.clear();
        for run in self.stored_runs(vectors) {
            let span = run.start * self.dim..run.end * self.dim;
            match &self.values {
                Values::Single(values) => buffer.extend_from_slice(&values[span]),
                Values::Half(values) => {
                    let start = buffer.len();
                    buffer.resize(start + span.len(), 0.0);
                    values[span].convert_to_f32_slice(&mut buffer[start..]);
                }
                Values::Double(_) | Values::Compact(_) => {}
            }
        }
    }

    /// The values of these points in float64. Those that are not stored so are converted into `buffer`.
    #[inline]
    pub fn coordinates<'a>(&'a self, vectors: Range<usize>, buffer: &'a mut Vec<f64>) -> &'a [f64] {
        let span = vectors.start * self.dim..vectors.end * self.dim;
        buffer.clear();
        match &self.values {
            Values::Single(values) => buffer.extend(values[span].iter().map(|&value| f64::from(value))),
            Values::Half(values) => buffer.extend(values[span].iter().map(|value| value.to_f64())),
            Values::Double(values) => return &values[span],
            Values::Compact(residuals) => {
                let mut decoded = Vec::new();
                residuals.codes().slice(vectors).decode(&mut decoded);
                buffer.extend(decoded.into_iter().map(f64::from));
            }
        }
        buffer
    }

    /// Starts to load a set's first vectors. From there on the kernel reads ahead by itself.
    #[inline]
    pub fn prefetch(&self, row: u32) {
        for bytes in self.stored_runs(self.span(row)).take(PREFETCHED_RUNS).map(|run| self.bytes(run)) {
            flyset_simd::prefetch(&bytes[..bytes.len().min(PREFETCHED_BYTES)]);
        }
    }

    #[inline]
    pub fn prefetch_span(&self, row: u32) {
        self.offsets.prefetch(row);
    }

    /// Up to `count` vectors, chosen evenly at random, end to end.
    pub fn sample(&self, count: usize, seed: u64) -> Result<Vec<f32>, Error> {
        let count = count.min(SAMPLE_VALUES / self.dim).min(self.vector_count());
        let mut values = Vec::with_capacity(count * self.dim);
        let mut buffer = Vec::new();
        for vector in choose(count, self.vector_count(), seed) {
            values.extend_from_slice(self.vectors(vector..vector + 1, &mut buffer)?.values());
        }
        Ok(values)
    }
}
