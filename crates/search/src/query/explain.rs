use std::{cell::RefCell, time::Instant};

use serde::Serialize;

use crate::Backend;

/// How a search went. The wording and the steps are for people, and may change in any release.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The instruction set that was used.
    pub backend: &'static str,
    /// For each segment of the index, its engine, what the search chose to do, and why.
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
    /// What it reads: `tree`, `field`, `pairs`, `tables`, `centroids`, `lists`, `sketches`, `outliers`, `codes`, `hashes` or `vectors`.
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
    pub(crate) const TREE: &str = "tree";
    pub(crate) const FIELD: &str = "field";
    pub(crate) const PAIRS: &str = "pairs";
    pub(crate) const TABLES: &str = "tables";
    pub(crate) const CENTROIDS: &str = "centroids";
    pub(crate) const LISTS: &str = "lists";
    pub(crate) const SKETCHES: &str = "sketches";
    pub(crate) const OUTLIERS: &str = "outliers";
    pub(crate) const CODES: &str = "codes";
    pub(crate) const HASHES: &str = "hashes";
    pub(crate) const VECTORS: &str = "vectors";
    const ORDER: [&str; 11] = [
        Self::TREE,
        Self::FIELD,
        Self::PAIRS,
        Self::TABLES,
        Self::CENTROIDS,
        Self::LISTS,
        Self::SKETCHES,
        Self::OUTLIERS,
        Self::CODES,
        Self::HASHES,
        Self::VECTORS,
    ];
}

/// The sets that went into a stage, and those that came out.
#[derive(Clone, Copy)]
pub(crate) struct Flow {
    pub sets: usize,
    pub survivors: usize,
}

/// Gathers an explanation, if one is wanted. The default wants none, and does not even read the clock.
#[derive(Default)]
pub(crate) struct Trace(Option<Recording>);

struct Recording {
    started: Instant,
    explanation: RefCell<Explanation>,
}

impl Trace {
    pub fn recording(backend: Backend) -> Self {
        let empty = Explanation { backend: backend.name(), plans: Vec::new(), steps: Vec::new(), seconds: 0.0 };
        Self(Some(Recording { started: Instant::now(), explanation: empty.into() }))
    }

    /// Starts the plan of the next segment.
    pub fn begin_plan(&self, describe: impl FnOnce() -> String) {
        if let Some(recording) = &self.0 {
            recording.explanation.borrow_mut().plans.push(describe());
        }
    }

    pub fn add_to_plan(&self, describe: impl FnOnce() -> String) {
        if let Some(recording) = &self.0
            && let Some(plan) = recording.explanation.borrow_mut().plans.last_mut()
        {
            *plan = format!("{plan}: {}", describe());
        }
    }

    pub fn start(&self) -> Option<Instant> {
        self.0.as_ref().map(|_| Instant::now())
    }

    /// Adds to a step the time since `started`, its sets, and the size of what it holds on them.
    pub fn record(&self, name: &'static str, started: Option<Instant>, flow: Flow, bytes: impl FnOnce() -> usize) {
        let (Some(recording), Some(started)) = (&self.0, started) else { return };
        let seconds = started.elapsed().as_secs_f64();
        let steps = &mut recording.explanation.borrow_mut().steps;
        let at = steps.iter().position(|step| step.name == name).unwrap_or_else(|| {
            steps.push(Step { name, sets: 0, survivors: 0, bytes: 0, seconds: 0.0 });
            steps.len() - 1
        });
        let step = &mut steps[at];
        step.sets += flow.sets;
        step.survivors += flow.survivors;
        step.bytes += bytes();
        step.seconds += seconds;
    }

    pub fn finish(self, hits: usize) -> Option<Explanation> {
        let recording = self.0?;
        let mut explanation = recording.explanation.into_inner();
        explanation.seconds = recording.started.elapsed().as_secs_f64();
        explanation.steps.sort_by_key(|step| Step::ORDER.iter().position(|&name| name == step.name));
        if let Some(rerank) = explanation.steps.iter_mut().find(|step| step.name == Step::VECTORS) {
            rerank.survivors = hits;
        }
        Some(explanation)
    }
}
