use anyhow::Result;
use clap_complete::Shell;

use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// The shell that will run the script
    shell: Shell,
}

impl Args {
    pub fn run(&self, grammar: &mut clap::Command) -> Result<()> {
        // Written straight to a closed pipe, the script would make the library panic.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, grammar, "flyset", &mut script);
        terminal::print(String::from_utf8(script)?)
    }
}
