#![doc = include_str!("../README.md")]

mod build;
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
pub use error::Error;
pub use flyset_simd::Backend;
pub use landmarks::{Bound, Landmarks};
#[doc(hidden)]
pub use mean_window::MeanWindow;
pub use tree::{Leaf, Node, SetTree, Walk};
pub use window::Window;
