//! Calibration: stored sets explore their own segment to its end, and show what stopping sooner would have missed.

use rayon::prelude::*;

use super::{
    calibration::{Calibration, DEPTHS, REVISION, RUNGS, patience_at},
    probe::{Course, LONGEST_PROBE, Prober},
};
use crate::{
    Error, Metric, Stage,
    compact::{Compact, Guide},
    progress::Reporter,
    segment::Sets,
};

/// Probes are as many as this many pairs of vectors allow, within limits.
const PAIRS: f64 = 1.5e9;
const PROBES: (usize, usize) = (200, 400);
/// The default search gets this many times as many, since a narrower margin lets it stop sooner.
const FAVOUR: usize = 4;
/// The target should hold over as few of the user's queries as this, and not only in the long run.
const QUERIES: f64 = 300.0;
/// In standard errors.
const MARGIN: f64 = 2.5;
/// What an imagined extra probe misses, since a sample without misses does not prove that there are none.
const UNSEEN: f64 = 0.2;

pub(crate) fn calibrate(
    sets: &Sets,
    compact: &Compact,
    guide: &Guide,
    seed: u64,
    reporter: &mut Reporter<'_>,
) -> Result<Calibration, Error> {
    let vectors = sets.vector_count() as f64;
    let pairs = vectors * (vectors / sets.len() as f64).min(LONGEST_PROBE as f64);
    let count = ((PAIRS / pairs) as usize).clamp(PROBES.0, PROBES.1);
    let rows = sets.sample_rows(count * FAVOUR, !seed);
    let (prober, mut probes, mut extras) = (Prober::new(sets, compact, guide, seed)?, Vec::new(), Vec::new());
    reporter.in_steps(Stage::Calibrating, rows.len(), 8 * FAVOUR * rayon::current_num_threads(), |range| {
        let (full, extra): (Vec<_>, Vec<_>) = range.partition(|at| at % FAVOUR == 0);
        let (full, extra): (Result<Vec<_>, _>, Result<Vec<_>, _>) = rayon::join(
            || full.par_iter().with_max_len(1).map(|&at| prober.probe(rows[at])).collect(),
            || extra.par_iter().map(|&at| prober.probe_default(rows[at])).collect(),
        );
        probes.extend(full?);
        extra.map(|courses| extras.extend(courses))
    })?;

    let courses = |metric: usize, class: usize| {
        let extras = extras.iter().filter(|_| Metric::ALL[metric] == Metric::Hausdorff && class == 0);
        probes.iter().map(|probe| &probe[metric][class]).chain(extras).collect()
    };
    let ladders = |metric| (0..DEPTHS.len()).map(|class| ladder(courses(metric, class))).collect();
    let recalls = Metric::ALL.iter().enumerate().map(|(at, metric)| (metric.to_string(), ladders(at))).collect();
    let sizes = || rows.iter().map(|&row| sets.span(row).len().min(LONGEST_PROBE));
    Ok(Calibration { revision: REVISION, sizes: (sizes().min().unwrap_or(1), 2 * sizes().max().unwrap_or(0)), recalls })
}

/// The recall that each rung vouches for. It never falls as patience grows.
fn ladder(courses: Vec<&Course>) -> Vec<u16> {
    let count = courses.len() as f64 + 1.0;
    let mut least = 1.0_f64;
    let vouched = |rung| {
        let misses: Vec<_> = courses.iter().map(|course| course.misses(patience_at(rung))).collect();
        let moment =
            |power| misses.iter().map(|miss| miss.0).chain([UNSEEN]).map(|it| it.powi(power)).sum::<f64>() / count;
        let error = ((moment(2) - moment(1).powi(2)).max(0.0) * (count.recip() + QUERIES.recip())).sqrt();
        // A smaller k is no harder unless the very nearest sets are missed more often than the rest.
        let nearest = misses.iter().map(|miss| miss.1).sum::<f64>() / count;
        least = least.min(1.0 - (moment(1) + MARGIN * error).max(nearest * 1.5));
        (least * 1e4) as u16
    };
    let mut ladder: Vec<u16> = (0..RUNGS).rev().map(vouched).collect();
    ladder.reverse();
    ladder
}
