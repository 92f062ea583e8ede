#![doc = include_str!("../README.md")]

mod backend;
#[doc(hidden)]
pub mod lanes;
#[cfg(target_arch = "aarch64")]
#[doc(hidden)]
pub mod neon;
mod prefetch;

pub use backend::{Backend, Error, Isa};
pub use prefetch::{prefetch, prefetch_line};
