use std::{path::PathBuf, time::Instant};

use anyhow::{Result, anyhow};
use flyset::{BuildOptions, HasherKind, IndexBuilder, Storage};

use crate::{
    flags::{Threads, given, one_of, positive},
    input::{self, Input},
    interrupt::Signals,
    progress,
    terminal::{self, count},
};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The folder to write the index to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace the index that is at --out
    #[arg(long)]
    force: bool,
    /// f16 halves the size of the vectors, and keeps about three digits
    #[arg(long, value_parser = one_of(Storage::ALL, Storage::name), default_value_t)]
    storage: Storage,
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
        let reader = self.input.open()?;
        let signals = Signals::defer()?;
        let mut builder = IndexBuilder::create(&self.out, &self.options()).map_err(|error| match error {
            flyset::Error::Exists { dir } => anyhow!(
                "{} already exists; choose another --out, or add --force if it is an index to replace",
                dir.display()
            ),
            _ => error.into(),
        })?;
        input::drain(reader, &signals, |record| match record.id {
            Some(id) => builder.add_with_id(id, record.set),
            None => builder.add(record.set),
        })?;
        let index = progress::follow(&signals, |on_progress| builder.finish_with(on_progress))?;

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
        let options =
            BuildOptions::new().normalize(self.normalize).storage(self.storage).hasher(self.hasher).replace(self.force);
        let options = given(options, self.bits, BuildOptions::bits);
        let options = given(options, self.winners, BuildOptions::winners);
        given(options, self.seed, BuildOptions::seed)
    }
}
