//! Trying stored sets as queries, and counting what that costs.

use rayon::prelude::*;

use super::{
    bounds_cache::{BoundsCache, SetBounder, SharedScan},
    joint_pass::JointPass,
    replay::Replay,
};
use crate::{
    Backend, Entries, Error, Metric, Monotone, Step, VecSets,
    calibration::{DEPTHS, Depth, Outcome, scale_of},
    content::Sets,
    cost::{self, Cost},
    quantized::{
        candidate_stream::{CandidateStream, Route},
        coarse::CoarseIndex,
        code_scan::CodeScan,
        pruner::Pruner,
        store::QuantizedStore,
    },
    query::{RISK, RowFilter, Trace},
};

/// A stored set that acts as a query is cut to this many vectors, which bounds its cost.
const LONGEST_QUERY: usize = 32;
/// A full pass sorts this many neighbouring sets by size, so that the CPU can predict the loops over their vectors.
const FULL_PASS_BLOCK: usize = 1024;
/// Searches visit one set in this many before their full pass. By then few others can beat their k-th best.
const SETS_PER_EARLY_VISIT: usize = 16;
/// Before a joint pass they visit fewer, since it rules a set out for far less than a visit costs.
const SETS_PER_EARLY_JOINT_VISIT: usize = 48;
/// In an estimate, the sets that are near by some built-in metric. Their number hardly grows with the segment.
const TYPICAL_NEAR_SETS: usize = 2000;
/// In an estimate, each query vector scores the sketch of one stored vector in this many.
const VECTORS_PER_SCORED_SKETCH: usize = 4;
/// The vectors whose lengths are compared.
const LENGTH_SAMPLE: usize = 1024;
/// Lengths count as equal if their squares differ by less than this share of the data's squared spread. That is well
/// inside the error of the bounds.
const LENGTH_TOLERANCE: f64 = 0.005;

/// What a trial calibrates.
#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    /// Each of [`Metric::ALL`], at every depth.
    BuiltIns,
    /// One metric, at these depths.
    One(&'a dyn Monotone, &'a [Depth]),
}

/// What one query showed.
#[derive(Default)]
pub(super) struct Trial {
    /// The stored name of each metric, with its outcomes by depth. If the codes cannot serve the query, a search
    /// measures every set, and there is no outcome.
    pub outcomes: Vec<(String, Vec<Outcome>)>,
    pub cost: Cost,
}

/// All that the trials in one segment share.
pub(super) struct Trials<'a> {
    sets: &'a Sets,
    store: &'a QuantizedStore,
    coarse: &'a CoarseIndex,
    /// The user's queries. With them, a trial's row is a position here.
    sample: Option<&'a VecSets>,
    backend: Backend,
    pass_order: Vec<u32>,
    joint_pass: JointPass<'a>,
    /// The squared length of every vector, if they all have about the same.
    squared_length: Option<f64>,
    /// The built-in metrics that share one pass over the codes: those of distances, and those that follow from them.
    distance_metrics: Vec<Metric>,
    derived_metrics: Vec<Metric>,
    /// Those that need a pass each.
    other_metrics: Vec<Metric>,
}

/// One pass over the codes, for the metrics that can share it.
struct Pass<'a> {
    bounder: SetBounder<'a>,
    metrics: Vec<&'a dyn Monotone>,
    depths: &'a [Depth],
}

/// A pass whose searches wait for their full pass.
struct StartedPass<'a> {
    replay: Replay<'a>,
    /// The stored name of each metric.
    keys: Vec<String>,
    /// That of each metric's values for this query.
    scales: Vec<f64>,
    depths: usize,
    query_len: usize,
}

impl<'a> Trials<'a> {
    pub fn new(
        sets: &'a Sets,
        store: &'a QuantizedStore,
        coarse: &'a CoarseIndex,
        sample: Option<&'a VecSets>,
        seed: u64,
    ) -> Result<Self, Error> {
        let mut pass_order: Vec<u32> = (0..sets.len() as u32).collect();
        for block in pass_order.chunks_mut(FULL_PASS_BLOCK) {
            block.sort_by_key(|&row| sets.span(row).len());
        }
        let squared_length = common_squared_length(sets, store.quantizer.unit(), seed)?;
        let (distance_metrics, dot_metrics): (Vec<Metric>, Vec<Metric>) =
            Metric::ALL.iter().partition(|metric| metric.entries() == Entries::Distances);
        let is_derived = |metric: &Metric| squared_length.is_some() && !metric.properties().reads_mean;
        let (derived_metrics, other_metrics) = dot_metrics.into_iter().partition(is_derived);
        let backend = Backend::active()?;
        Ok(Self {
            sets,
            store,
            coarse,
            sample,
            backend,
            pass_order,
            joint_pass: JointPass::new(sets, store.quantizer.unit()),
            squared_length,
            distance_metrics,
            derived_metrics,
            other_metrics,
        })
    }

    /// A rough cost of a trial before it runs.
    pub fn estimate(&self, row: u32, subject: Subject<'_>) -> Cost {
        let query_len = match self.sample {
            Some(sample) => sample.set(row as usize).len(),
            None => self.sets.span(row).len().min(LONGEST_QUERY),
        };
        match subject {
            Subject::One(metric, _) => self.estimate_single(metric, query_len),
            Subject::BuiltIns => {
                let others = self.other_metrics.iter().map(|metric| self.estimate_single(metric, query_len));
                self.estimate_shared(query_len) + others.sum::<Cost>()
            }
        }
    }

    /// One look at every set.
    fn estimate_single(&self, metric: &dyn Monotone, query_len: usize) -> Cost {
        let codes = if metric.covers_backward() { self.sets.len() } else { self.sets.vector_count() };
        cost::bounding(codes, self.store.quantizer.code_len(), query_len) + cost::reducing(self.sets.len(), 1)
    }

    /// The full pass, and the searches around it. In a small segment those cost the most.
    fn estimate_shared(&self, query_len: usize) -> Cost {
        let code_len = self.store.quantizer.code_len();
        let leftovers = self.joint_pass.leftovers();
        let near_sets = TYPICAL_NEAR_SETS.min(self.sets.len());
        let near_codes = near_sets * (self.sets.vector_count() / self.sets.len()) + self.sets.count_in(leftovers);
        let metrics = Metric::ALL.len();
        let one_side = cost::bounding(near_codes, code_len, query_len) + cost::reducing(near_sets, metrics);
        let pooling = cost::pooling(near_sets, metrics * DEPTHS.len());
        let selecting = cost::selecting(query_len * self.sets.vector_count() / VECTORS_PER_SCORED_SKETCH, near_sets);
        self.joint_pass.cost(code_len, query_len) + 2.0 * one_side + pooling + selecting
    }

    /// Tries the set in each of `rows`. Threads take one at a time, as some take many times as long as others.
    pub fn run(&self, rows: &[u32], subject: Subject<'_>) -> Result<Vec<Trial>, Error> {
        let mut trials: Vec<Trial> = rows.iter().map(|_| Trial::default()).collect();
        match subject {
            Subject::One(metric, depths) => self.run_single(rows, metric, depths, &mut trials)?,
            Subject::BuiltIns => {
                self.run_shared(rows, &mut trials)?;
                for metric in &self.other_metrics {
                    self.run_single(rows, metric, &DEPTHS, &mut trials)?;
                }
            }
        }
        Ok(trials)
    }

    /// Adds one metric to each trial.
    fn run_single(
        &self,
        rows: &[u32],
        metric: &dyn Monotone,
        depths: &[Depth],
        trials: &mut [Trial],
    ) -> Result<(), Error> {
        rows.par_iter().zip(trials).with_max_len(1).try_for_each(|(&row, trial)| {
            let pass_of = |scan| {
                let bounder = SetBounder::Single(Pruner::new(scan, metric));
                Pass { bounder, metrics: vec![metric], depths }
            };
            if let Some(pass) = self.start(row, metric.entries(), SETS_PER_EARLY_VISIT, pass_of)? {
                self.finish(pass, &self.pass_order, trial)?;
            }
            Ok(())
        })
    }

    /// Adds the metrics that share a pass to each trial. The trials share the full pass.
    fn run_shared(&self, rows: &[u32], trials: &mut [Trial]) -> Result<(), Error> {
        let start =
            |&row| self.start(row, Entries::Distances, SETS_PER_EARLY_JOINT_VISIT, |scan| self.shared_pass(scan));
        let passes = rows.par_iter().with_max_len(1).map(start).collect::<Result<Vec<_>, _>>()?;
        let started: Vec<_> = passes.into_iter().zip(trials).filter_map(|(pass, trial)| Some((pass?, trial))).collect();

        let queries: Vec<_> = started.iter().filter_map(|(pass, _)| pass.replay.pass_query()).collect();
        debug_assert_eq!(queries.len(), started.len());
        let near_rows = self.joint_pass.near_rows(&queries);

        started.into_par_iter().zip(near_rows).with_max_len(1).try_for_each(|((pass, trial), rows)| {
            trial.cost += self.joint_pass.cost(self.store.quantizer.code_len(), pass.query_len);
            self.finish(pass, &rows, trial)
        })
    }

    fn shared_pass<'s>(&'s self, scan: CodeScan<'s>) -> Pass<'s> {
        let Self { distance_metrics, derived_metrics, squared_length, .. } = self;
        let shared =
            SharedScan { scan, own_metrics: distance_metrics, derived_metrics, squared_length: *squared_length };
        let metrics = distance_metrics.iter().chain(derived_metrics).map(|metric| metric as &dyn Monotone);
        Pass { bounder: SetBounder::Shared(shared), metrics: metrics.collect(), depths: &DEPTHS }
    }

    /// Takes the searches for the set in `row` up to their full pass. Gives `None` if the codes cannot serve it.
    fn start<'s>(
        &'s self,
        row: u32,
        entries: Entries,
        sets_per_visit: usize,
        pass_of: impl FnOnce(CodeScan<'s>) -> Pass<'s>,
    ) -> Result<Option<StartedPass<'s>>, Error> {
        let Self { sets, store, coarse, backend, .. } = *self;
        let mut buffer = Vec::new();
        let (query, own_row) = match self.sample {
            Some(sample) => (sample.set(row as usize), None),
            None => {
                let span = sets.span(row);
                (sets.vectors(span.start..span.end.min(span.start + LONGEST_QUERY), &mut buffer)?, Some(row))
            }
        };
        let Some(scan) = CodeScan::new(sets, store, backend, query, entries, RISK)? else { return Ok(None) };
        let pass = pass_of(scan);

        let routes: Vec<Route> = pass.metrics.iter().map(|&metric| Route::of(metric, coarse)).collect();
        let mut streams: Vec<(Route, CandidateStream<'_>)> = Vec::new();
        for &wanted in &routes {
            if streams.iter().all(|(known, _)| *known != wanted) {
                streams.push((wanted, CandidateStream::new(sets, store, coarse, backend, query, wanted)?));
            }
        }

        let cache = BoundsCache::new(pass.bounder, sets.len(), own_row);
        let others = RowFilter::new(sets.len(), None, own_row);
        let mut replay = Replay::new(cache, streams, &routes, pass.depths, others, Trace::recording(backend));
        replay.start(sets.len() / sets_per_visit)?;
        let keys = pass.metrics.iter().map(|metric| metric.calibration_key().unwrap_or_default()).collect();
        let scales = pass.metrics.iter().map(|&metric| scale_of(metric, query.len())).collect();
        Ok(Some(StartedPass { replay, keys, scales, depths: pass.depths.len(), query_len: query.len() }))
    }

    /// Bounds `rows`, takes the searches to their end, and adds them to `trial`.
    fn finish(&self, pass: StartedPass<'_>, rows: &[u32], trial: &mut Trial) -> Result<(), Error> {
        let StartedPass { replay, keys, scales, depths, query_len } = pass;
        let (mut outcomes, trace) = replay.finish(rows, query_len)?;
        for (by_depth, scale) in outcomes.iter_mut().zip(scales) {
            for outcome in by_depth {
                outcome.contrast = outcome.contrast.map(|contrast| contrast.divided_by(scale));
            }
        }
        trial.cost += cost::preparing(query_len, self.sets.dim());
        for step in trace.finish(0).iter().flat_map(|explanation| &explanation.steps) {
            trial.cost += self.cost_of(step, query_len, keys.len(), depths);
        }
        trial.outcomes.extend(keys.into_iter().zip(outcomes));
        Ok(())
    }

    fn cost_of(&self, step: &Step, query_len: usize, metrics: usize, depths: usize) -> Cost {
        let code_len = self.store.quantizer.code_len();
        let bounding = cost::bounding(step.bytes / code_len, code_len, query_len);
        match step.name {
            Step::SKETCHES => cost::selecting(step.sets, step.survivors),
            Step::OUTLIERS => bounding,
            _ => {
                // The upper bound of a survivor costs about as much as its lower one.
                let passes = 1.0 + step.survivors as f64 / step.sets.max(1) as f64;
                passes * (bounding + cost::reducing(step.sets, metrics))
                    + cost::pooling(step.survivors, metrics * depths)
            }
        }
    }
}

/// `spread` is a typical distance from the centre of the data, which may be a small patch of a sphere.
fn common_squared_length(sets: &Sets, spread: f64, seed: u64) -> Result<Option<f64>, Error> {
    let sample = sets.sample(LENGTH_SAMPLE, seed)?;
    let squared_length = |vector: &[f32]| vector.iter().map(|&value| f64::from(value).powi(2)).sum::<f64>();
    let squares = sample.chunks(sets.dim()).map(squared_length);
    let least = squares.clone().fold(f64::INFINITY, f64::min);
    let greatest = squares.fold(0.0, f64::max);
    Ok((greatest - least < LENGTH_TOLERANCE * spread * spread).then_some(least))
}
