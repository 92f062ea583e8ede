//! Answering a query: pick candidates in each segment, then measure them.

mod admitted;
mod params;
mod prepared;
mod rerank;
mod top;

pub(crate) use admitted::Admitted;
pub use params::{Method, Search};
use prepared::Prepared;
use rayon::prelude::*;
use rerank::rerank;
pub use top::Hit;
use top::Top;

use crate::{Backend, Error, Index, VecSet, VecSets};

/// The answer to one query.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// Best first. Equal distances are ordered by id.
    pub hits: Vec<Hit>,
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
    /// Finds the sets nearest to `query`. A slow query spreads over the current rayon pool.
    pub fn search(&self, query: VecSet<'_>, params: &Search<'_>) -> Result<Found, Error> {
        let prepared = Prepared::new(query, &self.manifest)?;
        self.answer(&self.query(prepared.set()?, params, None)?)
    }

    /// Finds the sets nearest to the stored set `id`, and leaves that one out.
    pub fn search_like(&self, id: &str, params: &Search<'_>) -> Result<Found, Error> {
        let (segment, row) = self.locate(id).ok_or_else(|| Error::UnknownId { id: id.to_owned() })?;
        self.answer(&self.query(self.segments[segment].sets.get(row)?, params, Some((segment, row)))?)
    }

    /// Answers `queries` in parallel on the current rayon pool, and returns the answers in their order.
    pub fn search_batch(&self, queries: &VecSets, params: &Search<'_>) -> Result<Vec<Found>, Error> {
        (0..queries.len()).into_par_iter().map(|query| self.search(queries.set(query), params)).collect()
    }

    /// BioFilter alone: the ids of the sets that [`Method::BioVssPlus`] would measure, in no particular order.
    pub fn biofilter(&self, query: VecSet<'_>, params: &Search<'_>) -> Result<Vec<String>, Error> {
        let prepared = Prepared::new(query, &self.manifest)?;
        let query = self.query(prepared.set()?, params, None)?;
        let mut ids = Vec::new();
        for (number, segment) in self.segments.iter().enumerate() {
            let admitted = self.admitted(&query, number);
            let rows = segment.paper.biofilter(&query, &admitted, self.budget(&query, &admitted))?;
            ids.extend(rows.into_iter().map(|row| String::from_utf8_lossy(segment.ids.get(row)).into_owned()));
        }
        Ok(ids)
    }

    fn answer(&self, query: &Query<'_>) -> Result<Found, Error> {
        let mut top = Top::new(query.params.k);
        for (number, segment) in self.segments.iter().enumerate() {
            let admitted = self.admitted(query, number);
            let budget = self.budget(query, &admitted);
            let candidates = match query.params.method {
                Method::Scan => admitted.rows(),
                Method::BioVss => segment.paper.biovss(query, &segment.sets, &admitted, budget)?,
                Method::BioVssPlus => segment.paper.biofilter(query, &admitted, budget)?,
            };
            rerank(query, segment, &candidates, &mut top)?;
        }
        Ok(Found { hits: top.into_hits() })
    }

    fn admitted(&self, query: &Query<'_>, segment: usize) -> Admitted {
        let except = query.except.filter(|&(number, _)| number == segment);
        Admitted::new(self.segments[segment].len(), except.map(|(_, row)| row))
    }

    /// One segment's share of the candidates.
    fn budget(&self, query: &Query<'_>, admitted: &Admitted) -> usize {
        let all = self.len() - usize::from(query.except.is_some());
        let share = query.params.candidates_among(all) as u128 * admitted.len() as u128;
        (share.div_ceil(all.max(1) as u128) as usize).max(query.params.k)
    }

    fn query<'a>(
        &self,
        set: VecSet<'a>,
        params: &'a Search<'a>,
        except: Option<(usize, u32)>,
    ) -> Result<Query<'a>, Error> {
        params.check(self.manifest.settings.bits)?;
        Ok(Query { set, params, backend: self.backend, except })
    }
}
