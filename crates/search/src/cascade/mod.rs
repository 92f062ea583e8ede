//! `auto` and `exact`: select sets by their sketches, bound their distances by their codes, and measure the few that
//! remain. `docs/search.md` explains each step.

mod calibrate;
mod calibration;
mod contenders;
mod plan;
mod probe;
mod screen;
mod tour;

pub(crate) use calibrate::calibrate;
pub(crate) use calibration::Calibration;
use contenders::Contenders;
use plan::{Exploration, Plan};
use screen::{Screen, Survivor};
use tour::Tour;

use crate::{
    Error,
    query::{Part, Top},
};

/// Rows in the first round of a sweep with nothing to go by, and in any round at most.
const FIRST_ROUND: usize = 64;
const LONGEST_ROUND: usize = 1 << 16;

/// Offers to `top` the sets of one segment that belong there.
pub(crate) fn search<'a>(part: &Part<'a, '_>, top: &mut Top<'a>) -> Result<(), Error> {
    let plan = Plan::new(part)?;
    part.trace.plan(|| plan.to_string());
    let mut measured = Vec::new();
    if let Some(exploration) = &plan.exploration {
        let (contenders, is_settled) = explore(part, exploration)?;
        measured = rerank(part, contenders.into_survivors(), top)?;
        if is_settled && exploration.is_vouched {
            return Ok(());
        }
    }
    sweep(part, plan.sweep.as_ref(), measured, top)
}

/// Visits sets, the most promising first, until new ones stop turning up among the best. Says whether that happened.
fn explore(part: &Part<'_, '_>, plan: &Exploration<'_>) -> Result<(Contenders, bool), Error> {
    let mut tour = Tour::new(
        (&part.segment.sets, &part.segment.compact, plan.guide),
        part.query.backend,
        part.query.set,
        plan.family,
    )?;
    let mut contenders = Contenders::new(plan.depth);
    while let Some(band) = tour.next_band(&part.admitted, part.trace) {
        contenders.add(plan.screen.survivors(&band.rows, contenders.limit(), true, part.trace), &band);
        if contenders.is_crowded() || band.is_late {
            break;
        }
        if contenders.patience(&band) >= plan.patience {
            return Ok((contenders, !tour.is_hollow()));
        }
    }
    Ok((contenders, false))
}

/// Goes through every set that is not yet `measured`, in the order of the files.
fn sweep<'a>(
    part: &Part<'a, '_>,
    screen: Option<&Screen<'_>>,
    mut measured: Vec<u32>,
    top: &mut Top<'a>,
) -> Result<(), Error> {
    measured.sort_unstable();
    let (mut start, mut unscreened_until) = (0, 0);
    let mut len = if top.limit().is_finite() { LONGEST_ROUND / 32 } else { FIRST_ROUND };
    while start < part.segment.len() {
        let end = part.segment.len().min(start + len);
        let rows = part.admitted.among(start..end, &measured);
        match screen.filter(|_| start >= unscreened_until && top.limit() < f64::INFINITY) {
            Some(screen) => {
                let survivors = screen.survivors(&rows, top.limit(), false, part.trace);
                if rerank(part, survivors, top)?.len() > FIRST_ROUND + rows.len() / 2 {
                    // Codes that cannot tell these sets apart only cost time, so they get a rest.
                    unscreened_until = end * 4;
                }
            }
            None => part.measure(&rows, top)?,
        }
        (start, len) = (end, LONGEST_ROUND.min(len * 2));
    }
    Ok(())
}

/// Measures `survivors`, the likeliest first, until the rest cannot enter `top`. Returns the rows that it measured.
fn rerank<'a>(part: &Part<'a, '_>, mut survivors: Vec<Survivor>, top: &mut Top<'a>) -> Result<Vec<u32>, Error> {
    survivors.sort_unstable_by(|a, b| a.lower.total_cmp(&b.lower).then(a.row.cmp(&b.row)));
    let mut done = 0;
    loop {
        let batch = survivors[done..].iter().take(top.vacancies().max(done).max(4));
        let end = done + batch.take_while(|survivor| survivor.lower <= top.limit()).count();
        if end == done {
            return Ok(survivors[..done].iter().map(|survivor| survivor.row).collect());
        }
        survivors[done..end].sort_unstable_by_key(|survivor| survivor.row);
        part.measure(&survivors[done..end], top)?;
        done = end;
    }
}
