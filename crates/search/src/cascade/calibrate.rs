//! Calibration: stored sets explore their own segment to its end, and show what stopping sooner would have missed.

use rayon::prelude::*;

use super::{
    calibration::{Calibration, DEPTHS, Group, REVISION, RUNGS, patience_at},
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
/// The fewest probes in a group of sizes.
const GROUP: usize = 30;
/// Each group must meet the target with this many times the misses that its own probes had.
const GROUP_MARGIN: f64 = 1.4;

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

    let courses = |metric: usize, class: usize| -> Vec<&Course> {
        let extras = extras.iter().filter(|_| Metric::ALL[metric] == Metric::Hausdorff && class == 0);
        probes.iter().map(|probe| &probe[metric][class]).chain(extras).collect()
    };
    let group = |sizes: (usize, usize)| {
        let ladders = |metric| (0..DEPTHS.len()).map(|class| ladder(&courses(metric, class), sizes)).collect();
        let recalls = Metric::ALL.iter().enumerate().map(|(at, metric)| (metric.to_string(), ladders(at))).collect();
        Group { sizes, recalls }
    };
    let sizes = group_sizes(probes.iter().map(|probe| probe[0][0].size).collect());
    Ok(Calibration { revision: REVISION, groups: sizes.into_par_iter().map(group).collect() })
}

/// Ranges from the least of `sizes` to twice the greatest. They are cut at powers of two, where each side has enough.
fn group_sizes(mut sizes: Vec<usize>) -> Vec<(usize, usize)> {
    sizes.sort_unstable();
    let (Some(&(mut least)), Some(&greatest)) = (sizes.first(), sizes.last()) else { return Vec::new() };
    let (mut groups, mut rest) = (Vec::new(), &sizes[..]);
    for cut in (0..LONGEST_PROBE.ilog2()).map(|power| 1 << power) {
        let (below, above) = rest.split_at(rest.partition_point(|&size| size <= cut));
        if below.len().min(above.len()) >= GROUP {
            groups.push((least, cut));
            (least, rest) = (cut + 1, above);
        }
    }
    groups.push((least, 2 * greatest));
    groups
}

/// The recall that each rung vouches for, to queries of these sizes. It never falls as patience grows.
fn ladder(courses: &[&Course], sizes: (usize, usize)) -> Vec<u16> {
    let count = courses.len() as f64 + 1.0;
    let mut least = 1.0_f64;
    let vouched = |rung| {
        let misses: Vec<_> = courses.iter().map(|course| course.misses(patience_at(rung))).collect();
        let moment =
            |power| misses.iter().map(|miss| miss.0).chain([UNSEEN]).map(|it| it.powi(power)).sum::<f64>() / count;
        let error = ((moment(2) - moment(1).powi(2)).max(0.0) * (count.recip() + QUERIES.recip())).sqrt();
        // A smaller k is no harder unless the very nearest sets are missed more often than the rest.
        let nearest = misses.iter().map(|miss| miss.1).sum::<f64>() / count;
        let own = courses.iter().zip(&misses).filter(|(course, _)| (sizes.0..=sizes.1).contains(&course.size));
        let own = own.clone().map(|(_, miss)| miss.0).sum::<f64>() / own.count().max(1) as f64;
        least = least.min(1.0 - (moment(1) + MARGIN * error).max(nearest * 1.5).max(own * GROUP_MARGIN));
        (least * 1e4) as u16
    };
    let mut ladder: Vec<u16> = (0..RUNGS).rev().map(vouched).collect();
    ladder.reverse();
    ladder.truncate(ladder.partition_point(|&recall| recall < ladder[RUNGS - 1]) + 1);
    ladder
}
