//! What one query does in one segment, and why.

use std::fmt;

use super::{calibration::DEPTHS, screen::Screen, tour::Family};
use crate::{Error, Method, compact::Guide, query::Part};

/// The chance that one bound fails while exploring, for targets up to 0.99. Calibration uses the same.
pub(super) const RISK: f64 = 0.01;
/// Past this recall `auto` takes no risk.
const SUREST: f64 = 0.9999;
/// The patience of an exploration that only gives a sweep a good limit to start from.
const WARM_UP: f64 = 0.9;

pub(super) struct Plan<'a> {
    pub exploration: Option<Exploration<'a>>,
    /// Without one, a sweep measures every set.
    pub sweep: Option<Screen<'a>>,
    reason: &'static str,
    is_safe: bool,
}

pub(super) struct Exploration<'a> {
    pub guide: &'a Guide,
    pub screen: Screen<'a>,
    pub family: Family,
    /// How many of the best sets it watches.
    pub depth: usize,
    /// It stops once their patience reaches this.
    pub patience: f64,
    /// Whether calibration found that stopping there meets the target.
    pub is_vouched: bool,
}

impl<'a> Plan<'a> {
    pub fn new(part: &Part<'a, 'a>) -> Result<Self, Error> {
        let (segment, query, params) = (part.segment, part.query, part.query.params);
        let scan = |reason| Ok(Self { exploration: None, sweep: None, reason, is_safe: true });
        let Some(metric) = params.metric.as_monotone() else {
            return scan("the metric is not declared monotone");
        };
        if part.admitted.len() <= 32 || (params.within.is_none() && part.admitted.len() / 4 <= params.k) {
            return scan("there are few sets to rule out");
        }
        let is_safe = params.method == Method::Exact || params.recall > SUREST;
        let risk = RISK.min(1.0 - params.recall.min(SUREST));
        let screen = |risk| Screen::new(&segment.sets, &segment.compact, query.backend, query.set, metric, risk);
        let Some(likely) = screen(risk)? else {
            return scan("the query is too far from the data for codes");
        };
        let sweep = if is_safe { screen(0.0)? } else { Some(likely.clone()) };

        let (admitted, live) = (part.admitted.len(), segment.live_len());
        let guide = segment.compact.guide.as_ref().filter(|_| admitted >= segment.len() / 8);
        let class = DEPTHS.iter().position(|depth| params.k <= depth.k);
        let (Some(guide), Some(class)) = (guide, class) else {
            let reason = if class.is_none() { "k is past what was calibrated" } else { "there are few sets" };
            return Ok(Self { exploration: None, sweep, reason, is_safe });
        };
        let vouched = match metric.as_built_in() {
            _ if is_safe => Err("the answer must be exact"),
            _ if admitted < live - live / 10 => Err("a filter leaves out many sets"),
            None => Err("the metric is not calibrated"),
            Some(metric) => guide.calibration.patience(metric, class, query.set.len(), params.recall),
        };
        let exploration = Exploration {
            guide,
            screen: likely,
            family: Family::of(metric),
            depth: DEPTHS[class].watched,
            patience: vouched.unwrap_or(WARM_UP),
            is_vouched: vouched.is_ok(),
        };
        Ok(Self { exploration: Some(exploration), sweep, reason: vouched.err().unwrap_or_default(), is_safe })
    }
}

impl fmt::Display for Plan<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bounds = if self.is_safe { "safe" } else { "likely" };
        match (&self.exploration, &self.sweep) {
            (Some(it), _) if it.is_vouched => write!(f, "explore by sketches, with a patience of {:.2}", it.patience),
            (_, Some(_)) => write!(f, "sweep all sets with {bounds} bounds, as {}", self.reason),
            (_, None) => write!(f, "measure all sets, as {}", self.reason),
        }
    }
}
