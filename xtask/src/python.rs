//! A virtual environment that imports the debug build of the Python package.

use std::{
    env::consts::{DLL_PREFIX, DLL_SUFFIX},
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::Result;

use crate::commands::run;

pub struct Python {
    pub program: PathBuf,
    target: PathBuf,
}

impl Python {
    /// The extension module must be built already.
    pub fn prepare(target: &Path) -> Result<Self> {
        let program = virtual_environment(&target.join("venv"))?;
        stage(target, &target.join("python/flyset"))?;
        Ok(Self { program, target: target.to_owned() })
    }

    /// Installs what `folder/requirements.txt` lists.
    pub fn install(&self, folder: &str) -> Result<()> {
        install(&self.program, &Path::new(folder).join("requirements.txt"))
    }

    pub fn command(&self) -> Command {
        self.with_package(Command::new(&self.program))
    }

    /// Lets the Python that `command` starts import the package.
    pub fn with_package(&self, mut command: Command) -> Command {
        command.env("PYTHONPATH", self.target.join("python")).env("FLYSET_CACHE", self.target.join("tmp"));
        command
    }
}

/// Makes one in `folder` if there is none, and gives its interpreter.
pub fn virtual_environment(folder: &Path) -> Result<PathBuf> {
    let (system, own) = if cfg!(windows) { ("python", "Scripts/python.exe") } else { ("python3", "bin/python") };
    let program = folder.join(own);
    if !program.exists() {
        run(Command::new(system).args(["-m", "venv"]).arg(folder))?;
    }
    Ok(program)
}

pub fn install(python: &Path, requirements: &Path) -> Result<()> {
    let pip = ["-m", "pip", "install", "--quiet", "--no-compile", "--disable-pip-version-check", "-r"];
    run(Command::new(python).args(pip).arg(requirements))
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
