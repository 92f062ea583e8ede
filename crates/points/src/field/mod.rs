//! Distance fields around one query, by which a look-up for each point bounds the means of a whole set.
//!
//! ```text
//! chart the query and the sets around the query's first point           chart.rs
//! cut the query's box, and a margin, into equal cubes                   grid.rs
//! for each cell, note its distance to each part of the query            nearest.rs
//! or the tangent plane of the mean distance to all of it                all_pairs.rs
//! bound the few sets that a field leaves by all their pairs, in float32   pairs.rs
//! ```
//!
//! A field lies in the query's own frame. So it is as fine for a short track in a large city as for centred shapes, and
//! nothing is stored for it. It is unstable, and only for flyset's own crates.

mod all_pairs;
mod chart;
mod grid;
mod nearest;
mod pairs;

pub use all_pairs::AllPairsField;
pub use chart::{AXES, Batch, Geometry, Values};
pub use grid::Scratch;
pub use nearest::{Average, NearestField};
