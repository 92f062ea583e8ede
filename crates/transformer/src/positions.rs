//! The ways in which attention is told where tokens are.

use std::sync::Arc;

/// What is added to a score outside the window. It is finite, so that a row with no key inside still has a softmax.
const OUT_OF_REACH: f32 = -1e30;
/// MPNet's buckets: half for each direction, of which the first half are exact and the rest reach up to this distance.
pub(crate) const BUCKETS: usize = 32;
const FARTHEST_BUCKET: f32 = 128.0;

#[derive(Clone)]
pub(crate) enum Positions {
    /// They are in the embeddings already.
    Absolute,
    /// MPNet: a bias for each bucket of offsets, and in it for each head.
    Relative(Arc<[f32]>),
    /// ModernBERT: queries and keys are rotated by their positions. A token may see only so far to each side.
    Rotary { base: f32, reach: Option<usize> },
}

impl Positions {
    /// Rotates the queries and keys of one sequence, in which each token has its queries, keys and values in turn.
    pub fn rotate(&self, projected: &mut [f32], dim: usize, head_dim: usize) {
        let Self::Rotary { base, .. } = *self else { return };
        let half = head_dim / 2;
        let frequencies: Vec<f32> = (0..half).map(|at| base.powf(at as f32 / half as f32).recip()).collect();
        for (position, token) in projected.chunks_exact_mut(3 * dim).enumerate() {
            let turns: Vec<_> = frequencies.iter().map(|frequency| (position as f32 * frequency).sin_cos()).collect();
            for head in token[..2 * dim].chunks_exact_mut(head_dim) {
                let (xs, ys) = head.split_at_mut(half);
                for ((x, y), (sin, cos)) in xs.iter_mut().zip(ys).zip(&turns) {
                    (*x, *y) = (*x * cos - *y * sin, *y * cos + *x * sin);
                }
            }
        }
    }

    /// What one head adds to a score, for each offset from a query to a key, from `1 - len` up. It is empty for nothing.
    pub fn biases(&self, head: usize, len: usize) -> Vec<f32> {
        let offsets = 1 - len as isize..len as isize;
        match self {
            Self::Relative(table) => {
                offsets.map(|offset| table[bucket(offset) * table.len() / BUCKETS + head]).collect()
            }
            Self::Rotary { reach: Some(reach), .. } => {
                offsets.map(|offset| if offset.unsigned_abs() > *reach { OUT_OF_REACH } else { 0.0 }).collect()
            }
            Self::Absolute | Self::Rotary { .. } => Vec::new(),
        }
    }
}

fn bucket(offset: isize) -> usize {
    let (each_way, exact) = (BUCKETS / 2, BUCKETS / 4);
    let distance = offset.unsigned_abs();
    let share = (distance as f32 / exact as f32).ln() / (FARTHEST_BUCKET / exact as f32).ln();
    let own = if distance < exact { distance } else { (exact + (share * exact as f32) as usize).min(each_way - 1) };
    if offset > 0 { each_way + own } else { own }
}
