//! What every engine and method works with: the query, the rows that it may return, the best so far, and the rerank.

mod cancellation;
mod explain;
mod filter;
mod full_pass;
mod group;
mod measurer;
mod params;
mod partial_sets;
mod prepared;
mod reasons;
mod row_filter;
mod safety;
mod segment_query;
mod survivor;
mod top_k;

pub(crate) use cancellation::{Cancellation, WorkMeter};
pub use explain::{Explanation, Step};
pub(crate) use explain::{Flow, Trace};
pub use filter::Filter;
pub(crate) use filter::{IdList, Mask, Masks, Rule, Verdicts};
pub(crate) use full_pass::{FullPass, full_pass};
pub(crate) use group::Group;
pub(crate) use measurer::Query;
pub(crate) use params::RISK;
pub use params::{Method, Search};
pub(crate) use partial_sets::PartialSets;
pub(crate) use prepared::Prepared;
pub(crate) use reasons::Reasons;
pub(crate) use row_filter::RowFilter;
pub(crate) use safety::Safety;
pub(crate) use segment_query::SegmentQuery;
pub(crate) use survivor::Survivor;
pub use top_k::Hit;
pub(crate) use top_k::TopK;
