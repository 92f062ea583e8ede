use flyset_simd::{Backend, lanes::dispatch};

use crate::{
    edges::Edges,
    error::{Error, whole_rows},
    kernel::Excess,
    landmarks::Landmarks,
    parts::split,
    tree::{LEAF, Leaf, Node},
    window::{ROUNDING, Window},
};

/// The parts of a query. Each costs a pass over the codes of a leaf.
const PARTS: usize = 4;

/// Bounds the mean distance from the points of a query to their nearest in a set. Unstable: for flyset's own crates.
///
/// A point q is at least min φ(S) − φ(q) from S. So a part of the query is on average at least as far as the set's feature
/// is above the mean of φ over that part, and each part has the landmark that suits it.
#[derive(Clone, Debug)]
pub struct MeanWindow {
    /// Each with its share of the points.
    parts: Vec<(f64, Window)>,
}

impl MeanWindow {
    /// Prepares the query whose points, of `dim` coordinates, lie end to end in `points`.
    pub fn new(landmarks: &Landmarks, points: &[f64], dim: usize) -> Result<Self, Error> {
        let count = whole_rows(points, dim)?;
        let mut points: Vec<&[f64]> = points.chunks_exact(dim).collect();
        let mut parts = Vec::new();
        split(&mut points, PARTS, &mut parts);
        let window_of =
            |part: &[&[f64]]| Ok((part.len() as f64 / count as f64, landmarks.mean_window(&part.concat())?));
        Ok(Self { parts: parts.into_iter().filter(|part| !part.is_empty()).map(window_of).collect::<Result<_, _>>()? })
    }

    /// Makes it hold for the distances to the sets' edges.
    pub fn allow_for(&mut self, edges: Edges, landmarks: &Landmarks) {
        self.parts.iter_mut().for_each(|(_, window)| landmarks.allow_for(edges, window));
    }

    /// A lower bound for every set under `node`.
    pub fn bound(&self, node: Node<'_>) -> f64 {
        self.parts.iter().map(|(share, window)| share * window.bound(node)).sum()
    }

    /// A lower bound for each set of `leaf`.
    #[inline]
    pub fn bounds(&self, backend: Backend, leaf: &Leaf<'_>) -> [f64; LEAF] {
        let step = leaf.node.step();
        let mut bounds = [0.0; LEAF];
        for (share, Window { floors, ceilings }) in &self.parts {
            let excess = dispatch(backend, Excess { leaf, step, floors, ceilings });
            let weight = share * step * (1.0 - ROUNDING);
            bounds.iter_mut().zip(excess).for_each(|(bound, steps)| *bound += weight * f64::from(steps));
        }
        bounds
    }

    /// Calls `each` with the number and the lower bound of every set of `leaf` that may be within `limit`.
    pub fn survivors(&self, backend: Backend, leaf: &Leaf<'_>, limit: f64, mut each: impl FnMut(u32, f64)) {
        let bounds = self.bounds(backend, leaf);
        for (&row, bound) in leaf.rows().iter().zip(bounds).filter(|&(_, bound)| bound <= limit) {
            each(row, bound.max(leaf.bound()));
        }
    }
}
