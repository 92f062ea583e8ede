//! The engine for long sets: the centroids of a set's vectors give an approximate score by which candidates are
//! selected, their residuals bound them, and the few that remain are reranked. `docs/long-sets.md` explains it, and
//! `cascade.rs` is the top.

mod approximate_scores;
mod build;
mod calibrate;
mod cascade;
mod centroid_query;
mod code_scan;
mod engine;
mod expected_misses;
mod many_hits;
mod probe;
mod ranking;
#[cfg(test)]
mod revision_tests;
mod rule;
mod stored_threshold;

pub(crate) use build::build;
pub(crate) use cascade::search;
pub(crate) use engine::CentroidsEngine;
