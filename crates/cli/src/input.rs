//! The sets that `build` and `add` read.

use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use flyset_formats::{Problem, ReadOptions, Record, SetReader};

use crate::{flags::given, interrupt::Signals, progress, terminal};

#[derive(clap::Args)]
pub struct Input {
    /// .npy files: [vectors, dimension] with lengths, or [sets, vectors, dimension]
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The number of vectors in each set [default: NAME.lengths.npy or NAME.doclens.npy]
    #[arg(long, value_name = "FILE")]
    lengths: Option<PathBuf>,
    /// The sets' ids, one to a line [default: NAME.ids.txt, or else numbers]
    #[arg(long, value_name = "FILE")]
    ids: Option<PathBuf>,
}

impl Input {
    pub fn open(&self) -> Result<SetReader> {
        let options = given(ReadOptions::new(), self.lengths.as_ref(), ReadOptions::lengths);
        let options = given(options, self.ids.as_ref(), ReadOptions::ids);
        let mut reader = SetReader::open(&self.inputs, &options).map_err(|error| match error.problem {
            Problem::NoLengths { .. } => anyhow!("{error}, or name their file with --lengths"),
            _ => error.into(),
        })?;
        reader.take_warnings().iter().for_each(terminal::warn);
        ensure!(reader.set_count() != Some(0), "{}: there are no sets to index", self.inputs[0].display());
        Ok(reader)
    }
}

/// Hands every set to `add`, and returns their number.
pub fn drain(
    mut reader: SetReader,
    signals: &Signals,
    mut add: impl FnMut(Record<'_>) -> Result<(), flyset::Error>,
) -> Result<usize> {
    let (bar, mut sets) = (progress::bar("reading", reader.vector_count()), 0);
    while let Some(record) = reader.next_set()? {
        signals.check()?;
        bar.inc(record.set.len() as u64);
        add(record).map_err(|error| locate(error, sets, &reader))?;
        sets += 1;
    }
    Ok(sets)
}

/// Restates what the library says of set number `set` in terms of the user's files and flags.
fn locate(error: flyset::Error, set: usize, reader: &SetReader) -> anyhow::Error {
    let place = |set| reader.place(set).unwrap_or_else(|| format!("set {set}"));
    match &error {
        flyset::Error::DuplicateId { id, first, .. } => {
            anyhow!("{} repeats the id {id:?} from {}; ids must be unique", place(set), place(*first))
        }
        flyset::Error::IdExists { .. } => anyhow!("{}: {error}; add --replace to replace it", place(set)),
        flyset::Error::Store(_) => error.into(),
        _ => anyhow!("{}: {error}", place(set)),
    }
}
