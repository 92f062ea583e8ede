//! Products of 4-bit levels and 8-bit weights. They are integers, so every backend gives the same results.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod x86;

use std::array::from_fn;

use flyset_simd::{Backend, prefetch_line};

/// Bytes in a cache line.
pub(crate) const LINE: usize = 64;
/// Query vectors that meet a code at once.
pub(crate) const TILE: usize = 4;
/// Sketches that lie side by side, four bytes of each in a line.
pub(crate) const BLOCK: usize = 16;

#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(crate) struct Line(pub [i8; LINE]);

/// How far ahead of a scan of blocks the loads start, in bytes.
pub(crate) const READ_AHEAD: usize = 2048;

#[inline(always)]
fn read_ahead(line: &[u8; LINE]) {
    prefetch_line(line.as_ptr().wrapping_add(READ_AHEAD));
}

/// One instruction set. A value of the type proves that the CPU has it.
pub(crate) trait Lanes: Copy {
    /// The dot product of one code with each of `ROWS` rows, whose weights are for low nibbles and for high ones.
    /// Spare lanes repeat the last row. Meanwhile as many lines start to load from `later`.
    fn dots<const ROWS: usize>(
        self,
        code: &[[u8; LINE]],
        weights: &[[[Line; 2]; ROWS]],
        later: *const u8,
    ) -> [i32; TILE];

    /// The dot product of each sketch of a block with one row, which has four low and four high weights for each line.
    fn block_dots(self, block: &[[u8; LINE]], weights: &[[[i8; 4]; 2]]) -> [i32; BLOCK];

    /// A bit for each score that is above `floor`.
    fn above(self, scores: &[i16; BLOCK], floor: i16) -> u32;
}

/// A loop to compile for each backend. `run` must be `#[inline(always)]`, and call `lanes` outside any closure.
pub(crate) trait Task {
    type Output;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output;
}

#[inline]
pub(crate) fn dispatch<T: Task>(backend: Backend, task: T) -> T::Output {
    match backend.isa() {
        // SAFETY: a `Backend` exists only on a CPU that has its instruction set.
        #[cfg(target_arch = "x86_64")]
        flyset_simd::Isa::Avx512 => unsafe { x86::avx512(task) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        flyset_simd::Isa::Avx2 => unsafe { x86::avx2(task) },
        _ => portable(task),
    }
}

#[inline(never)]
fn portable<T: Task>(task: T) -> T::Output {
    task.run(Portable)
}

/// Arrays, which the compiler turns into NEON or SSE.
#[derive(Clone, Copy)]
struct Portable;

/// Both nibbles of `byte`, weighted. At most 3,810, so eight of these fit an `i16`.
#[inline(always)]
fn weigh(byte: u8, low: i8, high: i8) -> i16 {
    i16::from(byte & 15) * i16::from(low) + i16::from(byte >> 4) * i16::from(high)
}

impl Lanes for Portable {
    #[inline(always)]
    fn dots<const ROWS: usize>(
        self,
        code: &[[u8; LINE]],
        weights: &[[[Line; 2]; ROWS]],
        later: *const u8,
    ) -> [i32; TILE] {
        let mut sums = [0; ROWS];
        for (at, (line, rows)) in code.iter().zip(weights).enumerate() {
            prefetch_line(later.wrapping_add(at * LINE));
            for (sum, [low, high]) in sums.iter_mut().zip(rows) {
                *sum +=
                    (0..LINE).fold(0_i32, |sum, at| sum.wrapping_add(weigh(line[at], low.0[at], high.0[at]).into()));
            }
        }
        from_fn(|lane| sums[lane.min(ROWS - 1)])
    }

    #[inline(always)]
    fn block_dots(self, block: &[[u8; LINE]], weights: &[[[i8; 4]; 2]]) -> [i32; BLOCK] {
        let mut sums = [0_i32; LINE];
        for (line, [low, high]) in block.iter().zip(weights) {
            read_ahead(line);
            sums = from_fn(|at| sums[at].wrapping_add(weigh(line[at], low[at % 4], high[at % 4]).into()));
        }
        from_fn(|lane| sums[lane * 4..][..4].iter().sum())
    }

    #[inline(always)]
    fn above(self, scores: &[i16; BLOCK], floor: i16) -> u32 {
        (0..BLOCK).fold(0, |mask, lane| mask | u32::from(scores[lane] > floor) << lane)
    }
}
