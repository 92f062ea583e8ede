//! Calibration: stored sets act as queries, and show what each stop threshold would have missed.
//!
//! ```text
//! for each calibration query, while the budget lasts:           calibrator.rs
//!     take a stored set, and try it                             trial.rs
//!     rule out most sets, for a round of queries together       joint_pass.rs
//!     bound each other set once, by all metrics together        bounds_cache.rs
//!     replay each metric's search, and note where it may stop   replay.rs, stop_trace.rs
//! ```
//!
//! The crate's own `calibration` turns those misses into recall curves, and stores them.

mod bounds_cache;
mod calibrator;
mod joint_pass;
mod replay;
#[cfg(test)]
mod revision_tests;
mod stop_trace;
mod trial;

pub(super) use calibrator::{Calibration, Calibrator};
