//! The Rust tests, then the Python tests on the same build.

use std::{
    env::consts::{DLL_PREFIX, DLL_SUFFIX},
    fs,
    path::Path,
    process::{Command, Stdio},
};

use anyhow::{Context, Result, ensure};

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
        // With the tests selected, the extension module gets their features, and nothing is compiled twice.
        run(cargo().args(["build", "--workspace", "--lib", "--bins", "--tests"]))?;
        if !self.python {
            run(cargo().args(["test", "--workspace", "--no-fail-fast"]))?;
        }

        let (python, staged) = (target.join("venv/bin/python"), target.join("python"));
        if !python.exists() {
            run(Command::new("python3").args(["-m", "venv"]).arg(target.join("venv")))?;
        }
        stage(target, &staged.join("flyset"))?;
        let test = |folder: &str, mut command: Command| {
            let pip = ["-m", "pip", "install", "--quiet", "--no-compile", "--disable-pip-version-check", "-r"];
            run(Command::new(&python).args(pip).arg(format!("{folder}/requirements.txt")))?;
            run(command
                .args(["-m", "pytest", folder])
                .env("PYTHONPATH", &staged)
                .env("FLYSET_CACHE", target.join("tmp")))
        };
        test("crates/python/tests/local", Command::new(&python))?;
        if self.ray { test("crates/python/tests/cluster", without_network(&python)?) } else { Ok(()) }
    }
}

/// Cargo, without the variables that describe this crate. Some build scripts watch them, and would run again.
pub fn cargo() -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    for (name, _) in std::env::vars_os() {
        if name.to_str().is_some_and(|name| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")) {
            cargo.env_remove(name);
        }
    }
    cargo
}

pub fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot run {}", command.get_program().display()))?;
    ensure!(status.success(), "{command:?} failed");
    Ok(())
}

/// Lays out the package as its wheel has it.
fn stage(target: &Path, package: &Path) -> Result<()> {
    if package.exists() {
        fs::remove_dir_all(package)?;
    }
    copy_folder(Path::new("crates/python/flyset"), package)?;
    fs::copy(target.join(format!("debug/{DLL_PREFIX}flyset_native{DLL_SUFFIX}")), package.join("_native.abi3.so"))?;
    Ok(())
}

fn copy_folder(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy_folder(&from, &to)?;
        } else {
            fs::copy(from, to)?;
        }
    }
    Ok(())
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
