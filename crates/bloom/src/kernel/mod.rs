//! Hamming distances from one filter to chosen rows of a table.
#![allow(unsafe_code)]

mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use flyset_simd::Backend;
pub(crate) use portable::hamming;
use portable::scan;

/// Fills `out`, which is as long as `rows`. Every row is in `table`, whose rows are as long as `query`.
pub(crate) fn distances(backend: Backend, table: &[u64], query: &[u64], rows: &[u32], out: &mut [u32]) {
    match backend.isa() {
        // SAFETY: a `Backend` exists only on a CPU that has its instruction set.
        #[cfg(target_arch = "x86_64")]
        flyset_simd::Isa::Avx512 => unsafe { x86::avx512(table, query, rows, out) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        isa if isa.has_avx2() => unsafe { x86::avx2(table, query, rows, out) },
        #[cfg(target_arch = "aarch64")]
        isa if isa.has_neon() => {
            scan(table, query, rows, out, |group| group.map(|row| flyset_simd::neon::hamming(query, row)))
        }
        _ => scan(table, query, rows, out, |group| group.map(|row| hamming(query, row))),
    }
}
