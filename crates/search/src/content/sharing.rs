//! Storing a vector once that is in several sets, as a paper is in the set of each of its authors.

use flyset_store::Transaction;
use hashbrown::{HashTable, hash_table::Entry};
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::{files::write_array, sets::Sets, whole::Content};
use crate::{
    Error, Stage,
    format::{ContentFiles, SetFiles},
    progress::Reporter,
    settings::Settings,
};

/// Shared vectors must be gathered before a set is measured, so they pay only if at most this share is distinct.
const GREATEST_DISTINCT_SHARE: f64 = 0.5;
/// A shorter vector is hardly longer than a reference to it, and far slower to gather than to read in order.
const LEAST_VECTOR_BYTES: usize = 128;
/// A smaller file is not worth another one.
const LEAST_BYTES: usize = 1 << 20;
/// The distinct vectors are first counted among about so many, which gives their number to a few percent.
const SAMPLE: usize = 1 << 14;
/// The vectors between two reports of progress.
const VECTORS_PER_STEP: usize = 1 << 16;

impl Content {
    /// New content with each distinct vector stored once, if that pays. Its first file of vectors is then never committed.
    pub fn shared(
        self,
        transaction: &Transaction,
        settings: &Settings,
        reporter: &mut Reporter<'_>,
    ) -> Result<Self, Error> {
        let sets = &self.sets;
        let vector_bytes = sets.vector_bytes(0).len();
        let count = sets.vector_count();
        let is_large = vector_bytes >= LEAST_VECTOR_BYTES && count * vector_bytes >= LEAST_BYTES;
        let can_share = sets.codes().is_none() && u32::try_from(count).is_ok();
        if !is_large || !can_share || estimate_distinct(sets) as f64 > GREATEST_DISTINCT_SHARE * count as f64 {
            return Ok(self);
        }

        let mut file = transaction.new_file("vectors")?;
        // For each distinct vector, where it first is.
        let mut firsts = HashTable::<u32>::new();
        let mut references: Vec<u32> = Vec::with_capacity(count);
        for vector in 0..count {
            if vector % VECTORS_PER_STEP == 0 {
                reporter.report(Stage::Merging, vector, count)?;
            }
            let bytes = sets.vector_bytes(vector);
            let bytes_of = |first: &u32| sets.vector_bytes(*first as usize);
            let next_reference = firsts.len() as u32;
            match firsts.entry(xxh3_64(bytes), |first| bytes_of(first) == bytes, |first| xxh3_64(bytes_of(first))) {
                Entry::Occupied(first) => references.push(references[*first.get() as usize]),
                Entry::Vacant(place) => {
                    place.insert(vector as u32);
                    references.push(next_reference);
                    file.write_slice(bytes)?;
                }
            }
        }

        let (vectors, values) = file.finish()?;
        let (references_file, references) = write_array(transaction, "references", &references)?;
        let (offsets_file, offsets) = write_array(transaction, "offsets", sets.offsets())?;
        let files = SetFiles { vectors, offsets: offsets_file, references: Some(references_file), ..self.files.sets };
        let sets = Sets::of_floats(&files, values, Some(references), offsets, sets.dim(), settings)?;
        Ok(Self { sets, files: ContentFiles { sets: files, ..self.files }, ..self })
    }
}

/// It samples by hash, so that the copies of a vector are all in the sample or all outside it.
fn estimate_distinct(sets: &Sets) -> usize {
    let step = sets.vector_count().div_ceil(SAMPLE);
    let hashes = (0..sets.vector_count()).into_par_iter().map(|vector| xxh3_64(sets.vector_bytes(vector)));
    let mut sample: Vec<u64> = hashes.filter(|hash| hash % step as u64 == 0).collect();
    sample.sort_unstable();
    sample.dedup();
    sample.len() * step
}
