//! The sets that each distinct vector is in, for a segment whose vectors are shared.

use flyset_store::{Array, Snapshot, Transaction};

use crate::{
    Error,
    content::{Sets, write_array},
    format::OwnerFiles,
};

pub(super) struct Owners {
    /// Vector i is in the sets `rows[starts[i]..starts[i + 1]]`.
    starts: Array<u32>,
    rows: Array<u32>,
    /// The number of one of its codes.
    codes: Array<u32>,
}

impl Owners {
    /// By a counting sort. `references` are those of `sets`, and `positions` those of their codes.
    pub fn build(
        transaction: &Transaction,
        sets: &Sets,
        references: &[u32],
        positions: &[u16],
    ) -> Result<(OwnerFiles, Self), Error> {
        let mut starts = vec![0_u32; sets.distinct_count() + 1];
        references.iter().for_each(|&vector| starts[vector as usize + 1] += 1);
        for vector in 1..starts.len() {
            starts[vector] += starts[vector - 1];
        }
        let mut places = starts.clone();
        let mut rows = vec![0; references.len()];
        let mut codes = vec![0; sets.distinct_count()];
        for row in 0..sets.len() as u32 {
            let span = sets.span(row);
            for at in span.clone() {
                let place = &mut places[references[at] as usize];
                rows[*place as usize] = row;
                *place += 1;
                codes[references[span.start + usize::from(positions[at])] as usize] = at as u32;
            }
        }
        let (starts_file, starts) = write_array(transaction, "owner-starts", &starts)?;
        let (rows_file, rows) = write_array(transaction, "owners", &rows)?;
        let (codes_file, codes) = write_array(transaction, "owner-codes", &codes)?;
        Ok((OwnerFiles { starts: starts_file, rows: rows_file, codes: codes_file }, Self { starts, rows, codes }))
    }

    pub fn open(snapshot: &Snapshot, files: &OwnerFiles) -> Result<Self, Error> {
        let open = |file| snapshot.blob(file)?.cast();
        Ok(Self { starts: open(&files.starts)?, rows: open(&files.rows)?, codes: open(&files.codes)? })
    }

    /// The rows of the sets of each of `vectors`. A damaged file may give none, or any.
    pub fn of_each(&self, vectors: &[u32]) -> Vec<&[u32]> {
        let rows_of = |vector: usize| {
            let ends = self.starts.get(vector..vector + 2)?;
            self.rows.get(ends[0] as usize..ends[1] as usize)
        };
        // In loops of their own, these scattered loads overlap.
        let runs: Vec<&[u32]> = vectors.iter().map(|&vector| rows_of(vector as usize).unwrap_or_default()).collect();
        runs.iter().for_each(|&rows| flyset_simd::prefetch(rows));
        runs
    }

    /// The number of a code of each of `vectors`, which is under `code_count` even if a file is damaged.
    pub fn codes_of(&self, vectors: &[u32], code_count: usize) -> Vec<usize> {
        let code_of = |&vector: &u32| self.codes.get(vector as usize).map_or(0, |&code| code as usize);
        vectors.iter().map(code_of).map(|code| code.min(code_count - 1)).collect()
    }
}
