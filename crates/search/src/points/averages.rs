//! Bounding the sets that the tree leaves, by a metric that takes a mean or a percentile.

use flyset_hausdorff::{Averaging, Space};
use flyset_points::field::{AXES, AllPairsField, Average, Batch, Geometry, NearestField, Scratch, Values};

use crate::{
    Error, Monotone,
    content::Sets,
    query::{Flow, SegmentQuery, Step, Survivor, TopK},
};

/// The points that are looked up together: enough to fill the lanes, and few enough to stay in the first cache.
const POINTS_PER_BATCH: usize = 1024;
/// Points that repay handing them to another thread.
const POINTS_PER_TASK: usize = 1 << 17;
/// Pairs of points that do.
const PAIRS_PER_TASK: usize = 1 << 22;
/// A short first round shows whether the field pays. The survivors of a later one stay in the cache.
const FIRST_ROUND: usize = 1024;
const LONGEST_ROUND: usize = 1 << 16;
/// The fewest bounds that are refined before the k-th best is brought up to date.
const LEAST_REFINED: usize = 32;
/// Sets between the one that is copied and the one that starts to load.
const SETS_AHEAD: usize = 4;
/// Larger clouds are measured by k-d trees in less time than their pairs take.
const MOST_REFINED_PAIRS: usize = 1 << 22;
/// Filling a field takes about as long as measuring the query against this many points.
pub(super) const POINTS_PER_FIELD: usize = 6000;

/// A distance field around one query.
pub(super) struct Averages {
    field: Field,
    /// The distance that a length of 1 stands for, at least.
    unit: f64,
}

enum Field {
    Nearest(Box<NearestField>),
    AllPairs(AllPairsField),
}

impl Averages {
    /// Whether there are fields for such sets and such a metric.
    pub fn can_bound(task: &SegmentQuery<'_>, metric: &dyn Monotone) -> bool {
        task.content.sets.dim() <= AXES && !task.query.params.edges && metric.averaging().is_some()
    }

    /// Gives `None` if no field can bound the metric here.
    pub fn new(task: &SegmentQuery<'_>, metric: &dyn Monotone, kth_best: f64) -> Option<Self> {
        if !Self::can_bound(task, metric) {
            return None;
        }
        let sets = &task.content.sets;
        let geometry = match sets.space() {
            Space::Globe(order) => Geometry::Globe { latitude_at: order.latitude_at() },
            _ => Geometry::Flat { dim: sets.dim() },
        };
        let unit = sets.space().unit();
        let backend = task.query.backend;
        let query = task.query.set.to_f64();
        let limit = kth_best / unit;
        let nearest = |average| NearestField::new(backend, &query, geometry, average, limit).map(Box::new);
        let field = match metric.averaging()? {
            Averaging::ForwardMean => Field::Nearest(nearest(Average::Forward)?),
            Averaging::SumOfMeans => Field::Nearest(nearest(Average::Sum)?),
            Averaging::GreaterMean => Field::Nearest(nearest(Average::Greater)?),
            Averaging::GreaterQuantile(share) => Field::Nearest(nearest(Average::Quantile(share))?),
            Averaging::AllPairs => Field::AllPairs(AllPairsField::new(backend, &query, geometry, limit)?),
        };
        Some(Self { field, unit })
    }

    /// Offers to `top_k` those of some ascending `rows` that belong there.
    pub fn search<'a>(&self, task: &SegmentQuery<'a>, rows: &[u32], top_k: &mut TopK<'a>) -> Result<(), Error> {
        let mut rest = rows;
        let mut round_len = FIRST_ROUND;
        while !rest.is_empty() {
            let (round, later) = rest.split_at(round_len.min(rest.len()));
            let measured = self.rerank(task, self.survivors(task, round, top_k.kth_best())?, top_k)?;
            if measured > round.len() / 2 {
                return task.measure(later, top_k);
            }
            rest = later;
            round_len = LONGEST_ROUND;
        }
        Ok(())
    }

    /// Those of `rows` that may be within `kth_best`.
    fn survivors(&self, task: &SegmentQuery<'_>, rows: &[u32], kth_best: f64) -> Result<Vec<Survivor>, Error> {
        let started = task.trace.start();
        let sets = &task.content.sets;
        let task_len = POINTS_PER_TASK.div_ceil(sets.vector_count().div_ceil(sets.len()));
        let survivors = task.query.cancellation().in_tasks(rows, task_len, |rows| {
            let bounds = self.bounds(sets, rows, kth_best)?;
            let all = rows.iter().zip(bounds).map(|(&row, bound)| Survivor::new(row, self.unit * bound));
            Ok(all.filter(|survivor| survivor.lower <= kth_best).collect())
        })?;
        let flow = Flow { sets: rows.len(), survivors: survivors.len() };
        task.trace.record(Step::FIELD, started, flow, || sets.bytes_in(rows.iter().copied()));
        Ok(survivors)
    }

    /// Refines the lowest bounds first, and measures the sets that are still left. Says how many those were.
    fn rerank<'a>(
        &self,
        task: &SegmentQuery<'a>,
        mut survivors: Vec<Survivor>,
        top_k: &mut TopK<'a>,
    ) -> Result<usize, Error> {
        let Field::Nearest(field) = &self.field else { return task.rerank(&mut survivors, top_k) };
        survivors.sort_unstable_by(|a, b| a.lower.total_cmp(&b.lower).then(a.row.cmp(&b.row)));
        let mut done = 0;
        let mut measured = 0;
        loop {
            let kth_best = top_k.kth_best();
            let batch = survivors[done..].iter().take(LEAST_REFINED.max(done / 2));
            let rows: Vec<u32> = batch.take_while(|it| it.lower <= kth_best).map(|it| it.row).collect();
            if rows.is_empty() {
                return Ok(measured);
            }
            done += rows.len();
            measured += task.rerank(&mut self.refined(field, task, &rows, kth_best)?, top_k)?;
        }
    }

    fn refined(
        &self,
        field: &NearestField,
        task: &SegmentQuery<'_>,
        rows: &[u32],
        kth_best: f64,
    ) -> Result<Vec<Survivor>, Error> {
        let started = task.trace.start();
        let sets = &task.content.sets;
        let query_len = task.query.set.len();
        let task_len = PAIRS_PER_TASK.div_ceil(query_len * sets.vector_count().div_ceil(sets.len()));
        let survivors = task.query.cancellation().in_tasks(rows, task_len, |rows| {
            let mut scratch = Scratch::default();
            let mut copies = Copies::default();
            let mut survivors = Vec::new();
            for (at, &row) in rows.iter().enumerate() {
                if let Some(&next) = rows.get(at + 1) {
                    sets.prefetch(next);
                }
                let mut bound = 0.0;
                if query_len * sets.span(row).len() <= MOST_REFINED_PAIRS {
                    bound =
                        self.unit * field.refine(copies.points_of(sets, &[row])?, kth_best / self.unit, &mut scratch);
                }
                survivors.push(Survivor::new(row, bound));
            }
            survivors.retain(|survivor| survivor.lower <= kth_best);
            Ok(survivors)
        })?;
        let flow = Flow { sets: rows.len(), survivors: survivors.len() };
        task.trace.record(Step::PAIRS, started, flow, || sets.bytes_in(rows.iter().copied()));
        Ok(survivors)
    }

    fn bounds(&self, sets: &Sets, rows: &[u32], kth_best: f64) -> Result<Vec<f64>, Error> {
        let mut bounds = Vec::with_capacity(rows.len());
        let mut scratch = Scratch::default();
        let mut copies = Copies::default();
        let mut ends = Vec::new();
        let mut rest = rows;
        while !rest.is_empty() {
            ends.clear();
            let mut points = 0;
            for &row in rest {
                points += sets.span(row).len();
                ends.push(points);
                if points >= POINTS_PER_BATCH {
                    break;
                }
            }
            let (rows, later) = rest.split_at(ends.len());
            rest = later;
            let batch = Batch { values: copies.points_of(sets, rows)?, ends: &ends };
            match &self.field {
                Field::Nearest(field) => field.bound(batch, kth_best / self.unit, &mut scratch, &mut bounds),
                Field::AllPairs(field) => field.bound(batch, &mut scratch, &mut bounds),
            }
        }
        Ok(bounds)
    }
}

/// Memory for the points of sets that do not lie side by side.
#[derive(Default)]
struct Copies {
    singles: Vec<f32>,
    doubles: Vec<f64>,
    converted: Vec<f32>,
}

impl Copies {
    /// `rows` ascend, and are not empty.
    fn points_of<'a>(&'a mut self, sets: &'a Sets, rows: &[u32]) -> Result<Values<'a>, Error> {
        let first = rows[0];
        let last = rows[rows.len() - 1];
        if (last - first) as usize + 1 == rows.len() {
            let all = sets.span(first).start..sets.span(last).end;
            if sets.is_f64() {
                return Ok(Values::Double(sets.coordinates(all, &mut self.doubles)));
            }
            return Ok(Values::Single(sets.vectors(all, &mut self.singles)?.values()));
        }
        self.singles.clear();
        self.doubles.clear();
        for (at, &row) in rows.iter().enumerate() {
            if let Some(&later) = rows.get(at + SETS_AHEAD) {
                sets.prefetch(later);
            }
            if sets.is_f64() {
                self.doubles.extend_from_slice(sets.coordinates(sets.span(row), &mut Vec::new()));
            } else {
                self.singles.extend_from_slice(sets.get(row, &mut self.converted)?.values());
            }
        }
        Ok(if sets.is_f64() { Values::Double(&self.doubles) } else { Values::Single(&self.singles) })
    }
}
