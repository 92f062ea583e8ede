//! The process in which the Python peers run. It takes a request on each line of JSON, and times its own work.

use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::worker::{Worker, run};

const SCRIPTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/python");

const WORKSPACE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

pub struct Python {
    worker: Worker,
    venv: PathBuf,
    versions: Vec<String>,
}

impl Python {
    /// Makes the virtual environment if it is missing, and starts the process.
    pub fn start(venv: &Path) -> Result<Self> {
        if !venv.join("pyvenv.cfg").exists() {
            run(Command::new(if cfg!(windows) { "python" } else { "python3" }).args(["-m", "venv"]).arg(venv))
                .context("cannot make a Python environment")?;
        }
        install(venv, "numpy")?;
        let mut command = Command::new(interpreter(venv));
        // These would hold OpenBLAS to a slow kernel, which would flatter us.
        command.env_remove("OPENBLAS_CORETYPE").env_remove("OPENBLAS_L2_SIZE");
        let worker = Worker::start("Python", command.arg("-B").arg(Path::new(SCRIPTS).join("serve.py")))?;
        let mut python = Self { worker, venv: venv.into(), versions: Vec::new() };
        python.versions.push(python.call("numpy_scan.versions", json!({}))?);
        Ok(python)
    }

    /// Installs the pinned packages of `python/requirements/NAME.txt`, and returns their list.
    pub fn require(&self, name: &str) -> Result<String> {
        install(&self.venv, name)
    }

    /// Compiles the Python package of this checkout, and installs it.
    pub fn install_flyset(&self) -> Result<()> {
        eprintln!("installing flyset");
        let pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps", "--force-reinstall"];
        run(Command::new(interpreter(&self.venv)).args(pip).arg(WORKSPACE)).context("cannot install flyset")
    }

    /// Runs a script in a process of its own. It takes JSON as its argument, and prints JSON.
    pub fn run_alone(&self, script: &str, arguments: &Value) -> Result<Value> {
        let mut command = Command::new(interpreter(&self.venv));
        command.arg("-B").arg(Path::new(SCRIPTS).join(script)).arg(arguments.to_string()).stderr(Stdio::inherit());
        let output = command.output()?;
        ensure!(output.status.success(), "{script} failed");
        Ok(serde_json::from_slice(&output.stdout)?)
    }

    pub fn pid(&self) -> u32 {
        self.worker.pid()
    }

    pub fn versions(&self) -> String {
        self.versions.join(", ")
    }

    /// Calls `module.function` with keyword arguments, on as many threads as the current rayon pool has.
    pub fn call<T: DeserializeOwned>(&self, function: &str, arguments: Value) -> Result<T> {
        let request = json!({ "function": function, "arguments": arguments, "threads": rayon::current_num_threads() });
        self.worker.ask(&request).with_context(|| function.to_owned())
    }
}

fn interpreter(venv: &Path) -> PathBuf {
    venv.join(if cfg!(windows) { "Scripts/python" } else { "bin/python" })
}

fn requirements(name: &str) -> PathBuf {
    Path::new(SCRIPTS).join(format!("requirements/{name}.txt"))
}

/// The packages of `python/requirements/NAME.txt`, with their versions.
pub fn pinned(name: &str) -> Result<String> {
    Ok(fs::read_to_string(requirements(name))?.split_whitespace().collect::<Vec<_>>().join(", "))
}

fn install(venv: &Path, name: &str) -> Result<String> {
    let list = requirements(name);
    let stamp = venv.join(format!("{name}.txt"));
    let pins = fs::read_to_string(&list)?;
    if fs::read_to_string(&stamp).ok().as_ref() != Some(&pins) {
        eprintln!("installing {name}");
        let pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--only-binary=:all:", "-r"];
        run(Command::new(interpreter(venv)).args(pip).arg(&list)).with_context(|| format!("cannot install {name}"))?;
        fs::write(stamp, &pins)?;
    }
    pinned(name)
}
