//! The engine for points in few dimensions: a tree over each set's extents and pivot distances selects candidates and
//! bounds them, and the few that remain are reranked. It is exact. `docs/points.md` explains it, and `walk.rs` is the top.

mod averages;
mod build;
mod ends;
mod engine;
mod join;
mod leaf_cache;
mod pruner;
mod runs;
mod tables;
mod walk;

pub(crate) use build::build;
pub(crate) use engine::PointsEngine;
pub(crate) use join::search_jointly;
pub(crate) use walk::search;
