//! Hamming distances from one filter to chosen rows of a table.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod x86;

use flyset_simd::{Backend, prefetch};

/// Rows that share one horizontal sum.
const GROUP: usize = 4;
/// How far ahead rows are asked for, in bytes. Gaps between the rows defeat the CPU's own prefetcher.
const LOOKAHEAD: usize = 8192;

/// Fills `out`, which is as long as `rows`. Every row is in `table`, whose rows are as long as `query`.
pub(crate) fn distances(backend: Backend, table: &[u64], query: &[u64], rows: &[u32], out: &mut [u32]) {
    match backend.isa() {
        // SAFETY: a `Backend` exists only on a CPU that has its instruction set.
        #[cfg(target_arch = "x86_64")]
        flyset_simd::Isa::Avx512 => unsafe { x86::avx512(table, query, rows, out) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        flyset_simd::Isa::Avx2 => unsafe { x86::avx2(table, query, rows, out) },
        _ => scan(table, query, rows, out, |group| group.map(|row| hamming(query, row))),
    }
}

#[inline(always)]
pub(crate) fn hamming(a: &[u64], b: &[u64]) -> u32 {
    a.iter().zip(b).map(|(a, b)| (a ^ b).count_ones()).sum()
}

/// The loop of every backend. It is inlined so that it is compiled for the caller's instruction set.
#[inline(always)]
fn scan(
    table: &[u64],
    query: &[u64],
    rows: &[u32],
    out: &mut [u32],
    measure: impl Fn([&[u64]; GROUP]) -> [u32; GROUP],
) {
    let width = query.len();
    let words = |row: u32| &table[row as usize * width..][..width];
    let (groups, rest) = rows.as_chunks::<GROUP>();
    let (out_groups, out_rest) = out.as_chunks_mut::<GROUP>();
    let mut ahead = groups.iter().skip(LOOKAHEAD.div_ceil(GROUP * size_of_val(query)));
    for (&[a, b, c, d], out) in groups.iter().zip(out_groups) {
        if let Some(group) = ahead.next() {
            group.iter().for_each(|&row| prefetch(words(row)));
        }
        *out = measure([words(a), words(b), words(c), words(d)]);
    }
    for (&row, out) in rest.iter().zip(out_rest) {
        *out = hamming(query, words(row));
    }
}
