#![doc = include_str!("../README.md")]

mod both_sides;
mod bounder;
mod bounds;
mod codes;
mod error;
#[doc(hidden)]
pub mod float;
mod joint;
mod math;
mod quantizer;
mod rotation;
mod scan;
mod sieve;
mod sketch;
mod tile;

pub use bounder::Bounder;
pub use bounds::Bounds;
pub use codes::Codes;
pub use error::Error;
pub use flyset_simd::Backend;
pub use flyset_vecset::{Entries, VecSet};
#[doc(hidden)]
pub use joint::{BlockBounds, JointBounder};
pub use quantizer::Quantizer;
pub use rotation::Rotation;
pub use sketch::{Cells, Order, Sketcher};
pub use tile::Side;
