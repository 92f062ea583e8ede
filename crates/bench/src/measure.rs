//! Timing and scoring one method at one setting.

use std::{collections::BTreeMap, time::Instant};

use anyhow::{Context, Result};
use flyset::VecSets;
use serde::Serialize;

use crate::truth::{Neighbour, Task};

/// The most sizes of query at which a scan is timed, as each takes a whole scan.
const TIMED_SIZES: usize = 12;
/// So many of the smallest sizes are always timed, as they are the commonest.
const KEPT_SMALL_SIZES: usize = 6;
/// A pass over fewer queries than this is repeated for a shorter time, in proportion.
const FULL_PASS_QUERIES: f64 = 30.0;

/// A method at one setting.
pub trait TunedMethod {
    /// Answers some of the task's queries on the current rayon pool's number of threads, and says how many seconds
    /// that took. They are one batch, and may share work.
    fn answer(&self, task: &Task<'_>, queries: &[usize], k: usize) -> Result<(Vec<Vec<Neighbour>>, f64)>;

    /// The recall over all queries, if tuning has measured it. It stands in when only some are timed.
    fn known_recall(&self) -> Option<f64> {
        None
    }
}

/// What a setting achieved on one thread, one query at a time.
#[derive(Clone, Debug, Serialize)]
pub struct Point {
    pub setting: String,
    pub queries: usize,
    /// At 1, 2, … k.
    pub recalls: Vec<f64>,
    pub mean_ms: f64,
    pub median_ms: f64,
    pub p99_ms: f64,
    /// By the position of each query that was timed.
    #[serde(skip)]
    pub ms_by_query: BTreeMap<usize, f64>,
}

impl Point {
    pub fn recall(&self) -> f64 {
        self.recall_at(self.recalls.len())
    }

    pub fn recall_at(&self, k: usize) -> f64 {
        self.recalls[k - 1]
    }

    /// How many times as fast this is as `other`, on the queries that both were timed on.
    pub fn speed_up_over(&self, other: &Self) -> f64 {
        let shared = || self.ms_by_query.keys().filter(|query| other.ms_by_query.contains_key(query));
        let total_ms = |point: &Self| shared().map(|query| point.ms_by_query[query]).sum::<f64>();
        total_ms(other) / total_ms(self)
    }

    /// Whether the recall is `target` or more, but for the rounding of its sum.
    pub fn reaches(&self, target: f64) -> bool {
        self.recall() >= target - 1e-9
    }
}

pub struct Stopwatch {
    /// About the most seconds that one setting gets.
    budget: f64,
    one_thread: rayon::ThreadPool,
}

impl Stopwatch {
    pub fn new(budget: f64) -> Result<Self> {
        Ok(Self { budget, one_thread: rayon::ThreadPoolBuilder::new().num_threads(1).build()? })
    }

    pub fn on_one_thread<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.one_thread.install(work)
    }

    /// How many tasks of so many seconds fit in the budget.
    pub fn affordable_count(&self, seconds: f64) -> usize {
        (self.budget / seconds) as usize
    }

    /// Measures latency and recall, on as many queries as the budget allows.
    pub fn point(&self, task: &Task<'_>, method: &(dyn TunedMethod + Sync), k: usize, setting: &str) -> Result<Point> {
        let queries = self.on_one_thread(|| self.affordable(task, |query| Ok(method.answer(task, &[query], k)?.1)))?;
        self.point_on(task, method, k, setting, queries)
    }

    /// The same on every query.
    pub fn whole_point(
        &self,
        task: &Task<'_>,
        method: &(dyn TunedMethod + Sync),
        k: usize,
        setting: &str,
    ) -> Result<Point> {
        self.point_on(task, method, k, setting, (0..task.queries.len()).collect())
    }

    /// The same on as many queries as fit in a share of the budget, and at least one. They are evenly spread by size.
    pub fn sampled_point(
        &self,
        task: &Task<'_>,
        method: &(dyn TunedMethod + Sync),
        k: usize,
        setting: &str,
        budget_share: f64,
    ) -> Result<Point> {
        let trial = self.point_on(task, method, k, "", spread_by_size(&task.queries, 1)).context(setting.to_owned())?;
        let count = (self.budget * budget_share * 1e3 / trial.mean_ms) as usize;
        if count <= 1 {
            eprintln!("  {setting}: one query, {:.3} ms", trial.mean_ms);
            return Ok(Point { setting: setting.to_owned(), ..trial });
        }
        self.point_on(task, method, k, setting, spread_by_size(&task.queries, count))
    }

    /// The mean milliseconds of a full scan over all queries. Its work depends on a query's size alone, so it times
    /// one query of each size, and at most [`TIMED_SIZES`], between which it interpolates.
    pub fn estimate(&self, task: &Task<'_>, scan: &(dyn TunedMethod + Sync), k: usize) -> Result<f64> {
        let size = |query: &usize| task.queries.set(*query).len();
        let mut timed: Vec<usize> = (0..task.queries.len()).collect();
        timed.sort_by_key(size);
        timed.dedup_by_key(|query| size(query));
        while timed.len() > TIMED_SIZES {
            // Drops the size whose neighbours are nearest in ratio. The largest is needed as an end.
            let percent_gap = |at: &usize| size(&timed[at + 1]) * 100 / size(&timed[at - 1]);
            let droppable = KEPT_SMALL_SIZES..timed.len() - 1;
            timed.remove(droppable.min_by_key(percent_gap).unwrap_or(KEPT_SMALL_SIZES));
        }
        self.on_one_thread(|| scan.answer(task, &timed[..1], k))?;
        let time = |&query: &usize| Ok((size(&query), self.point_on(task, scan, k, "", vec![query])?.mean_ms));
        let times: Vec<(usize, f64)> = timed.iter().map(time).collect::<Result<_>>()?;
        let between = |size: usize| match times.binary_search_by_key(&size, |time| time.0) {
            Ok(at) => times[at].1,
            Err(at) => {
                let ((low, fast), (high, slow)) = (times[at - 1], times[at]);
                fast + (slow - fast) * (size - low) as f64 / (high - low) as f64
            }
        };
        Ok(task.queries.iter().map(|query| between(query.len())).sum::<f64>() / task.queries.len() as f64)
    }

    fn point_on(
        &self,
        task: &Task<'_>,
        method: &(dyn TunedMethod + Sync),
        k: usize,
        setting: &str,
        queries: Vec<usize>,
    ) -> Result<Point> {
        let (answers, mut seconds) = self.on_one_thread(|| {
            self.repeat(queries.len() as f64 / FULL_PASS_QUERIES, || {
                let pass = queries.iter().map(|&query| method.answer(task, &[query], k));
                let (answers, seconds): (Vec<_>, Vec<_>) = pass.collect::<Result<_>>()?;
                Ok((answers.concat(), seconds))
            })
        })?;
        let mut recalls = score(task, &queries, &answers, k).with_context(|| format!("wrong answer at {setting}"))?;
        if let Some(recall) = method.known_recall().filter(|_| queries.len() < task.queries.len()) {
            recalls[k - 1] = recall;
        }
        let ms_by_query = queries.iter().zip(&seconds).map(|(&query, seconds)| (query, seconds * 1e3)).collect();
        seconds.sort_by(f64::total_cmp);
        let quantile = |share: f64| seconds[((seconds.len() as f64 * share).ceil() as usize).max(1) - 1] * 1e3;
        let mean_ms = seconds.iter().sum::<f64>() * 1e3 / seconds.len() as f64;
        if !setting.is_empty() {
            eprintln!("  {setting}: recall {:.4}, {mean_ms:.3} ms", recalls[k - 1]);
        }
        let (median_ms, p99_ms) = (quantile(0.5), quantile(0.99));
        Ok(Point {
            setting: setting.to_owned(),
            queries: queries.len(),
            recalls,
            mean_ms,
            median_ms,
            p99_ms,
            ms_by_query,
        })
    }

    /// Queries a second, for one batch on the current rayon pool. `point` is the same setting's latency.
    pub fn throughput(&self, task: &Task<'_>, method: &dyn TunedMethod, k: usize, point: &Point) -> Result<f64> {
        let is_whole = point.queries == task.queries.len();
        let queries = self.affordable(task, |_| Ok(if is_whole { 0.0 } else { point.mean_ms / 1e3 }))?;
        let (answers, seconds) =
            self.repeat(1.0, || method.answer(task, &queries, k).map(|(answers, seconds)| (answers, vec![seconds])))?;
        score(task, &queries, &answers, k).with_context(|| format!("wrong answer at {}", point.setting))?;
        Ok(queries.len() as f64 / seconds[0])
    }

    /// All queries if they fit the budget. Otherwise every third or tenth in order of size, on which cost depends most.
    fn affordable(&self, task: &Task<'_>, seconds: impl Fn(usize) -> Result<f64>) -> Result<Vec<usize>> {
        let mut by_size: Vec<usize> = (0..task.queries.len()).collect();
        by_size.sort_by_key(|&query| task.queries.set(query).len());
        // The first call may have to map files in.
        let middle = by_size[by_size.len() / 2];
        let all = seconds(middle)?.min(seconds(middle)?) * by_size.len() as f64;
        let stride = [1, 3].into_iter().find(|&stride| all <= self.budget * stride as f64).unwrap_or(10);
        let mut chosen: Vec<usize> =
            by_size.into_iter().skip(stride.min(task.queries.len()) / 2).step_by(stride).collect();
        chosen.sort_unstable();
        Ok(chosen)
    }

    /// Repeats a quick pass for a tenth of the budget or a `share` of that, and gives each of its times the median over the passes.
    fn repeat<T>(&self, share: f64, pass: impl Fn() -> Result<(T, Vec<f64>)>) -> Result<(T, Vec<f64>)> {
        let started = Instant::now();
        let (answers, first) = pass()?;
        let mut passes = vec![first];
        while started.elapsed().as_secs_f64() < self.budget / 10.0 * share.min(1.0) {
            passes.push(pass()?.1);
        }
        let median = |at: usize| {
            let mut times: Vec<f64> = passes.iter().map(|pass| pass[at]).collect();
            *times.select_nth_unstable_by((passes.len() - 1) / 2, f64::total_cmp).1
        };
        Ok((answers, (0..passes[0].len()).map(median).collect()))
    }
}

/// The mean recall at 1, 2, … `k`.
fn score(task: &Task<'_>, queries: &[usize], answers: &[Vec<Neighbour>], k: usize) -> Result<Vec<f64>> {
    let mut sums = vec![0.0; k];
    for (&query, hits) in queries.iter().zip(answers) {
        sums.iter_mut().zip(task.score(query, hits, k)?).for_each(|(sum, recall)| *sum += recall);
    }
    Ok(sums.into_iter().map(|sum| sum / queries.len() as f64).collect())
}

/// The positions of at most `count` queries, in order: the middle ones of so many equal classes by size.
pub fn spread_by_size(queries: &VecSets, count: usize) -> Vec<usize> {
    let mut by_size: Vec<usize> = (0..queries.len()).collect();
    by_size.sort_by_key(|&query| queries.set(query).len());
    let count = count.min(queries.len());
    let middle_of = |class: usize| by_size[(2 * class + 1) * queries.len() / (2 * count)];
    let mut chosen: Vec<usize> = (0..count).map(middle_of).collect();
    chosen.sort_unstable();
    chosen
}

/// Of at least one value.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Runs `work`, and says how many seconds it took.
pub fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let started = Instant::now();
    Ok((work()?, started.elapsed().as_secs_f64()))
}
