//! Another process that takes a request on each line of JSON, and gives a reply or an error on the next.

use std::{
    io::{BufRead, BufReader, Write},
    process::{Child, ChildStdin, ChildStdout, Command, Stdio},
    sync::Mutex,
};

use anyhow::{Context, Result, anyhow, ensure};
use serde::de::DeserializeOwned;
use serde_json::Value;

pub struct Worker {
    name: &'static str,
    child: Child,
    pipes: Mutex<(ChildStdin, BufReader<ChildStdout>)>,
}

impl Worker {
    pub fn start(name: &'static str, command: &mut Command) -> Result<Self> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().with_context(|| format!("cannot start {name}"))?;
        let pipes = child.stdin.take().zip(child.stdout.take().map(BufReader::new));
        let pipes = pipes.with_context(|| format!("{name} has no pipes"))?;
        Ok(Self { name, child, pipes: pipes.into() })
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    pub fn ask<T: DeserializeOwned>(&self, request: &Value) -> Result<T> {
        let name = self.name;
        let (requests, replies) = &mut *self.pipes.lock().map_err(|_| anyhow!("an earlier call to {name} panicked"))?;
        requests.write_all(format!("{request}\n").as_bytes()).with_context(|| format!("{name} has stopped"))?;
        let mut reply = String::new();
        ensure!(replies.read_line(&mut reply)? > 0, "{name} stopped");
        serde_json::from_str::<Result<T, String>>(&reply)?.map_err(|error| anyhow!(error))
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // It holds nothing that needs saving, and may be gone already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Runs a program to its end. If it fails, the error is the last line that it wrote to standard error.
pub fn run(command: &mut Command) -> Result<()> {
    let output = command.output()?;
    let said = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{}", said.trim().lines().last().unwrap_or("it failed without a message"));
    Ok(())
}
