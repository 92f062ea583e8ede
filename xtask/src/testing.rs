//! The Rust tests, then the Python tests on the same build.

use std::{
    path::Path,
    process::{Command, Stdio},
};

use anyhow::{Context, Result};

use crate::{
    commands::{build_all, cargo, run},
    python::Python,
};

pub const LOCAL_TESTS: &str = "crates/python/tests/local";
const SERVER_TESTS: &str = "crates/python/tests/server";
const CLUSTER_TESTS: &str = "crates/python/tests/cluster";

#[derive(clap::Args)]
pub struct Args {
    /// Also test flyset.ray, in a network namespace that has only loopback (Linux)
    #[arg(long)]
    ray: bool,
    /// Leave out the Rust tests
    #[arg(long)]
    python: bool,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let metadata = cargo_metadata::MetadataCommand::new().no_deps().exec()?;
        std::env::set_current_dir(&metadata.workspace_root)?;
        let target = metadata.target_directory.as_std_path();
        run(&mut build_all())?;
        if !self.python {
            run(cargo().args(["test", "--workspace", "--no-fail-fast"]))?;
        }

        let python = Python::prepare(target)?;
        for tests in [LOCAL_TESTS, SERVER_TESTS] {
            python.install(tests)?;
            run(python.command().args(["-m", "pytest", tests]))?;
        }
        if self.ray {
            let mut isolated = python.with_package(without_network(&python.program)?);
            python.install(CLUSTER_TESTS)?;
            run(isolated.args(["-m", "pytest", CLUSTER_TESTS]))?;
        }
        Ok(())
    }
}

/// Ray looks up outside addresses when it starts. Root can make a namespace directly, and others inside one of users.
fn without_network(program: &Path) -> Result<Command> {
    let works = |flags: &&str| {
        Command::new("unshare").args([flags, "true"]).stderr(Stdio::null()).status().is_ok_and(|it| it.success())
    };
    let flags = ["-n", "-rn"]
        .into_iter()
        .find(works)
        .context("the Ray tests need a network namespace, and `unshare` cannot make one")?;
    let mut command = Command::new("unshare");
    command.arg(flags).arg(program);
    Ok(command)
}
