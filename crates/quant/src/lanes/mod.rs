//! Products of 4-bit levels and 8-bit weights. They are integers, so every backend gives the same results.
#![allow(unsafe_code)]

mod dispatch;
mod interface;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use dispatch::dispatch;
pub(crate) use interface::{BLOCK, LINE, Lanes, Line, READ_AHEAD, STRIP, StripWeights, TILE, Task, WORD};
