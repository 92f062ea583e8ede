//! An index that stays open while it changes. Its flushes and merges run beside the writers.

mod handle;
mod job;
mod pools;
mod upkeep;

pub use handle::{LiveIndex, LiveOptions};
