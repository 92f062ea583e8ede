//! One calibration query's searches, by several metrics and at several depths, replayed side by side.
//!
//! The searches run for a while as real ones would, which brings their k-th best down. Then a full pass bounds all
//! other sets, and shows which are truly the best. The searches go on from the cache alone, each until it has met
//! those.

use super::{bounds_cache::BoundsCache, joint_pass::PassQuery, stop_trace::StopTrace};
use crate::{
    Error,
    calibration::{Depth, Outcome, ordinary_rows, typical_of},
    quantized::candidate_stream::{Batch, CandidateStream, Route},
    query::{RowFilter, Trace},
};

/// The searches by one metric.
struct MetricRun {
    route: Route,
    /// By depth.
    traces: Vec<StopTrace>,
    /// After the full pass, the least upper bounds among all sets, ascending.
    truth: Option<Vec<f64>>,
    /// The distance of an ordinary set.
    typical: f64,
}

impl MetricRun {
    fn kth_best(&self) -> f64 {
        self.traces.iter().map(StopTrace::kth_best).fold(f64::NEG_INFINITY, f64::max)
    }

    fn is_over(&self) -> bool {
        self.traces.iter().all(|trace| trace.is_over(self.truth.as_deref()))
    }
}

pub(super) struct Replay<'a> {
    cache: BoundsCache<'a>,
    /// One for each route that a metric takes.
    streams: Vec<(Route, CandidateStream<'a>)>,
    runs: Vec<MetricRun>,
    deepest_k: usize,
    admitted: RowFilter<'a>,
    trace: Trace,
}

impl<'a> Replay<'a> {
    /// `routes` has that of each metric of the cache, in its order.
    pub fn new(
        cache: BoundsCache<'a>,
        streams: Vec<(Route, CandidateStream<'a>)>,
        routes: &[Route],
        depths: &[Depth],
        admitted: RowFilter<'a>,
        trace: Trace,
    ) -> Self {
        let start = |&route: &Route| MetricRun {
            route,
            traces: depths.iter().map(StopTrace::new).collect(),
            truth: None,
            typical: f64::NAN,
        };
        let deepest_k = depths.iter().map(|depth| depth.k).fold(1, usize::max);
        Self { cache, streams, runs: routes.iter().map(start).collect(), deepest_k, admitted, trace }
    }

    /// Takes the searches through their first `visits` sets.
    pub fn start(&mut self, visits: usize) -> Result<(), Error> {
        let ordinary = ordinary_rows(self.cache.len());
        self.cache.fill(&ordinary, &self.kth_bests(), &self.trace)?;
        let slots = self.cache.slots(&ordinary);
        for (number, run) in self.runs.iter_mut().enumerate() {
            run.typical =
                typical_of(self.cache.survivors(&slots, number, f64::INFINITY).iter().map(|it| it.upper).collect());
        }
        self.follow_all(visits.max(self.deepest_k))
    }

    /// What a joint pass needs to know, if the metrics share a scan.
    pub fn pass_query(&self) -> Option<PassQuery<'_>> {
        self.cache.shared().map(|shared| PassQuery { shared, kth_bests: self.kth_bests() })
    }

    /// The outcomes by metric and by depth, and the record of the work. `rows` must have every set that may be within
    /// some metric's k-th best.
    pub fn finish(mut self, rows: &[u32], query_len: usize) -> Result<(Vec<Vec<Outcome>>, Trace), Error> {
        self.full_pass(rows)?;
        self.follow_all(usize::MAX)?;
        let finish = |run: MetricRun| {
            let truth = run.truth.unwrap_or_default();
            run.traces.into_iter().map(|trace| trace.finish(&truth, run.typical, query_len)).collect()
        };
        Ok((self.runs.into_iter().map(finish).collect(), self.trace))
    }

    fn follow_all(&mut self, visits: usize) -> Result<(), Error> {
        for stream in 0..self.streams.len() {
            self.follow(stream, visits)?;
        }
        Ok(())
    }

    /// Takes the runs that use the stream with this number on, until they are over or it has handed out `visits` sets.
    fn follow(&mut self, stream: usize, visits: usize) -> Result<(), Error> {
        let route = self.streams[stream].0;
        while self.runs.iter().any(|run| run.route == route && !run.is_over())
            && let Some(batch) = self.streams[stream].1.next_batch(&self.admitted, &self.trace)?
        {
            self.visit(&batch, route)?;
            if batch.visited >= visits {
                break;
            }
        }
        Ok(())
    }

    fn visit(&mut self, batch: &Batch, route: Route) -> Result<(), Error> {
        self.cache.fill(&batch.rows, &self.kth_bests(), &self.trace)?;
        let slots = self.cache.slots(&batch.rows);
        for (number, run) in self.runs.iter_mut().enumerate().filter(|(_, run)| run.route == route) {
            if run.is_over() {
                continue;
            }
            let survivors = self.cache.survivors(&slots, number, run.kth_best());
            for trace in run.traces.iter_mut().filter(|trace| !trace.is_over(run.truth.as_deref())) {
                trace.add(&survivors, batch);
            }
        }
        Ok(())
    }

    fn full_pass(&mut self, rows: &[u32]) -> Result<(), Error> {
        self.cache.fill(rows, &self.kth_bests(), &self.trace)?;
        self.cache.close();
        for (number, run) in self.runs.iter_mut().enumerate() {
            run.truth = Some(least(self.cache.uppers(number, run.kth_best()), self.deepest_k));
        }
        Ok(())
    }

    /// For each metric, how far a set may be and still matter.
    fn kth_bests(&self) -> Vec<f64> {
        self.runs.iter().map(MetricRun::kth_best).collect()
    }
}

/// The `count` least of `values`, ascending.
fn least(mut values: Vec<f64>, count: usize) -> Vec<f64> {
    if values.len() > count {
        values.select_nth_unstable_by(count, f64::total_cmp);
        values.truncate(count);
    }
    values.sort_unstable_by(f64::total_cmp);
    values
}
