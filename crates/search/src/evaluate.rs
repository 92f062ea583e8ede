//! Measuring a method on the user's own index and queries.

use std::time::Instant;

use serde::Serialize;

use crate::{Error, Found, Index, Method, Search, VecSets, content::choose};

/// A method's recall and speed, against [`Method::Exact`]. Queries run one after another.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Evaluation {
    /// The number of queries.
    pub queries: usize,
    /// The mean share of the exact hits that were found. A set that ties with the last of them counts as one.
    pub recall: f64,
    /// The standard error of that mean.
    pub recall_error: f64,
    /// The recall of the worst query.
    pub worst_recall: f64,
    /// The method's time for a query.
    pub latency: Latency,
    /// The same for `exact`.
    pub exact_latency: Latency,
}

/// Times for one query, in milliseconds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Latency {
    /// The mean.
    pub mean_ms: f64,
    /// The median.
    pub median_ms: f64,
    /// The 99th percentile.
    pub p99_ms: f64,
}

impl Index {
    /// Measures `params` on `queries`, of which there must be at least one.
    pub fn evaluate(&self, queries: &VecSets, params: &Search<'_>) -> Result<Evaluation, Error> {
        evaluate(queries.len(), params, |at, params| self.search(queries.set(at), params))
    }

    /// Measures `params` with up to `count` stored sets as queries, each left out of its own results.
    ///
    /// They are drawn at random, apart from the draw that calibrated the index, and are the same on every call.
    pub fn evaluate_stored(&self, count: usize, params: &Search<'_>) -> Result<Evaluation, Error> {
        let chosen = choose(count, self.len(), self.schema.settings.seed.wrapping_add(1));
        let ids = self.ids().enumerate().filter(|(at, _)| chosen.binary_search(at).is_ok());
        let ids: Vec<_> = ids.map(|(_, id)| id).collect();
        evaluate(ids.len(), params, |at, params| self.search_like(&ids[at], params))
    }
}

fn evaluate(
    queries: usize,
    params: &Search<'_>,
    search: impl Fn(usize, &Search<'_>) -> Result<Found, Error>,
) -> Result<Evaluation, Error> {
    if queries == 0 {
        return Err(Error::parameter("the number of queries", 0, "at least 1"));
    }
    params.check_query_count(queries)?;
    let run = |params: &Search<'_>| -> Result<(Vec<Vec<f64>>, Latency), Error> {
        let timed = |at| {
            let started = Instant::now();
            let hits = search(at, &params.for_queries(at..at + 1))?.hits;
            Ok((hits.iter().map(|hit| hit.distance).collect(), started.elapsed().as_secs_f64() * 1e3))
        };
        let (distances, times) = (0..queries).map(timed).collect::<Result<_, Error>>()?;
        Ok((distances, Latency::new(times)))
    };
    // The first pass maps the files in, which is no part of a method's speed.
    run(params)?;
    let (truth, exact_latency) = run(&params.method(Method::Exact))?;
    let (found, latency) = run(params)?;
    let recall = |(found, truth): (&Vec<f64>, &Vec<f64>)| match truth.last() {
        Some(last) => found.iter().filter(|found| found.total_cmp(last).is_le()).count() as f64 / truth.len() as f64,
        None => 1.0,
    };
    let recalls: Vec<f64> = found.iter().zip(&truth).map(recall).collect();
    let recall = recalls.iter().sum::<f64>() / queries as f64;
    let variance = recalls.iter().map(|one| (one - recall).powi(2)).sum::<f64>() / (queries - 1).max(1) as f64;
    let recall_error = (variance / queries as f64).sqrt();
    let worst_recall = recalls.into_iter().fold(1.0, f64::min);
    Ok(Evaluation { queries, recall, recall_error, worst_recall, latency, exact_latency })
}

impl Latency {
    fn new(mut times: Vec<f64>) -> Self {
        times.sort_by(f64::total_cmp);
        let percentile = |percent: usize| times[(times.len() * percent).div_ceil(100) - 1];
        let mean_ms = times.iter().sum::<f64>() / times.len() as f64;
        Self { mean_ms, median_ms: percentile(50), p99_ms: percentile(99) }
    }
}
