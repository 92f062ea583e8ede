//! Finding the sets that hold a given vector.

use xxhash_rust::xxh3::xxh3_64;
use zerocopy::IntoBytes;

use super::sets::Sets;
use crate::{Error, VecSet};

/// The hash of each vector of each set, with that set's row, ascending.
pub(crate) struct Holders(Vec<(u32, u32)>);

impl Holders {
    /// It uses no other thread, since those may be waiting for it.
    pub fn new(sets: &Sets) -> Self {
        let mut buffer = Vec::new();
        // Of the distinct vectors, which first turn up in their order.
        let mut hashes = Vec::with_capacity(sets.distinct_count());
        let mut entries = Vec::with_capacity(sets.vector_count());
        for row in 0..sets.len() as u32 {
            for vector in sets.span(row) {
                let distinct = sets.references().map_or(vector, |references| references[vector] as usize);
                if distinct == hashes.len() {
                    hashes.push(sets.vectors(vector..vector + 1, &mut buffer).map_or(0, |it| hash(it.values())));
                }
                entries.extend(hashes.get(distinct).map(|&hash| (hash, row)));
            }
        }
        entries.sort_unstable();
        entries.dedup();
        Self(entries)
    }

    /// The rows of the sets that have a vector of `query`, ascending.
    pub fn of(&self, sets: &Sets, query: VecSet<'_>) -> Result<Vec<u32>, Error> {
        let mut rows = Vec::new();
        let mut buffer = Vec::new();
        for position in 0..query.len() {
            let wanted = hash(query.vector(position));
            let start = self.0.partition_point(|&(hash, _)| hash < wanted);
            for &(_, row) in self.0[start..].iter().take_while(|&&(hash, _)| hash == wanted) {
                for vector in sets.span(row).filter(|&vector| sets.may_start_with(vector, query.vector(position)[0])) {
                    if is_same(query, position, sets.vectors(vector..vector + 1, &mut buffer)?) {
                        rows.push(row);
                        break;
                    }
                }
            }
        }
        rows.sort_unstable();
        rows.dedup();
        Ok(rows)
    }
}

fn hash(vector: &[f32]) -> u32 {
    // Minus zero equals zero, and has other bits.
    let has_minus_zero = vector.iter().fold(false, |found, value| found | (value.to_bits() == (-0.0_f32).to_bits()));
    if has_minus_zero {
        return xxh3_64(vector.iter().map(|value| value + 0.0).collect::<Vec<_>>().as_bytes()) as u32;
    }
    xxh3_64(vector.as_bytes()) as u32
}

/// In float64 if both have that.
fn is_same(query: VecSet<'_>, position: usize, stored: VecSet<'_>) -> bool {
    match query.f64_values().zip(stored.f64_values()) {
        Some((exact, stored)) => exact[position * query.dim()..][..query.dim()] == *stored,
        None => query.vector(position) == stored.values(),
    }
}
