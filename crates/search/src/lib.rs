#![doc = include_str!("../README.md")]

mod batch;
mod builder;
mod calibration;
mod centroids;
mod clusters;
mod content;
mod cost;
mod engine;
mod error;
mod evaluate;
mod filtering;
mod format;
mod groups;
mod index;
mod info;
mod live;
mod matches;
mod model;
mod names;
mod open;
mod options;
mod pairs;
mod paper;
mod points;
mod progress;
mod provenance;
mod quality;
mod quantized;
mod query;
mod replay;
mod search;
mod segment;
mod serial;
mod settings;
mod spelling;
mod update;

pub use builder::IndexBuilder;
pub use error::Error;
pub use evaluate::{Evaluation, Latency};
pub use flyset_attributes::{Attribute, AttributeType, Condition, Operand, Parameters, Tags, Value, column};
#[doc(hidden)]
pub use flyset_hausdorff::MAX_POINT_DIMENSION;
pub use flyset_hausdorff::{
    Decider, Entries, Favours, Matching, Metric, Monotone, Pair, Percentile, Properties, SetMetric, Stretch, Summary,
};
pub use flyset_record::{Crs, Part, Record};
pub use flyset_simd::Backend;
pub use flyset_vecset::{AxisOrder, PartKind, VecSet, VecSets};
pub use index::Index;
pub use info::{Info, SegmentInfo};
pub use live::{LiveIndex, LiveOptions};
pub use matches::Match;
pub use model::Model;
pub use options::BuildOptions;
pub use pairs::{NearPair, Pairs};
pub use progress::{Progress, Stage};
#[doc(hidden)]
pub use provenance::Provenance;
pub use quality::Quality;
pub use query::{Explanation, Filter, Hit, Method, Search, Step};
pub use search::Found;
pub use settings::{HasherKind, Storage};
#[doc(hidden)]
pub use update::Savepoint;
pub use update::{DeletedRows, IndexWriter};
