//! Finding the sets that hold a given vector.

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;
use zerocopy::IntoBytes;

use super::sets::Sets;
use crate::{Error, VecSet};

/// The hash of each vector of each set, with that set's row, ascending.
pub(crate) struct Holders(Vec<(u32, u32)>);

impl Holders {
    pub fn new(sets: &Sets) -> Result<Self, Error> {
        let hash_stored =
            |buffer: &mut Vec<f32>, vector: usize| Ok(hash(sets.vectors(vector..vector + 1, buffer)?.values()));
        // A shared vector is hashed where it first turns up.
        let mut firsts = Vec::new();
        for vector in 0..sets.vector_count() {
            if sets.references().is_none_or(|references| references[vector] as usize == firsts.len()) {
                firsts.push(vector);
            }
        }
        let hashes: Vec<u32> = firsts.into_par_iter().map_init(Vec::new, hash_stored).collect::<Result<_, Error>>()?;
        let mut entries = Vec::with_capacity(sets.vector_count());
        for row in 0..sets.len() as u32 {
            let distinct = sets.span(row).map(|vector| sets.references().map_or(vector, |all| all[vector] as usize));
            entries.extend(distinct.filter_map(|number| Some((*hashes.get(number)?, row))));
        }
        entries.par_sort_unstable();
        entries.dedup();
        Ok(Self(entries))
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
