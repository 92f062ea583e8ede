use std::{path::PathBuf, time::Instant};

use anyhow::Result;
use flyset_ingest::{Input, Target};

use crate::{
    building::Building,
    input::Files,
    interrupt::Signals,
    progress,
    terminal::{self, count},
};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    #[command(flatten)]
    files: Files,
    /// The folder to write the index to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace the index that is at --out
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    pub building: Building,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let started = Instant::now();
        let mut options = self.files.options(&self.out);
        if self.building.geo {
            options = options.geo(self.files.columns.axis_order);
        }
        let input = progress::follow(None, |watch| Input::open(&self.files.inputs, &options, None, watch))?;
        input.description().into_iter().for_each(terminal::tell);
        let signals = Signals::defer()?;
        let index = progress::follow(Some(&signals), |watch| {
            let options = options.for_build(self.building.options().replace(self.force));
            let mut target = Target::create(&self.out, &options, input.model())?;
            target.drain(input, watch)?;
            target.commit(watch)
        })?;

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
}
