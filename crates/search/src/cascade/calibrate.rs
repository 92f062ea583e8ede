//! Calibration: stored sets explore their own segment to its end, and show what stopping sooner would have missed.

use flyset_quant::{Cutoff, Side};
use rayon::prelude::*;

use super::{
    calibration::{Calibration, DEPTHS, Depth, REVISION, RUNGS, patience_at},
    contenders::Contenders,
    plan::RISK,
    screen::{Scratch, Screen, Survivor},
    tour::{Band, Family, Tour},
};
use crate::{
    Backend, Error, Metric, Monotone, Stage,
    compact::{Compact, Guide},
    progress::Reporter,
    query::{Admitted, Trace},
    segment::Sets,
};

/// Probes are as many as this many pairs of vectors allow, within limits.
const PAIRS: f64 = 3e9;
const PROBES: (usize, usize) = (200, 400);
/// A probe is cut to this many vectors, which bounds its cost.
const LONGEST_PROBE: usize = 32;
/// The target should hold over as few of the user's queries as this, and not only in the long run.
const QUERIES: f64 = 300.0;
/// In standard errors.
const MARGIN: f64 = 2.5;
/// What an imagined extra probe misses, since a sample without misses does not prove that there are none.
const UNSEEN: f64 = 0.3;

pub(crate) fn calibrate(
    sets: &Sets,
    compact: &Compact,
    guide: &Guide,
    seed: u64,
    reporter: &mut Reporter<'_>,
) -> Result<Calibration, Error> {
    let vectors = sets.vector_count() as f64;
    let pairs = vectors * (vectors / sets.len() as f64).min(LONGEST_PROBE as f64);
    let rows = sets.sample_rows(((PAIRS / pairs) as usize).clamp(PROBES.0, PROBES.1), !seed);
    let mut probes = Vec::new();
    reporter.in_steps(Stage::Calibrating, rows.len(), 8 * rayon::current_num_threads(), |range| {
        let outcomes = rows[range].par_iter().map(|&row| probe(sets, compact, guide, row));
        outcomes.collect::<Result<Vec<_>, _>>().map(|outcomes| probes.extend(outcomes))
    })?;

    let ladders = |metric: usize| {
        (0..DEPTHS.len()).map(|class| ladder(probes.iter().map(|probe| &probe[metric][class]).collect())).collect()
    };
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

/// One probe's exploration by one metric at one depth.
struct Course {
    k: usize,
    contenders: Contenders,
    /// The patience after each band at which a search could stop, and the sets visited by then.
    stops: Vec<(f64, usize)>,
    /// Whether a search would have gone over to a sweep.
    is_over: bool,
}

impl Course {
    fn add(&mut self, survivors: &[Survivor], band: &Band) {
        // Once it is over, it only needs to know the best.
        let limit = if self.is_over { self.contenders.limit() } else { f64::INFINITY };
        self.contenders.add(survivors.iter().copied().filter(|set| set.upper <= limit), band);
        self.is_over |= band.is_late || self.contenders.is_crowded();
        if self.is_over {
            self.contenders.keep_best();
        } else {
            self.stops.push((self.contenders.patience(band), band.visited));
        }
    }

    /// The share of the k best that this much patience misses, and the same for the best alone.
    fn misses(&self, patience: f64) -> (f64, f64) {
        let visited = self.stops.iter().find(|stop| stop.0 >= patience).map_or(f64::INFINITY, |stop| stop.1 as f64);
        let share = |k| self.contenders.ranks().take(k).filter(|&rank| rank > visited).count() as f64 / k as f64;
        (share(self.k), share(1))
    }
}

/// The courses of one stored set as a query, by metric and depth. Metrics that can, share a tour and its bounds.
fn probe(sets: &Sets, compact: &Compact, guide: &Guide, row: u32) -> Result<Vec<Vec<Course>>, Error> {
    let (backend, span, mut buffer) = (Backend::active()?, sets.span(row), Vec::new());
    let query = sets.vectors(span.start..span.end.min(span.start + LONGEST_PROBE), &mut buffer)?;
    let others = Admitted::new(sets.len(), None, Some(row));
    let start = |depth: &Depth| Course {
        k: depth.k,
        contenders: Contenders::new(depth.watched),
        stops: Vec::new(),
        is_over: false,
    };
    let mut courses: Vec<Vec<Course>> = Metric::ALL.iter().map(|_| DEPTHS.iter().map(start).collect()).collect();
    let kind = |metric: &Metric| (Family::of(metric), metric.entries());
    for (at, first) in Metric::ALL.iter().enumerate() {
        let is_new = Metric::ALL[..at].iter().all(|earlier| kind(earlier) != kind(first));
        let Some(screen) =
            is_new.then(|| Screen::new(sets, compact, backend, query, first, RISK)).transpose()?.flatten()
        else {
            continue;
        };
        let mut group: Vec<_> = Metric::ALL.iter().zip(&mut courses).filter(|it| kind(it.0) == kind(first)).collect();
        let mut tour = Tour::new(guide, backend, query, Family::of(first))?;
        while let Some(band) = tour.next_band(&others, &Trace::default()) {
            advance(&screen, &band, &mut group);
        }
    }
    Ok(courses)
}

/// Shows one band to every course of `group`.
fn advance(screen: &Screen<'_>, band: &Band, group: &mut [(&Metric, &mut Vec<Course>)]) {
    let limit = |courses: &[Course]| courses.iter().map(|it| it.contenders.limit()).fold(f64::NEG_INFINITY, f64::max);
    let mut found: Vec<_> = group.iter().map(|(metric, courses)| (**metric, limit(courses), Vec::new())).collect();
    let (mut lower, mut upper) = (Scratch::default(), Scratch::default());
    screen.visit(&band.rows, |row| {
        screen.summarize(row, Side::Lower, Cutoff::NONE, &mut lower);
        let mut has_upper = false;
        // No built-in metric minds that another has reordered the summary.
        for (metric, limit, survivors) in &mut found {
            let mut survivor = Survivor::new(row, metric.reduce(&mut lower.summary));
            if survivor.lower <= *limit {
                has_upper = has_upper || screen.summarize(row, Side::Upper, Cutoff::NONE, &mut upper);
                survivor.cap(metric.reduce(&mut upper.summary));
                survivors.push(survivor);
            }
        }
    });
    for ((_, courses), (_, _, survivors)) in group.iter_mut().zip(found) {
        courses.iter_mut().for_each(|course| course.add(&survivors, band));
    }
}
