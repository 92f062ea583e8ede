use std::path::PathBuf;

use anyhow::Result;
use flyset::Index;
use indicatif::{DecimalBytes, HumanCount};

use crate::{flags::Layout, terminal};

#[derive(clap::Args)]
pub struct Args {
    /// The index
    dir: PathBuf,
    /// How the description is printed
    #[arg(long, value_enum, default_value_t = Layout::Table)]
    format: Layout,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let info = Index::open(&self.dir)?.info();
        terminal::print(match self.format {
            Layout::Json => serde_json::to_string(&info)? + "\n",
            Layout::Table => [
                ("sets", HumanCount(info.sets as u64).to_string()),
                ("vectors", HumanCount(info.vectors as u64).to_string()),
                ("dimension", info.dimension.to_string()),
                ("deleted", HumanCount(info.deleted as u64).to_string()),
                ("segments", info.segments.to_string()),
                ("storage", info.storage.to_string()),
                ("normalize", if info.normalize { "yes" } else { "no" }.to_owned()),
                ("hasher", info.hasher.to_string()),
                ("bits", info.bits.to_string()),
                ("winners", info.winners.to_string()),
                ("seed", info.seed.to_string()),
                (
                    "model",
                    info.model
                        .map_or("none".into(), |it| terminal::plain(&format!("{}, {} pooling", it.name, it.pooling))),
                ),
                ("size", DecimalBytes(info.bytes).to_string()),
                ("format version", info.format_version.to_string()),
                ("backend", info.backend.to_string()),
            ]
            .map(|(name, value)| format!("{name:16}{value}\n"))
            .concat(),
        })
    }
}
