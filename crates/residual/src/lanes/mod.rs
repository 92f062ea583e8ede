//! The vector operations that the loops are written in, for each instruction set.
#![allow(unsafe_code)]

mod dispatch;
mod interface;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use dispatch::dispatch;
pub(crate) use interface::{Floats, Lanes, Task};
