//! A set's values on their way from a file: as float32, and in low dimensions as float64 too.

use flyset_vecset::{Error, MAX_F64_DIMENSION, VecSet};

use crate::Flaw;

/// Whether vectors of this dimension keep their float64 values.
pub(crate) fn keeps_f64(dim: usize) -> bool {
    (1..=MAX_F64_DIMENSION).contains(&dim)
}

/// The values of a row as a set, if there are any and all are finite.
pub(crate) fn checked_set(values: &[f32], dim: usize) -> Result<VecSet<'_>, Flaw> {
    VecSet::new(values, dim).map_err(|error| match error {
        Error::NotFinite { coordinate, value, .. } => Flaw::NotFinite { coordinate, value },
        _ => Flaw::Empty,
    })
}

/// Values as a reader has them.
#[derive(Clone, Copy)]
pub(crate) enum Values<'a> {
    F32(&'a [f32]),
    F64(&'a [f64]),
}

/// Values in both widths.
#[derive(Default)]
pub(crate) struct Buffer {
    pub rounded: Vec<f32>,
    /// Empty in high dimensions.
    pub exact: Vec<f64>,
}

impl Buffer {
    /// Fills `rounded` from `exact`.
    pub fn round(&mut self) {
        self.rounded.clear();
        self.rounded.extend(self.exact.iter().map(|&value| value as f32));
    }

    /// The values of `span` as a set, which has been checked.
    pub fn set(&self, span: std::ops::Range<usize>, dim: usize) -> Result<VecSet<'_>, Error> {
        let set = VecSet::from_finite(&self.rounded[span.clone()], dim)?;
        if keeps_f64(dim) { set.with_f64(&self.exact[span]) } else { Ok(set) }
    }

    /// Takes `values`, and gives them as float32. Those of an embedding that already are float32 are not copied.
    pub fn load<'a>(&'a mut self, values: Values<'a>, dim: usize) -> &'a [f32] {
        self.exact.clear();
        match values {
            Values::F32(values) => {
                if keeps_f64(dim) {
                    self.exact.extend(values.iter().map(|&value| f64::from(value)));
                }
                values
            }
            Values::F64(values) => {
                if keeps_f64(dim) {
                    self.exact.extend_from_slice(values);
                }
                self.rounded.clear();
                self.rounded.extend(values.iter().map(|&value| value as f32));
                &self.rounded
            }
        }
    }
}
