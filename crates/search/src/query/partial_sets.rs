//! Sets that a filter leaves only some vectors of, while an engine's order, and most of its bounds, are those of the
//! whole sets.
//!
//! Fewer vectors never bring a vector of the query nearer to a set. So the bounds hold for a metric that reads only those
//! forward entries. By any other, a set may come nearer by losing a far vector, and only a floor of it can be bounded.

use flyset_hausdorff::Averaging;

use super::{
    filter::{Mask, Masks},
    measurer::Query,
    params::{Method, Search},
};
use crate::{Entries, Metric, Monotone, content::RowSet};

/// The two passes that such a metric takes: one over the whole sets as ever, and an exact one over the rest.
pub(crate) struct PartialSets<'a> {
    pub whole: Masks,
    pub partial: Masks,
    params: Search<'a>,
}

impl<'a> PartialSets<'a> {
    /// Gives `None` if one pass will do. `lens` has the sets in each segment.
    pub fn new(query: Query<'a>, masks: &Masks, lens: impl Iterator<Item = usize>) -> Option<Self> {
        let uses_bounds = matches!(query.params.method, Method::Auto | Method::Exact);
        if !uses_bounds || !masks.has_partial_sets() || query.bounded.is_none_or(reads_only_forward) {
            return None;
        }
        let mut this =
            Self { whole: Masks(Vec::new()), partial: Masks(Vec::new()), params: query.params.method(Method::Exact) };
        for (mask, len) in masks.0.iter().zip(lens) {
            let partial = mask.vectors.as_ref().map_or_else(|| RowSet::none(len), |vectors| vectors.partial.clone());
            this.partial.0.push(mask.clone().among(&partial));
            this.whole.0.push(Mask { vectors: None, ..mask.clone().among(&partial.complement(len)) });
        }
        Some(this)
    }

    /// `query` as the second pass takes it.
    pub fn for_partial(&'a self, query: Query<'a>) -> Query<'a> {
        Query { params: &self.params, bounded: query.bounded.and_then(forward_floor), ..query }
    }
}

fn reads_only_forward(metric: &dyn Monotone) -> bool {
    let properties = metric.properties();
    !(properties.reads_backward || properties.reads_mean || properties.reads_greatest || metric.covers_backward())
}

/// A metric of the forward entries alone that `metric` is never below.
fn forward_floor(metric: &dyn Monotone) -> Option<&'static dyn Monotone> {
    if metric.entries() != Entries::Distances {
        None
    } else if metric.covers_forward() {
        Some(&Metric::DirectedHausdorff)
    } else if metric.averaging().is_some_and(Averaging::covers_forward_mean) {
        Some(&Metric::MeanMin)
    } else if metric.properties().covers_least {
        Some(&Metric::Min)
    } else {
        None
    }
}
