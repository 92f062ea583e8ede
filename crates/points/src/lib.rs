#![doc = include_str!("../README.md")]

mod build;
mod error;
mod join;
mod kernel;
mod landmarks;
mod placement;
mod tree;
mod window;

pub use build::TreeParts;
pub use error::Error;
pub use flyset_simd::Backend;
pub use landmarks::{Bound, Landmarks};
pub use tree::{Leaf, Node, SetTree, Walk};
pub use window::Window;
