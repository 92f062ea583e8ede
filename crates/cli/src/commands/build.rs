use std::{path::PathBuf, time::Instant};

use anyhow::{Result, anyhow, ensure};
use flyset::{BuildOptions, HasherKind, IndexBuilder};
use flyset_formats::{Problem, ReadOptions, SetReader};

use crate::{
    flags::{Threads, given, one_of, positive},
    interrupt::Signals,
    progress,
    terminal::{self, count},
};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    /// .npy files: [vectors, dimension] with lengths, or [sets, vectors, dimension]
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The folder to write the index to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace the index that is at --out
    #[arg(long)]
    force: bool,
    /// The number of vectors in each set [default: NAME.lengths.npy or NAME.doclens.npy]
    #[arg(long, value_name = "FILE")]
    lengths: Option<PathBuf>,
    /// The sets' ids, one to a line [default: NAME.ids.txt, or else positions from 0]
    #[arg(long, value_name = "FILE")]
    ids: Option<PathBuf>,
    /// Scale every vector, and every later query's, to length 1
    #[arg(long)]
    normalize: bool,
    /// How vectors are hashed: bio learns from the data, fly is random
    #[arg(long, value_parser = one_of(HasherKind::ALL, HasherKind::name), default_value_t)]
    hasher: HasherKind,
    /// Bits in a vector's code [default: 1024]
    #[arg(long, value_name = "N", value_parser = positive())]
    bits: Option<usize>,
    /// Bits that are set in each code [default: 64]
    #[arg(long, value_name = "N", value_parser = positive())]
    winners: Option<usize>,
    /// The same input and seed give the same index
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    pub threads: Threads,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let started = Instant::now();
        let mut reader = self.open()?;
        let signals = Signals::defer()?;
        let index = IndexBuilder::create(&self.out, &self.options())
            .map_err(anyhow::Error::from)
            .and_then(|builder| fill(builder, &mut reader, &signals))
            .and_then(|builder| progress::finish(builder, &signals))
            .map_err(|error| explain(error, &reader))?;

        let info = index.info();
        terminal::tell(format_args!(
            "built {}: {}, {} of dimension {}, in {:.1} s",
            self.out.display(),
            count(info.sets as u64, "set", "sets"),
            count(info.vectors as u64, "vector", "vectors"),
            info.dimension,
            started.elapsed().as_secs_f64(),
        ));
        Ok(())
    }

    fn options(&self) -> BuildOptions {
        let options = BuildOptions::new().normalize(self.normalize).hasher(self.hasher).replace(self.force);
        let options = given(options, self.bits, BuildOptions::bits);
        let options = given(options, self.winners, BuildOptions::winners);
        given(options, self.seed, BuildOptions::seed)
    }

    fn open(&self) -> Result<SetReader> {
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

fn fill(mut builder: IndexBuilder, reader: &mut SetReader, signals: &Signals) -> Result<IndexBuilder> {
    let bar = progress::bar("reading", reader.vector_count());
    while let Some(record) = reader.next_set()? {
        signals.check()?;
        match record.id {
            Some(id) => builder.add_with_id(id, record.set)?,
            None => builder.add(record.set)?,
        }
        bar.inc(record.set.len() as u64);
    }
    Ok(builder)
}

/// Restates what the library says of positions and options in terms of the user's files and flags.
fn explain(error: anyhow::Error, reader: &SetReader) -> anyhow::Error {
    match error.downcast_ref() {
        Some(flyset::Error::DuplicateId { id, first, second }) => match (reader.place(*first), reader.place(*second)) {
            (Some(first), Some(second)) => anyhow!("{second} repeats the id {id:?} from {first}; ids must be unique"),
            _ => error,
        },
        Some(flyset::Error::Exists { dir }) => {
            anyhow!(
                "{} already exists; choose another --out, or add --force if it is an index to replace",
                dir.display()
            )
        }
        _ => error,
    }
}
