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

pub(crate) struct Sets {
    values: Values,
    offsets: Offsets,
    dim: usize,
    vectors: usize,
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
        match (&files.compact, settings.storage.residual_bits()) {
            (None, None) => Self::of_floats(files, vectors, offsets, *dimension, settings),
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
        Ok(Self { offsets: Offsets::new(offsets, vectors)?, values, dim, vectors, space: Space::Flat })
    }

    /// Vectors that are to be stored compactly are float32 until they are compressed.
    pub(super) fn of_floats(
        files: &SetFiles,
        file: Blob,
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
        let vectors = vectors.unwrap_or(0);
        Ok(Self { offsets: Offsets::new(offsets, vectors)?, values, dim, vectors, space: settings.space() })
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
        rows.map(|row| self.bytes(self.span(row)).len()).sum()
    }

    /// These vectors as they are stored, or the levels of their residuals.
    #[inline]
    pub fn bytes(&self, vectors: Range<usize>) -> &[u8] {
        let span = vectors.start * self.dim..vectors.end * self.dim;
        match &self.values {
            Values::Single(values) => values[span].as_bytes(),
            Values::Half(values) => values[span].as_bytes(),
            Values::Double(values) => values[span].as_bytes(),
            Values::Compact(residuals) => residuals.codes().slice(vectors).levels(),
        }
    }

    /// Vectors that are not stored as float32 are converted into `buffer`.
    #[inline]
    pub fn get<'a>(&'a self, row: u32, buffer: &'a mut Vec<f32>) -> Result<VecSet<'a>, Error> {
        self.vectors(self.span(row), buffer)
    }

    #[inline]
    pub fn vectors<'a>(&'a self, vectors: Range<usize>, buffer: &'a mut Vec<f32>) -> Result<VecSet<'a>, Error> {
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

    /// The values of these vectors in float64. Those that are not stored so are converted into `buffer`.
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
        let bytes = self.bytes(self.span(row));
        flyset_simd::prefetch(&bytes[..bytes.len().min(PREFETCHED_BYTES)]);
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
