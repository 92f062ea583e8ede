#![doc = include_str!("../README.md")]

mod batches;
mod embedder;
mod error;
mod files;
mod hub;
mod network;
mod options;

pub use embedder::Embedder;
pub use error::Error;
pub use options::{DEFAULT_MODEL, ModelOptions, Pooling};

/// Is told how much is done and how much there is, and may break to cancel.
type Watch<'a> = &'a mut dyn FnMut(u64, u64) -> std::ops::ControlFlow<()>;
