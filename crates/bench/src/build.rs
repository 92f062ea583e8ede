//! Building a flyset index, and what that cost.

use std::{ops::ControlFlow, path::Path, time::Instant};

use anyhow::Result;
use flyset::{BuildOptions, Index, IndexBuilder, Stage, VecSets};
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use crate::{
    corpus::Corpus,
    generate::require_space,
    machine::{cpu_seconds, peak_memory},
    measure::timed,
};

/// The cost of building any method's index, on all cores.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Cost {
    pub seconds: f64,
    /// With the vectors, which every method needs for its rerank.
    pub bytes: u64,
    /// Beyond mapped files.
    pub peak_bytes: Option<u64>,
}

/// The CPU time of a build, on all threads together.
#[derive(Clone, Copy)]
pub struct CpuTime {
    pub seconds: f64,
    /// The part of them that went into calibration.
    pub calibration_seconds: f64,
}

/// A moment of a build.
struct Mark {
    /// The stage that starts, if one does.
    stage: Option<Stage>,
    seconds: f64,
    cpu_seconds: Option<f64>,
}

pub struct Built {
    pub index: Index,
    pub cost: Cost,
    pub cpu: Option<CpuTime>,
    /// Seconds, in the order in which they ran. Copying the vectors in comes before the first.
    pub stages: Vec<(Stage, f64)>,
    pub open_seconds: f64,
    _dir: TempDir,
}

impl Built {
    /// Builds in a folder under `parent`, which goes when this is dropped.
    pub fn new(corpus: &Corpus, options: &BuildOptions, parent: &Path) -> Result<Self> {
        eprintln!("building an index of {}", corpus.label());
        require_space(parent, size_of_val(corpus.values()) as u64 * 3 / 2)?;
        Self::from_sets(corpus.sets().map(VecSets::from), options, parent)
    }

    /// The same, from a stream of batches.
    pub fn from_sets(batches: impl Iterator<Item = VecSets>, options: &BuildOptions, parent: &Path) -> Result<Self> {
        Self::with(options, parent, |builder| {
            for batch in batches {
                batch.iter().try_for_each(|set| builder.add(set))?;
            }
            Ok(())
        })
    }

    /// The same, of what `fill` adds.
    pub fn with(
        options: &BuildOptions,
        parent: &Path,
        fill: impl FnOnce(&mut IndexBuilder) -> Result<(), flyset::Error>,
    ) -> Result<Self> {
        let dir = tempfile::tempdir_in(parent)?;
        let started = Instant::now();
        let mark = |stage| Mark { stage, seconds: started.elapsed().as_secs_f64(), cpu_seconds: cpu_seconds() };
        let mut marks = vec![mark(None)];
        let (built, peak_bytes) = peak_memory(std::process::id(), || {
            let mut builder = IndexBuilder::create(dir.path(), options)?;
            fill(&mut builder)?;
            builder.finish_with(|progress| {
                if marks.last().is_none_or(|last| last.stage != Some(progress.stage)) {
                    marks.push(mark(Some(progress.stage)));
                }
                ControlFlow::Continue(())
            })
        });
        let seconds = started.elapsed().as_secs_f64();
        marks.push(mark(None));
        let cost = Cost { seconds, bytes: built?.info().bytes, peak_bytes };
        let spans = marks.array_windows();
        let stages = spans.filter_map(|[start, end]| Some((start.stage?, end.seconds - start.seconds))).collect();
        let (index, open_seconds) = timed(|| Ok(Index::open(dir.path())?))?;
        Ok(Self { index, cost, cpu: cpu_time(&marks), stages, open_seconds, _dir: dir })
    }

    /// The engine that the build picked.
    pub fn engine(&self) -> &'static str {
        self.index.info().structures.first().map_or("", |segment| segment.engine)
    }
}

fn cpu_time(marks: &[Mark]) -> Option<CpuTime> {
    let mut time = CpuTime { seconds: 0.0, calibration_seconds: 0.0 };
    for [start, end] in marks.array_windows() {
        let seconds = end.cpu_seconds? - start.cpu_seconds?;
        time.seconds += seconds;
        if start.stage == Some(Stage::Calibrating) {
            time.calibration_seconds += seconds;
        }
    }
    Some(time)
}
