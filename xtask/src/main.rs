//! The workspace's chores: `cargo xtask --help`.

use std::process::Command;

use anyhow::{Result, ensure};
use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the tests, and rewrite the snapshots that differ
    Snapshot,
}

fn main() -> Result<()> {
    let Task::Snapshot = Task::parse();
    let status = Command::new(env!("CARGO")).args(["test", "--workspace"]).env("INSTA_UPDATE", "always").status()?;
    ensure!(status.success(), "the tests failed");
    Ok(())
}
