//! Answering many queries. Those that must each see every set go through a segment in groups, and share that work.

use std::ops::Range;

use rayon::prelude::*;

use crate::{
    Error, Found, Index, Method, Part, Search, VecSet, VecSets,
    content::Picked,
    index::Place,
    query::{Group, Masks, Prepared, Query, TopK, Trace},
};

/// The most queries that share a pass: a leaf of a tree, and few enough for their weights to stay in the cache.
pub(crate) const LARGEST_GROUP: usize = 64;
/// Fewer queries do not repay laying the codes out for them.
const SMALLEST_GROUP: usize = 4;

impl Index {
    /// Answers `queries` in parallel on the current rayon pool, and returns the answers in their order.
    pub fn search_batch(&self, queries: &VecSets, params: &Search<'_>) -> Result<Vec<Found>, Error> {
        let masks = self.masks(params)?;
        self.in_groups(queries.len(), params, |group, params| {
            let prepared =
                group.map(|at| Prepared::new(queries.set(at), &self.schema)).collect::<Result<Vec<_>, _>>()?;
            let sets = prepared.iter().map(Prepared::set).collect::<Result<Vec<_>, _>>()?;
            self.answer_group(&sets, params, masks.as_ref(), |_| &[])
        })
    }

    /// The same with each of these stored sets as a query, as in [`search_like`](Self::search_like).
    pub fn search_batch_like(&self, ids: &[impl AsRef<str> + Sync], params: &Search<'_>) -> Result<Vec<Found>, Error> {
        let places: Vec<Place> = ids.iter().map(|id| self.require(id.as_ref())).collect::<Result<_, _>>()?;
        let masks = self.masks(params)?;
        self.in_groups(places.len(), params, |group, params| {
            let places = &places[group];
            self.answer_stored(places, None, params, masks.as_ref(), |at| &places[at..=at])
        })
    }

    /// Answers some stored sets as one group, each with the vectors that `trimmed` leaves it. `left_out` gives the places
    /// that the query with a number may not return.
    pub(crate) fn answer_stored<'p>(
        &self,
        places: &[Place],
        trimmed: Option<&Masks>,
        params: &Search<'_>,
        masks: Option<&Masks>,
        left_out: impl Fn(usize) -> &'p [Place],
    ) -> Result<Vec<Found>, Error> {
        let mut buffers: Vec<(Picked, Vec<f32>, Vec<Part>)> = places.iter().map(|_| Default::default()).collect();
        let sets = places.iter().zip(&mut buffers).map(|(&(segment, row), (picked, buffer, parts))| {
            let mask = trimmed.and_then(|masks| masks.vectors_of(segment));
            let content = &self.segments[segment].content;
            if params.edges {
                *parts = content.masked_parts(row, mask)?;
            }
            Ok(picked.masked(&content.sets, row, mask, buffer)?.with_parts(parts)?)
        });
        self.answer_group(&sets.collect::<Result<Vec<_>, Error>>()?, params, masks, left_out)
    }

    /// Cuts `count` queries into groups, of which each thread gets as many.
    fn in_groups(
        &self,
        count: usize,
        params: &Search<'_>,
        answer: impl Fn(Range<usize>, &Search<'_>) -> Result<Vec<Found>, Error> + Sync + Send,
    ) -> Result<Vec<Found>, Error> {
        params.check_query_count(count)?;
        let can_share = params.must_be_exact() && self.segments.iter().any(|it| it.engine.shares_full_passes());
        let groups = count.div_ceil(LARGEST_GROUP).next_multiple_of(rayon::current_num_threads());
        let shared_len = count.div_ceil(groups.max(1));
        let len = if can_share && is_groupable(params) && shared_len >= SMALLEST_GROUP { shared_len } else { 1 };
        // One at a time, as some queries take a hundred times as long as others.
        let starts = (0..count).into_par_iter().step_by(len).with_max_len(1);
        let groups = starts.map(|start| start..count.min(start + len));
        let answers: Vec<_> =
            groups.map(|group| answer(group.clone(), &params.for_queries(group))).collect::<Result<_, _>>()?;
        Ok(answers.into_iter().flatten().collect())
    }

    fn answer_group<'p>(
        &self,
        sets: &[VecSet<'_>],
        params: &Search<'_>,
        masks: Option<&Masks>,
        left_out: impl Fn(usize) -> &'p [Place],
    ) -> Result<Vec<Found>, Error> {
        let own_params: Vec<Search<'_>> = (0..sets.len()).map(|at| params.for_queries(at..at + 1)).collect();
        let queries = sets.iter().zip(&own_params).map(|(&set, params)| self.query(set, params));
        let queries: Vec<Query<'_>> = queries.collect::<Result<_, _>>()?;
        let can_group = is_groupable(params) && queries.len() > 1 && !masks.is_some_and(Masks::has_partial_sets);
        let Some(metric) =
            queries.first().filter(|query| query.is_plain()).and_then(|query| query.bounded).filter(|_| can_group)
        else {
            return (0..queries.len()).map(|at| self.answer(queries[at], masks, left_out(at))).collect();
        };
        let left_out = queries.iter().enumerate().map(|(at, &query)| self.left_out(query, left_out(at)));
        let left_out: Vec<Vec<Place>> = left_out.collect::<Result<_, _>>()?;
        let trace = Trace::default();
        let mut top_ks: Vec<_> = queries.iter().map(|_| TopK::new(params.k, params.within)).collect();
        let all_admitted = masks.map_or(self.len(), Masks::len);
        for (number, segment) in self.segments.iter().enumerate() {
            let tasks = queries
                .iter()
                .zip(&left_out)
                .map(|(&query, left_out)| self.task(number, query, masks, left_out, &trace));
            let admitted = self.admitted(number, masks, &[]);
            let group = Group { tasks: tasks.collect::<Result<_, _>>()?, metric, within: params.within, admitted };
            if group.admitted.len() > 0 && !segment.engine.search_jointly(&group, &mut top_ks)? {
                for (task, top_k) in group.tasks.iter().zip(&mut top_ks).filter(|(task, _)| task.admitted.len() > 0) {
                    group.check()?;
                    segment.search(task, all_admitted, top_k)?;
                }
            }
        }
        let pages = queries.iter().zip(top_ks).map(|(&query, top_k)| self.page(query, masks, top_k.into_hits()));
        pages.map(|hits| Ok(Found { hits: hits?, explanation: None })).collect()
    }
}

/// An explanation is of one query's own work.
fn is_groupable(params: &Search<'_>) -> bool {
    matches!(params.method, Method::Auto | Method::Exact) && !params.explain
}
