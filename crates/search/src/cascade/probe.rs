//! One stored set as a query: it explores its whole segment, by every metric at once.

use flyset_quant::Side;

use super::{
    calibration::{DEPTHS, Depth},
    contenders::Contenders,
    plan::RISK,
    screen::{Screen, Survivor},
    tour::{Band, Family, Tour},
};
use crate::{
    Backend, Entries, Error, Metric, Monotone, Summary, VecSet,
    compact::{Compact, Guide},
    query::{Admitted, Trace},
    segment::Sets,
};

/// A probe is cut to this many vectors, which bounds its cost.
pub(super) const LONGEST_PROBE: usize = 32;

/// One probe's exploration by one metric at one depth.
pub(super) struct Course {
    /// The vectors in the probe.
    pub size: usize,
    k: usize,
    contenders: Contenders,
    /// The patience after each band at which a search could stop, and the sets visited by then.
    stops: Vec<(f64, usize)>,
    /// Whether a search would have gone over to a sweep.
    is_over: bool,
}

impl Course {
    fn new(depth: &Depth, size: usize) -> Self {
        Self { size, k: depth.k, contenders: Contenders::new(depth.watched), stops: Vec::new(), is_over: false }
    }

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
    pub fn misses(&self, patience: f64) -> (f64, f64) {
        let visited = self.stops.iter().find(|stop| stop.0 >= patience).map_or(f64::INFINITY, |stop| stop.1 as f64);
        let share = |k| self.contenders.ranks().take(k).filter(|&rank| rank > visited).count() as f64 / k as f64;
        (share(self.k), share(1))
    }
}

pub(super) struct Prober<'a> {
    sets: &'a Sets,
    compact: &'a Compact,
    guide: &'a Guide,
    backend: Backend,
    /// Then MaxSim ranks sets as the sum of squared distances does, and needs no pass of its own.
    has_equal_lengths: bool,
}

/// The courses of one metric, by depth.
struct Entrant<'a> {
    metric: Metric,
    courses: &'a mut [Course],
}

impl<'a> Prober<'a> {
    pub fn new(sets: &'a Sets, compact: &'a Compact, guide: &'a Guide, seed: u64) -> Result<Self, Error> {
        let sample = sets.sample(1024, seed)?;
        let squares = sample.chunks(sets.dim()).map(|vector| vector.iter().map(|&it| f64::from(it).powi(2)).sum());
        let (least, most) = squares.fold((f64::INFINITY, 0.0_f64), |(least, most), it| (least.min(it), most.max(it)));
        // Against the spread of the data, which may be a small patch of the sphere.
        let has_equal_lengths = most - least < 0.005 * compact.quantizer.unit().powi(2);
        Ok(Self { sets, compact, guide, backend: Backend::active()?, has_equal_lengths })
    }

    /// The courses of this set, for each of [`Metric::ALL`] and each depth.
    pub fn probe(&self, row: u32) -> Result<Vec<Vec<Course>>, Error> {
        let mut buffer = Vec::new();
        let query = self.query(row, &mut buffer)?;
        let courses = || DEPTHS.iter().map(|depth| Course::new(depth, query.len())).collect();
        let mut all: Vec<Vec<_>> = Metric::ALL.iter().map(|_| courses()).collect();
        let entrants = Metric::ALL.iter().zip(&mut all).map(|(&metric, courses)| Entrant { metric, courses });
        let (mut by_distance, mut by_dot): (Vec<_>, Vec<_>) =
            entrants.partition(|it| self.has_equal_lengths || it.metric.entries() == Entries::Distances);
        self.run(query, row, &mut by_distance)?;
        self.run(query, row, &mut by_dot)?;
        Ok(all)
    }

    /// The one course of Hausdorff distance at the first depth, which prunes and so costs a tenth as much.
    pub fn probe_default(&self, row: u32) -> Result<Course, Error> {
        let (mut buffer, trace) = (Vec::new(), Trace::default());
        let query = self.query(row, &mut buffer)?;
        let mut course = Course::new(&DEPTHS[0], query.len());
        if let Some(screen) = Screen::new(self.sets, self.compact, self.backend, query, &Metric::Hausdorff, RISK)? {
            let mut tour = Tour::new((self.sets, self.compact, self.guide), self.backend, query, Family::Whole)?;
            while let Some(band) = tour.next_band(&Admitted::new(self.sets.len(), None, Some(row)), &trace) {
                course.add(&screen.survivors(&band.rows, course.contenders.limit(), true, &trace), &band);
            }
        }
        Ok(course)
    }

    fn query<'b>(&'b self, row: u32, buffer: &'b mut Vec<f32>) -> Result<VecSet<'b>, Error> {
        let span = self.sets.span(row);
        self.sets.vectors(span.start..span.end.min(span.start + LONGEST_PROBE), buffer)
    }

    /// Takes the tours of all families in step, and bounds each set once, for whichever comes to it first.
    fn run(&self, query: VecSet<'_>, row: u32, entrants: &mut [Entrant<'_>]) -> Result<(), Error> {
        let Some(first) = entrants.first().map(|entrant| entrant.metric) else { return Ok(()) };
        let Some(screen) = Screen::new(self.sets, self.compact, self.backend, query, &first, RISK)? else {
            return Ok(());
        };
        let mut tours = Vec::new();
        for family in [Family::Whole, Family::Tight, Family::Partners] {
            if entrants.iter().any(|entrant| Family::of(&entrant.metric) == family) {
                tours.push((family, Tour::new((self.sets, self.compact, self.guide), self.backend, query, family)?));
            }
        }
        let others = Admitted::new(self.sets.len(), None, Some(row));
        let mut ledger =
            Ledger { screen, kind: first.entries(), pages: vec![UNSEEN; self.sets.len()], near: Vec::new() };
        while !tours.is_empty() {
            tours.retain_mut(|(family, tour)| {
                let Some(band) = tour.next_band(&others, &Trace::default()) else { return false };
                let pages = ledger.look_up(&band.rows, entrants);
                for (at, entrant) in entrants.iter_mut().enumerate().filter(|it| Family::of(&it.1.metric) == *family) {
                    let survivors: Vec<_> = pages.iter().map(|&page| ledger.near[page + at]).collect();
                    entrant.courses.iter_mut().for_each(|course| course.add(&survivors, &band));
                }
                true
            });
        }
        Ok(())
    }
}

const UNSEEN: u32 = u32::MAX;
const FAR: u32 = u32::MAX - 1;

/// The bounds of the sets that have been seen.
struct Ledger<'a> {
    screen: Screen<'a>,
    kind: Entries,
    /// For each row, where its bounds start in `near`.
    pages: Vec<u32>,
    /// For each set that may matter to some entrant, its bounds by each.
    near: Vec<Survivor>,
}

impl Ledger<'_> {
    /// The pages of those of `rows` that may matter. Limits only fall, so one that does not now never will.
    fn look_up(&mut self, rows: &[u32], entrants: &[Entrant<'_>]) -> Vec<usize> {
        let Self { screen, kind, pages, near } = self;
        let mut fresh: Vec<u32> = rows.iter().copied().filter(|&row| pages[row as usize] == UNSEEN).collect();
        fresh.sort_unstable();
        fresh.iter().for_each(|&row| pages[row as usize] = FAR);
        let limit = |it: &Entrant<'_>| it.courses.iter().map(|it| it.contenders.limit()).fold(f64::MIN, f64::max);
        let limits: Vec<_> = entrants.iter().map(|entrant| (entrant.metric, limit(entrant))).collect();
        // No built-in metric minds that another has reordered the summary.
        let reduce = |metric: Metric, summary: &mut Summary| match metric.entries() == *kind {
            true => metric.reduce(summary),
            false => summary.forward().iter().map(|distance| distance * distance).sum(),
        };
        let (start, mut lowers, mut kept) = (near.len(), vec![0.0; limits.len()], 0);
        screen.summarize(&screen.spans(&fresh), Side::Lower, f64::INFINITY, |at, summary| {
            lowers.iter_mut().zip(&limits).for_each(|(lower, &(metric, _))| *lower = reduce(metric, summary));
            if !lowers.iter().zip(&limits).all(|(lower, (_, limit))| lower > limit) && near.len() < FAR as usize {
                pages[fresh[at] as usize] = near.len() as u32;
                near.extend(lowers.iter().map(|&lower| Survivor::new(fresh[at], lower)));
                (fresh[kept], kept) = (fresh[at], kept + 1);
            }
        });
        screen.summarize(&screen.spans(&fresh[..kept]), Side::Upper, f64::INFINITY, |at, summary| {
            let survivors = near[start + at * limits.len()..].iter_mut().zip(&limits);
            survivors.for_each(|(survivor, &(metric, _))| survivor.cap(reduce(metric, summary)));
        });
        rows.iter().map(|&row| pages[row as usize]).filter(|&page| page < FAR).map(|page| page as usize).collect()
    }
}
