//! Answering a query: in each segment a method picks sets, and their stored vectors are measured.

use flyset_hausdorff::CurveQuery;
use half::f16;

use crate::{
    Error, Explanation, Hit, Index, Method, Metric, Search, SetMetric, Storage, VecSet,
    engine::Engine,
    index::Place,
    query::{Masks, PartialSets, Prepared, Query, Reasons, RowFilter, SegmentQuery, TopK, Trace},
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
        params.check_query_count(1)?;
        let prepared = Prepared::new(query, &self.schema)?;
        self.answer(self.query(prepared.set()?, params)?, self.masks(params)?.as_ref(), &[])
    }

    /// Finds the sets nearest to the stored set `id`, and leaves that one out.
    pub fn search_like(&self, id: &str, params: &Search<'_>) -> Result<Found, Error> {
        params.check_query_count(1)?;
        let place = self.require(id)?;
        let mut buffer = Vec::new();
        let parts = self.parts(id)?;
        let query = self.query(self.stored(place, &mut buffer)?.with_parts(&parts)?, params)?;
        self.answer(query, self.masks(params)?.as_ref(), &[place])
    }

    /// BioFilter alone: the ids of the sets that [`Method::BioVssPlus`] would measure, in no particular order.
    pub fn biofilter(&self, query: VecSet<'_>, params: &Search<'_>) -> Result<Vec<String>, Error> {
        let prepared = Prepared::new(query, &self.schema)?;
        let query = self.query(prepared.set()?, params)?;
        let trace = Trace::default();
        let masks = self.masks(params)?;
        let tasks = self.tasks(query, masks.as_ref(), &[], &trace)?;
        let admitted = tasks.iter().map(|(_, task)| task.admitted.len()).sum();
        let mut ids = Vec::new();
        for (segment, task) in &tasks {
            let rows = match segment.engine {
                Engine::Scan => task.admitted.rows(),
                _ => segment.paper.get(task)?.biofilter(task, candidate_share(task, admitted))?,
            };
            ids.extend(rows.into_iter().map(|row| segment.content.ids.text(row).into_owned()));
        }
        Ok(ids)
    }

    /// `masks` are those of the query's filter.
    pub(crate) fn answer(&self, query: Query<'_>, masks: Option<&Masks>, left_out: &[Place]) -> Result<Found, Error> {
        // What was calibrated of a lower bound says nothing of the metric itself.
        let needs_safe_bounds = query.params.method == Method::Auto && query.metric.as_monotone().is_none();
        let params = &if needs_safe_bounds { query.params.method(Method::Exact) } else { *query.params };
        let query = Query { params, ..query };
        let trace = if params.explain { Trace::recording(self.backend) } else { Trace::default() };
        let left_out = self.left_out(query, left_out)?;
        let partial = masks.and_then(|masks| PartialSets::new(query, masks, self.segments.iter().map(Segment::len)));
        let mut tasks = self.tasks(query, partial.as_ref().map(|it| &it.whole).or(masks), &left_out, &trace)?;
        if let Some(it) = &partial {
            tasks.extend(self.tasks(it.for_partial(query), Some(&it.partial), &left_out, &trace)?);
        }
        let admitted = tasks.iter().map(|(_, task)| task.admitted.len()).sum();
        let mut top_k = TopK::new(params.k, params.within);
        for (segment, task) in &tasks {
            segment.search(task, admitted, &mut top_k)?;
        }
        let hits = top_k.into_hits();
        drop(tasks);
        let explanation = trace.finish(hits.len());
        Ok(Found { hits: self.page(query, masks, hits)?, explanation })
    }

    /// The sets that one query may not return, beside those that its filter leaves out. They begin with the `given` ones.
    pub(crate) fn left_out(&self, query: Query<'_>, given: &[Place]) -> Result<Vec<Place>, Error> {
        let mut places = given.to_vec();
        let own_ids = query.params.except_each.and_then(<[_]>::first);
        places.extend(own_ids.into_iter().flatten().filter_map(|id| self.locate(id)));
        if !query.params.except_shared {
            return Ok(places);
        }
        let halves: Vec<f32>;
        let as_stored = match self.storage() {
            Storage::F32 => query.set,
            Storage::F16 => {
                halves = query.set.values().iter().map(|&value| f16::from_f32(value).to_f32()).collect();
                VecSet::from_finite(&halves, query.set.dim())?
            }
            compact => {
                return Err(Error::parameter("the storage", compact, "f32 or f16 to tell which vectors are shared"));
            }
        };
        for (number, segment) in self.segments.iter().enumerate() {
            places.extend(segment.sharing(as_stored)?.into_iter().map(|row| (number, row)));
        }
        Ok(places)
    }

    /// Those of the `best` sets that are past the offset, each with any stretch, and its matching if that is wanted.
    pub(crate) fn page(&self, query: Query<'_>, masks: Option<&Masks>, mut best: Vec<Hit>) -> Result<Vec<Hit>, Error> {
        best.drain(..query.params.offset.min(best.len()));
        let Some(mut reasons) = Reasons::new(query, self.schema.settings.space())? else { return Ok(best) };
        for hit in &mut best {
            let (number, row) = self.require(&hit.id)?;
            let segment = &self.segments[number];
            let mask = masks.and_then(|masks| masks.vectors_of(number));
            reasons.add(segment.engine.accept(query.set), &segment.content, row, mask, hit)?;
        }
        Ok(best)
    }

    /// One for each segment that has a set to offer.
    fn tasks<'a>(
        &'a self,
        query: Query<'a>,
        masks: Option<&'a Masks>,
        left_out: &[Place],
        trace: &'a Trace,
    ) -> Result<Vec<(&'a Segment, SegmentQuery<'a>)>, Error> {
        let mut tasks = Vec::new();
        for (number, segment) in self.segments.iter().enumerate() {
            let task = self.task(number, query, masks, left_out, trace)?;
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
        masks: Option<&'a Masks>,
        left_out: &[Place],
        trace: &'a Trace,
    ) -> Result<SegmentQuery<'a>, Error> {
        let segment = &self.segments[number];
        let admitted = self.admitted(number, masks, left_out);
        let mask = masks.and_then(|masks| masks.vectors_of(number)).filter(|mask| !mask.partial.is_empty());
        let query = Query { set: segment.engine.accept(query.set), mask, ..query };
        SegmentQuery::new(query, &segment.content, admitted, trace)
    }

    pub(crate) fn admitted<'a>(&'a self, number: usize, masks: Option<&'a Masks>, left_out: &[Place]) -> RowFilter<'a> {
        let segment = &self.segments[number];
        let mask = masks.map(|masks| masks.of(number)).or(segment.live());
        RowFilter::new(segment.len(), mask, left_out.iter().filter(|place| place.0 == number).map(|place| place.1))
    }

    pub(crate) fn query<'a>(&'a self, set: VecSet<'a>, params: &'a Search<'a>) -> Result<Query<'a>, Error> {
        let metric = self.checked_metric(params)?;
        Ok(Query { set, params, metric, bounded: metric.lower_bound(), backend: self.backend, mask: None })
    }

    /// The metric of a search, if its parameters suit that and the index.
    pub(crate) fn checked_metric<'a>(&'a self, params: &Search<'a>) -> Result<&'a dyn SetMetric, Error> {
        let own: &dyn SetMetric = self.schema.metric.as_ref().unwrap_or(&Metric::Hausdorff);
        let metric = params.metric.unwrap_or(own);
        params.check(metric, self.schema.settings.bits)?;
        if params.edges {
            CurveQuery::check_edges(metric, self.dim())?;
            if !self.schema.keeps_parts {
                return Err(Error::NoParts { dir: self.dir().into() });
            }
        }
        Ok(metric)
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
            // Learning a hash for the few sets of the log would take far longer than measuring them.
            Method::BioVss | Method::BioVssPlus if matches!(self.engine, Engine::Scan) => {
                task.trace.begin_plan(|| "measure all sets, as these are in the log".into());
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
