#![doc = include_str!("../README.md")]

mod batches;
mod cache;
mod colbert;
mod connection;
mod default_model;
mod dense;
mod embedder;
mod error;
mod files;
mod hub;
mod image_input;
mod item;
mod network;
mod onnx;
mod options;
mod pooling;
mod recipe;
mod text_input;
mod token_pooling;

pub use embedder::{Embedded, Embedder};
pub use error::Error;
pub use item::{Item, Prepared};
pub use options::{DEFAULT_IMAGE_MODEL, DEFAULT_MODEL, ModelOptions, Pooling, Role};
pub use token_pooling::{pool_tokens, pooled_count};

/// Is told how much is done and how much there is, and may break to cancel.
type Watch<'a> = &'a mut dyn FnMut(u64, u64) -> std::ops::ControlFlow<()>;
