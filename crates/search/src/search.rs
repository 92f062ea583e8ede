//! Answering a query: in each segment a method picks sets, and their stored vectors are measured.

use flyset_hausdorff::Kernel;

use crate::{
    Error, Explanation, Hit, Index, Method, Search, VecSet,
    index::Place,
    query::{Prepared, Query, RowFilter, SegmentQuery, TopK, Trace},
    segment::Segment,
};

/// The answer to one query.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// Best first. Equal distances are ordered by id.
    pub hits: Vec<Hit>,
    /// How they were found, if [`Search::explain`] asked.
    pub explanation: Option<Explanation>,
}

impl Index {
    /// Finds the sets nearest to `query`. A slow query spreads over the current rayon pool, with the same result.
    pub fn search(&self, query: VecSet<'_>, params: &Search<'_>) -> Result<Found, Error> {
        let prepared = Prepared::new(query, &self.manifest)?;
        self.answer(self.query(prepared.set()?, params)?, &[])
    }

    /// Finds the sets nearest to the stored set `id`, and leaves that one out.
    pub fn search_like(&self, id: &str, params: &Search<'_>) -> Result<Found, Error> {
        let place = self.require(id)?;
        let mut buffer = Vec::new();
        self.answer(self.query(self.stored(place, &mut buffer)?, params)?, &[place])
    }

    /// BioFilter alone: the ids of the sets that [`Method::BioVssPlus`] would measure, in no particular order.
    pub fn biofilter(&self, query: VecSet<'_>, params: &Search<'_>) -> Result<Vec<String>, Error> {
        let prepared = Prepared::new(query, &self.manifest)?;
        let query = self.query(prepared.set()?, params)?;
        let trace = Trace::default();
        let tasks = self.tasks(query, &[], &trace)?;
        let admitted = tasks.iter().map(|(_, task)| task.admitted.len()).sum();
        let mut ids = Vec::new();
        for (segment, task) in &tasks {
            let rows = segment.paper.get(task)?.biofilter(task, candidate_share(task, admitted))?;
            ids.extend(rows.into_iter().map(|row| segment.content.ids.text(row).into_owned()));
        }
        Ok(ids)
    }

    pub(crate) fn answer(&self, query: Query<'_>, left_out: &[Place]) -> Result<Found, Error> {
        let params = query.params;
        let trace = if params.explain { Trace::recording(self.backend) } else { Trace::default() };
        let tasks = self.tasks(query, left_out, &trace)?;
        let admitted = tasks.iter().map(|(_, task)| task.admitted.len()).sum();
        let mut top_k = TopK::new(params.k, params.within);
        for (segment, task) in &tasks {
            segment.search(task, admitted, &mut top_k)?;
        }
        let mut hits = top_k.into_hits();
        let explanation = trace.finish(hits.len());
        if params.explain {
            hits.iter_mut().try_for_each(|hit| self.add_matching(query, hit))?;
        }
        Ok(Found { hits, explanation })
    }

    fn add_matching(&self, query: Query<'_>, hit: &mut Hit) -> Result<(), Error> {
        let (segment, row) = self.require(&hit.id)?;
        let mut buffer = Vec::new();
        let Segment { content, engine, .. } = &self.segments[segment];
        let set = content.sets.get(row, &mut buffer)?;
        let mut kernel = Kernel::new(self.backend).in_space(content.sets.space());
        hit.matching = Some(kernel.matching(query.params.metric, engine.accept(query.set), set)?);
        Ok(())
    }

    /// One for each segment that has a set to offer.
    fn tasks<'a>(
        &'a self,
        query: Query<'a>,
        left_out: &[Place],
        trace: &'a Trace,
    ) -> Result<Vec<(&'a Segment, SegmentQuery<'a>)>, Error> {
        let mut tasks = Vec::new();
        for (number, segment) in self.segments.iter().enumerate() {
            let task = self.task(number, query, left_out, trace)?;
            if task.admitted.len() > 0 {
                tasks.push((segment, task));
            }
        }
        Ok(tasks)
    }

    /// The work of `query` in the segment with this number.
    pub(crate) fn task<'a>(
        &'a self,
        number: usize,
        query: Query<'a>,
        left_out: &[Place],
        trace: &'a Trace,
    ) -> Result<SegmentQuery<'a>, Error> {
        let segment = &self.segments[number];
        let admitted = self.admitted(number, query.params, left_out);
        let query = Query { set: segment.engine.accept(query.set), ..query };
        SegmentQuery::new(query, &segment.content, admitted, trace)
    }

    pub(crate) fn admitted<'a>(&'a self, number: usize, params: &Search<'a>, left_out: &[Place]) -> RowFilter<'a> {
        let segment = &self.segments[number];
        let mask = params.filter.map(|filter| filter.mask(number)).or(segment.live.as_ref());
        RowFilter::new(segment.len(), mask, left_out.iter().filter(|place| place.0 == number).map(|place| place.1))
    }

    pub(crate) fn query<'a>(&self, set: VecSet<'a>, params: &'a Search<'a>) -> Result<Query<'a>, Error> {
        self.check(params)?;
        Ok(Query { set, params, backend: self.backend })
    }

    pub(crate) fn check(&self, params: &Search<'_>) -> Result<(), Error> {
        params.check(self.manifest.settings.bits)?;
        params.filter.map_or(Ok(()), |filter| filter.require_owner(&self.identity))
    }
}

impl Segment {
    /// `admitted` is the number of sets that the search may return, in all segments.
    pub(crate) fn search<'a>(
        &'a self,
        task: &SegmentQuery<'a>,
        admitted: usize,
        top_k: &mut TopK<'a>,
    ) -> Result<(), Error> {
        let candidates = match task.query.params.method {
            Method::Auto | Method::Exact => {
                let engine = &self.engine;
                task.trace
                    .begin_plan(|| format!("the {} engine, as {}", engine.name(), engine.reason(&task.content.sets)));
                return engine.search(task, task.admitted.len() as f64 / admitted as f64, top_k);
            }
            Method::Scan => {
                task.trace.begin_plan(|| "measure all sets".into());
                task.admitted.rows()
            }
            Method::BioVss => self.paper.get(task)?.biovss(task, candidate_share(task, admitted))?,
            Method::BioVssPlus => self.paper.get(task)?.biofilter(task, candidate_share(task, admitted))?,
        };
        task.measure(&candidates, top_k)
    }
}

/// One segment's share of the candidates of the paper's methods.
fn candidate_share(task: &SegmentQuery<'_>, admitted: usize) -> usize {
    let params = task.query.params;
    let share = params.candidates_among(admitted) as u128 * task.admitted.len() as u128;
    (share.div_ceil(admitted as u128) as usize).max(params.fewest_candidates())
}
