//! The engine for embeddings: an IVF selects candidates, 4-bit codes bound their distances, and the few that remain
//! are reranked. `docs/search.md` explains each step, and `cascade.rs` is the top.

mod build;
mod calibration;
mod candidate_pool;
mod candidate_stream;
mod cascade;
mod coarse;
mod code_scan;
mod coverage;
mod engine;
mod ivf_builder;
mod join;
mod masked_scan;
mod outlier;
mod owners;
mod plan;
mod pruner;
mod selectivity;
mod sifter;
mod store;

pub(crate) use build::{build, build_codes};
pub(crate) use cascade::search;
pub(crate) use engine::QuantizedEngine;
pub(crate) use join::search_jointly;
