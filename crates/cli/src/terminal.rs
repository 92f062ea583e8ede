//! The standard streams. `println!` and `eprintln!` panic on a closed pipe, so nothing here uses them.

use std::{
    fmt::Display,
    io::{self, ErrorKind, Write},
};

use anyhow::{Result, anyhow};

/// The reader of standard output has all that it wants. It ends the command, and is no failure.
#[derive(Debug, thiserror::Error)]
#[error("standard output was closed")]
pub struct ClosedPipe;

/// That of a table for people which goes to no terminal.
const DEFAULT_WIDTH: usize = 160;

/// The columns that a line of standard output may take.
pub fn width() -> usize {
    let stated = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    let measured = || console::Term::stdout().size_checked().map(|(_, columns)| usize::from(columns));
    stated.or_else(measured).unwrap_or(DEFAULT_WIDTH)
}

/// Writes results to standard output, at once.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text.as_ref()).and_then(|()| out.flush()).map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => ClosedPipe.into(),
        _ => anyhow!("cannot write to standard output: {error}"),
    })
}

/// Writes one line to standard error. It may quote ids and file names.
pub fn tell(message: impl Display) {
    // A message that cannot be delivered is no reason to stop the work.
    let _ = writeln!(io::stderr(), "{}", plain(&flyset_ingest::brief(&message.to_string())));
}

pub fn warn(message: impl Display) {
    tell(format_args!("warning: {message}"));
}

/// Spells out, as JSON's `\uXXXX`, every character that could command a terminal or reorder a line.
pub fn plain(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            plain.push_str(&format!("\\u{:04x}", u32::from(c)));
        } else {
            plain.push(c);
        }
    }
    plain
}

/// `1 set`, `30,053 sets`.
pub fn count(number: u64, one: &str, many: &str) -> String {
    format!("{} {}", indicatif::HumanCount(number), if number == 1 { one } else { many })
}
