//! The vertices of one geometry, and its parts.

use flyset_vecset::PartKind;

use crate::{Flaw, parts::Part, places::dropped_heights};

/// What becomes of a geometry's z. It is for flyset's front ends, and is unstable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heights {
    /// It is a third coordinate.
    Keep,
    /// It is left out, as for places on the globe.
    Drop,
}

pub(in crate::table) struct Vertices {
    pub values: Vec<f64>,
    pub dim: usize,
    pub parts: Vec<Part>,
    heights: Heights,
    /// Whether any geometry so far lost a height.
    has_dropped_z: bool,
}

impl Vertices {
    pub fn new(heights: Heights) -> Self {
        Self { values: Vec::new(), dim: 0, parts: Vec::new(), heights, has_dropped_z: false }
    }

    /// Of all geometries so far.
    pub fn warning(&self) -> Option<String> {
        self.has_dropped_z.then(dropped_heights)
    }

    pub fn clear(&mut self) {
        self.values.clear();
        self.dim = 0;
        self.parts.clear();
    }

    /// Takes x, y and any z. What follows those is a measure or a time.
    pub fn push(&mut self, position: &[f64]) -> Result<(), Flaw> {
        if position.len() < 2 {
            return Err(Flaw::geometry("a position needs at least two numbers"));
        }
        let has_z = position.len() > 2;
        self.has_dropped_z |= has_z && self.heights == Heights::Drop;
        let dim = if has_z && self.heights == Heights::Keep { 3 } else { 2 };
        if !self.values.is_empty() && dim != self.dim {
            return Err(Flaw::Ragged { found: dim, expected: self.dim });
        }
        self.dim = dim;
        self.values.extend([position[0], position[1]]);
        if dim == 3 {
            self.values.push(position[2]);
        }
        Ok(())
    }

    /// Takes the ring with this number in its polygon.
    pub fn ring(&mut self, number: usize, push_all: impl FnOnce(&mut Self) -> Result<(), Flaw>) -> Result<(), Flaw> {
        self.part(if number == 0 { PartKind::Ring } else { PartKind::Hole }, push_all)
    }

    /// Takes a part from `push_all`. An empty one is left out.
    pub fn part(&mut self, kind: PartKind, push_all: impl FnOnce(&mut Self) -> Result<(), Flaw>) -> Result<(), Flaw> {
        let start = self.values.len();
        push_all(self)?;
        let part = &self.values[start..];
        if part.is_empty() {
            return Ok(());
        }
        // The vertex that closes a ring would count twice in a mean.
        if kind.is_closed() && part.len() > self.dim && part.ends_with(&part[..self.dim]) {
            self.values.truncate(self.values.len() - self.dim);
        }
        let vertices = (self.values.len() - start) / self.dim;
        let vertices = u32::try_from(vertices).map_err(|_| Flaw::geometry("a part has too many vertices"))?;
        self.parts.push(Part::new(vertices, kind));
        Ok(())
    }
}
