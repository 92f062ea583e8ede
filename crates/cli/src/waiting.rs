//! Waiting for another writer.

use std::{path::Path, time::Duration};

use anyhow::Result;
use flyset::IndexWriter;
use flyset_ingest::Event;

use crate::{interrupt::Signals, progress};

#[derive(clap::Args)]
pub struct Waiting {
    /// Wait up to so long while another writer has the index, or with inf until it is free [default: fail at once]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    wait: Option<Duration>,
}

impl Waiting {
    pub fn duration(&self) -> Duration {
        self.wait.unwrap_or_default()
    }

    pub fn writer(&self, dir: &Path, signals: &Signals) -> Result<IndexWriter> {
        progress::follow(Some(signals), |watch| {
            let on_wait = || watch(Event::Progress("waiting", 0, 0));
            Ok(IndexWriter::open_waiting(dir, self.duration(), on_wait)?)
        })
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0).ok_or("use a number of at least 0")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
