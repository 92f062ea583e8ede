//! The experiments.

mod catalogue;
mod clouds;
mod conditions;
mod construction;
mod curves;
mod data;
mod dimensions;
mod encoders;
mod frontier;
mod grid;
mod growth;
mod headline;
mod live;
mod long;
mod long_peers;
mod long_scaling;
mod metrics;
mod pairs;
mod parameters;
mod peers;
mod points;
mod published;
mod quality;
mod recall;
mod release;
mod rows;
mod server;

pub use catalogue::Experiment;

/// The k of every experiment that does not say otherwise.
const K: usize = 10;
