//! Building a flyset index, and what that cost.

use std::{ops::ControlFlow, path::Path, time::Instant};

use anyhow::Result;
use flyset::{BuildOptions, Index, IndexBuilder, Stage, VecSets};
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use crate::{corpus::Corpus, generate::require_space, machine::peak_memory, measure::timed};

/// The cost of building any method's index, on all cores.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Cost {
    pub seconds: f64,
    /// With the vectors, which every method needs for its rerank.
    pub bytes: u64,
    /// Beyond mapped files.
    pub peak_bytes: Option<u64>,
}

pub struct Built {
    pub index: Index,
    pub cost: Cost,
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
        let dir = tempfile::tempdir_in(parent)?;
        let (started, mut starts) = (Instant::now(), Vec::<(Stage, f64)>::new());
        let (built, peak_bytes) = peak_memory(std::process::id(), || {
            let mut builder = IndexBuilder::create(dir.path(), options)?;
            for batch in batches {
                batch.iter().try_for_each(|set| builder.add(set))?;
            }
            builder.finish_with(|progress| {
                if starts.last().is_none_or(|last| last.0 != progress.stage) {
                    starts.push((progress.stage, started.elapsed().as_secs_f64()));
                }
                ControlFlow::Continue(())
            })
        });
        let seconds = started.elapsed().as_secs_f64();
        let cost = Cost { seconds, bytes: built?.info().bytes, peak_bytes };
        let ends = starts.iter().skip(1).map(|next| next.1).chain([seconds]);
        let stages = starts.iter().zip(ends).map(|(&(stage, start), end)| (stage, end - start)).collect();
        let (index, open_seconds) = timed(|| Ok(Index::open(dir.path())?))?;
        Ok(Self { index, cost, stages, open_seconds, _dir: dir })
    }
}
