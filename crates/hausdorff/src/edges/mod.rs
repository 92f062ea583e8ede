//! Sets whose consecutive points are joined: nearest distances to the edges, and the continuous Fréchet distance.

mod boxes;
mod edge;
mod frechet;
mod free_space;
mod path;
mod query;

pub(crate) use query::{AlongEdges, prepare};
