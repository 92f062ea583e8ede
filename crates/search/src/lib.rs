#![doc = include_str!("../README.md")]

mod builder;
mod cascade;
mod compact;
mod error;
mod evaluate;
mod index;
mod manifest;
mod model;
mod names;
mod options;
mod paper;
mod progress;
mod query;
mod segment;
mod spelling;
mod update;

pub use builder::IndexBuilder;
pub use error::Error;
pub use evaluate::{Evaluation, Latency};
pub use flyset_hausdorff::{Entries, Matching, Metric, Monotone, Pair, Percentile, SetMetric, Summary};
pub use flyset_simd::Backend;
pub use flyset_vecset::{VecSet, VecSets};
pub use index::{Index, Info};
pub use model::Model;
pub use options::{BuildOptions, HasherKind, Storage};
pub use progress::{Progress, Stage};
pub use query::{Explanation, Filter, Found, Hit, Method, Search, Step};
pub use update::IndexWriter;
