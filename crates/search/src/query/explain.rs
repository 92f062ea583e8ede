use std::{cell::RefCell, time::Instant};

use serde::Serialize;

use crate::Backend;

/// How a search went. The wording and the steps are for people, and may change in any release.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The instruction set that was used.
    pub backend: &'static str,
    /// For each segment of the index, what the search chose to do, and why.
    pub plans: Vec<String>,
    /// The work of each stage, over all segments.
    pub steps: Vec<Step>,
    /// The time of the whole search.
    pub seconds: f64,
}

/// The work of one stage of a search.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// What it reads: `sketches`, `leads`, `codes`, `hashes` or `vectors`.
    pub name: &'static str,
    /// The sets that it looked at.
    pub sets: usize,
    /// Those that it passed on.
    pub survivors: usize,
    /// The size of what it holds on those sets. It may have left a set before reading all of that.
    pub bytes: usize,
    /// Its time.
    pub seconds: f64,
}

impl Step {
    pub(crate) const SKETCHES: &str = "sketches";
    pub(crate) const LEADS: &str = "leads";
    pub(crate) const CODES: &str = "codes";
    pub(crate) const HASHES: &str = "hashes";
    pub(crate) const VECTORS: &str = "vectors";
    const ORDER: [&str; 5] = [Self::SKETCHES, Self::LEADS, Self::CODES, Self::HASHES, Self::VECTORS];
}

/// Gathers an explanation, if one is wanted. Otherwise it does not even read the clock.
#[derive(Default)]
pub(crate) struct Trace(Option<(Instant, RefCell<Explanation>)>);

impl Trace {
    pub fn new(is_wanted: bool, backend: Backend) -> Self {
        let empty = || Explanation { backend: backend.name(), plans: Vec::new(), steps: Vec::new(), seconds: 0.0 };
        Self(is_wanted.then(|| (Instant::now(), empty().into())))
    }

    pub fn plan(&self, describe: impl FnOnce() -> String) {
        if let Some((_, explanation)) = &self.0 {
            explanation.borrow_mut().plans.push(describe());
        }
    }

    pub fn start(&self) -> Option<Instant> {
        self.0.as_ref().map(|_| Instant::now())
    }

    /// Adds to a step the time since `started`, and the sets that went in and came out.
    pub fn record(
        &self,
        name: &'static str,
        started: Option<Instant>,
        sets: (usize, usize),
        bytes: impl Fn() -> usize,
    ) {
        let (Some((_, explanation)), Some(started)) = (&self.0, started) else { return };
        let (seconds, steps) = (started.elapsed().as_secs_f64(), &mut explanation.borrow_mut().steps);
        if steps.iter().all(|step| step.name != name) {
            steps.push(Step { name, sets: 0, survivors: 0, bytes: 0, seconds: 0.0 });
        }
        for step in steps.iter_mut().filter(|step| step.name == name) {
            (step.sets, step.survivors) = (step.sets + sets.0, step.survivors + sets.1);
            (step.bytes, step.seconds) = (step.bytes + bytes(), step.seconds + seconds);
        }
    }

    pub fn finish(self, hits: usize) -> Option<Explanation> {
        let (started, explanation) = self.0?;
        let mut explanation = Explanation { seconds: started.elapsed().as_secs_f64(), ..explanation.into_inner() };
        explanation.steps.sort_by_key(|step| Step::ORDER.iter().position(|&name| name == step.name));
        explanation.steps.iter_mut().filter(|step| step.name == Step::VECTORS).for_each(|step| step.survivors = hits);
        Some(explanation)
    }
}
