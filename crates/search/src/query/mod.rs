//! Answering a query: in each segment a method picks sets, and their stored vectors are measured.

mod admitted;
mod explain;
mod filter;
mod params;
mod part;
mod prepared;
mod top;

pub(crate) use admitted::Admitted;
pub(crate) use explain::Trace;
pub use explain::{Explanation, Step};
pub use filter::Filter;
use flyset_hausdorff::Kernel;
pub use params::{Method, Search};
pub(crate) use part::{Candidate, Part};
use prepared::Prepared;
use rayon::prelude::*;
pub use top::Hit;
pub(crate) use top::Top;

use crate::{Backend, Error, Index, VecSet, VecSets, cascade};

/// The answer to one query.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// Best first. Equal distances are ordered by id.
    pub hits: Vec<Hit>,
    /// How they were found, if [`Search::explain`] asked.
    pub explanation: Option<Explanation>,
}

/// A checked query, in the index's geometry.
pub(crate) struct Query<'a> {
    pub set: VecSet<'a>,
    pub params: &'a Search<'a>,
    pub backend: Backend,
    /// The segment and row of a set that is left out.
    except: Option<(usize, u32)>,
}

impl Index {
    /// Finds the sets nearest to `query`. A slow query spreads over the current rayon pool, with the same result.
    pub fn search(&self, query: VecSet<'_>, params: &Search<'_>) -> Result<Found, Error> {
        let prepared = Prepared::new(query, &self.manifest)?;
        self.answer(&self.query(prepared.set()?, params, None)?)
    }

    /// Finds the sets nearest to the stored set `id`, and leaves that one out.
    pub fn search_like(&self, id: &str, params: &Search<'_>) -> Result<Found, Error> {
        let (segment, row) = self.require(id)?;
        self.answer(&self.query(
            self.segments[segment].sets.get(row, &mut Vec::new())?,
            params,
            Some((segment, row)),
        )?)
    }

    /// Answers `queries` in parallel on the current rayon pool, and returns the answers in their order.
    pub fn search_batch(&self, queries: &VecSets, params: &Search<'_>) -> Result<Vec<Found>, Error> {
        // One at a time, as some queries take a hundred times as long as others.
        (0..queries.len()).into_par_iter().with_max_len(1).map(|at| self.search(queries.set(at), params)).collect()
    }

    /// BioFilter alone: the ids of the sets that [`Method::BioVssPlus`] would measure, in no particular order.
    pub fn biofilter(&self, query: VecSet<'_>, params: &Search<'_>) -> Result<Vec<String>, Error> {
        let (prepared, trace) = (Prepared::new(query, &self.manifest)?, Trace::default());
        let query = self.query(prepared.set()?, params, None)?;
        let (parts, mut ids) = (self.parts(&query, &trace), Vec::new());
        for part in &parts {
            let rows = part.segment.paper.biofilter(part, budget(part, &parts))?;
            ids.extend(rows.into_iter().map(|row| part.segment.ids.text(row).into_owned()));
        }
        Ok(ids)
    }

    fn answer(&self, query: &Query<'_>) -> Result<Found, Error> {
        let trace = Trace::new(query.params.explain, self.backend);
        let mut top = Top::new(query.params.k, query.params.within);
        let parts = self.parts(query, &trace);
        for part in &parts {
            let paper = &part.segment.paper;
            match query.params.method {
                Method::Auto | Method::Exact => cascade::search(part, &mut top)?,
                Method::Scan => {
                    trace.plan(|| "measure all sets".into());
                    part.measure(&part.admitted.rows(), &mut top)?;
                }
                Method::BioVss => part.measure(&paper.biovss(part, budget(part, &parts))?, &mut top)?,
                Method::BioVssPlus => part.measure(&paper.biofilter(part, budget(part, &parts))?, &mut top)?,
            }
        }
        let mut hits = top.into_hits();
        let explanation = trace.finish(hits.len());
        if query.params.explain {
            hits.iter_mut().try_for_each(|hit| self.explain(query, hit))?;
        }
        Ok(Found { hits, explanation })
    }

    fn explain(&self, query: &Query<'_>, hit: &mut Hit) -> Result<(), Error> {
        let ((segment, row), mut buffer) = (self.require(&hit.id)?, Vec::new());
        let set = self.segments[segment].sets.get(row, &mut buffer)?;
        hit.matching = Some(Kernel::new(self.backend).matching(query.params.metric, query.set, set)?);
        Ok(())
    }

    /// One for each segment that has a set to offer.
    fn parts<'q>(&'q self, query: &'q Query<'q>, trace: &'q Trace) -> Vec<Part<'q, 'q>> {
        let parts = self.segments.iter().enumerate().map(|(number, segment)| {
            let mask = query.params.filter.map(|filter| filter.mask(number)).or(segment.live.as_ref());
            let except = query.except.filter(|except| except.0 == number).map(|(_, row)| row);
            Part { segment, query, admitted: Admitted::new(segment.len(), mask, except), trace }
        });
        parts.filter(|part| part.admitted.len() > 0).collect()
    }

    fn query<'a>(
        &self,
        set: VecSet<'a>,
        params: &'a Search<'a>,
        except: Option<(usize, u32)>,
    ) -> Result<Query<'a>, Error> {
        params.check(self.manifest.settings.bits)?;
        params.filter.map_or(Ok(()), |filter| filter.require_owner(&self.identity))?;
        Ok(Query { set, params, backend: self.backend, except })
    }
}

/// One segment's share of the candidates of the paper's methods.
fn budget(part: &Part<'_, '_>, parts: &[Part<'_, '_>]) -> usize {
    let (params, all) = (part.query.params, parts.iter().map(|part| part.admitted.len()).sum());
    let share = params.candidates_among(all) as u128 * part.admitted.len() as u128;
    (share.div_ceil(all as u128) as usize).max(params.fewest_candidates())
}
