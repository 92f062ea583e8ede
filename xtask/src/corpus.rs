//! Makes a real corpus from its public source, by the scripts in `xtask/corpora`.

use std::{
    env::consts::EXE_SUFFIX,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::Result;
use clap::ValueEnum;

use crate::{
    commands::{cargo, run},
    python::{install, virtual_environment},
};

const SCRIPTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/corpora");

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Name {
    /// First authors, from a checkout of rbnyng/mlanthology
    Scholars,
    /// Authors in any position, from the same
    Coauthors,
    /// First authors, from a checkout of davidar/dblp.yaml
    Dblp,
    /// French communes, from a checkout of gregoiredavid/france-geojson
    Outlines,
    /// The same, centred and scaled
    Shapes,
    /// ColBERT passages, from a folder with SciFact's corpus_train.csv and claims_validation.csv; it installs torch
    Scifact,
}

#[derive(clap::Args)]
pub struct Args {
    name: Name,
    /// The folder of the public data
    source: PathBuf,
    /// The folder to write. A run that was stopped goes on from what it finds there
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Chooses the held-out queries
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let metadata = cargo_metadata::MetadataCommand::new().no_deps().exec()?;
        let target = metadata.target_directory.as_std_path();
        let scripts = Path::new(SCRIPTS);
        let python = virtual_environment(&target.join("corpora-venv"))?;
        install(&python, &scripts.join("requirements.txt"))?;
        match self.name {
            Name::Scifact => install(&python, &scripts.join("requirements-colbert.txt"))?,
            Name::Outlines | Name::Shapes => {}
            _ => run(cargo().args(["build", "--release", "--package", "flyset-cli"]))?,
        }
        let mut make = Command::new(python);
        make.arg("-B").arg(scripts.join("make.py"));
        make.args(self.name.to_possible_value().map(|name| name.get_name().to_owned())).arg(&self.source);
        make.arg("--out").arg(&self.out).args(["--seed", &self.seed.to_string()]);
        run(make.arg("--program").arg(target.join(format!("release/flyset{EXE_SUFFIX}"))))
    }
}
