#![doc = include_str!("../README.md")]

mod build;
mod edges;
mod error;
#[doc(hidden)]
pub mod field;
mod join;
mod kernel;
mod landmarks;
mod mean_window;
mod parts;
mod placement;
mod tree;
mod window;

pub use build::TreeParts;
#[doc(hidden)]
pub use edges::Edges;
pub use error::Error;
pub use flyset_simd::Backend;
pub use landmarks::{Bound, Landmarks};
#[doc(hidden)]
pub use mean_window::MeanWindow;
#[doc(hidden)]
pub use tree::LEAF;
pub use tree::{Leaf, Node, SetTree, Walk};
pub use window::Window;
#[doc(hidden)]
pub use window::bits;
