//! Flat features of which some carry a z of 0, as programs for drawing write them.

/// The coordinates of a vertex without a z, and with one.
pub(super) const FLAT: usize = 2;
pub(super) const RAISED: usize = 3;

/// What the features so far have had.
#[derive(Clone, Copy, Default)]
pub(super) struct SeenHeights {
    has_flat: bool,
    has_zero: bool,
    has_height: bool,
}

impl SeenHeights {
    /// Gives the vertices of a feature the `expected` dimension, if only a z of 0 makes the difference.
    pub fn fit(&mut self, values: &mut Vec<f64>, dim: &mut usize, expected: Option<usize>) {
        let has_height = *dim == RAISED && values.iter().skip(FLAT).step_by(RAISED).any(|&z| z != 0.0);
        match (*dim, expected) {
            (RAISED, Some(FLAT)) if !has_height => {
                drop_z(values);
                self.has_zero = true;
                *dim = FLAT;
            }
            (FLAT, Some(RAISED)) if self.has_zero && !self.has_height => {
                *values = values.chunks(FLAT).flat_map(|vertex| [vertex[0], vertex[1], 0.0]).collect();
                self.has_flat = true;
                *dim = RAISED;
            }
            (FLAT, None | Some(FLAT)) => self.has_flat = true,
            (RAISED, None | Some(RAISED)) if has_height => self.has_height = true,
            (RAISED, None | Some(RAISED)) => self.has_zero = true,
            _ => {}
        }
    }

    /// Whether some had no z, and others one.
    pub fn are_mixed(self) -> bool {
        self.has_flat && self.has_zero
    }

    pub fn has_height(self) -> bool {
        self.has_height
    }
}

pub(super) fn drop_z(values: &mut Vec<f64>) {
    *values = values.chunks(RAISED).flat_map(|vertex| [vertex[0], vertex[1]]).collect();
}
