//! What every engine and method works with: the query, the rows that it may return, the best so far, and the rerank.

mod explain;
mod filter;
mod group;
mod measurer;
mod params;
mod prepared;
mod row_filter;
mod segment_query;
mod survivor;
mod sweep;
mod top_k;

pub use explain::{Explanation, Step};
pub(crate) use explain::{Flow, Trace};
pub use filter::Filter;
pub(crate) use group::Group;
pub(crate) use measurer::Query;
pub(crate) use params::RISK;
pub use params::{Method, Search};
pub(crate) use prepared::Prepared;
pub(crate) use row_filter::RowFilter;
pub(crate) use segment_query::SegmentQuery;
pub(crate) use survivor::Survivor;
pub(crate) use sweep::{Sweep, sweep};
pub use top_k::Hit;
pub(crate) use top_k::TopK;
