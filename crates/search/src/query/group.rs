use super::{cancellation::Cancellation, row_filter::RowFilter, segment_query::SegmentQuery};
use crate::{Backend, Error, Monotone, content::Sets};

/// Searches with the same parameters in one segment, which may share their work. There is at least one.
pub(crate) struct Group<'a> {
    pub tasks: Vec<SegmentQuery<'a>>,
    pub metric: &'a dyn Monotone,
    pub within: Option<f64>,
    /// All rows that any of them may return.
    pub admitted: RowFilter<'a>,
}

impl<'a> Group<'a> {
    pub fn sets(&self) -> &'a Sets {
        &self.tasks[0].content.sets
    }

    /// Fails once the caller has asked to stop.
    pub fn check(&self) -> Result<(), Error> {
        self.cancellation().check()
    }

    pub fn cancellation(&self) -> Cancellation<'a> {
        self.tasks[0].query.cancellation()
    }

    pub fn backend(&self) -> Backend {
        self.tasks[0].query.backend
    }
}
