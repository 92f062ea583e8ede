//! Progress bars on standard error. indicatif draws them only if that is a terminal.

use std::ops::ControlFlow;

use anyhow::Result;
use flyset::{Index, Progress};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::interrupt::Signals;

/// A bar that clears its line when it is dropped. Without a total it only counts.
pub fn bar(label: impl ToString, total: Option<u64>) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => (ProgressBar::new(total), "{msg:12} [{wide_bar}] {percent:>3}%, {eta} left"),
        None => (ProgressBar::no_length(), "{msg:12} {human_pos}"),
    };
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    bar.with_style(style.progress_chars("=> ")).with_message(label.to_string()).with_finish(ProgressFinish::AndClear)
}

/// Runs a build or a commit with a bar for each stage, and gives it up on a signal.
pub fn follow(
    signals: &Signals,
    work: impl FnOnce(&mut dyn FnMut(Progress) -> ControlFlow<()>) -> Result<Index, flyset::Error>,
) -> Result<Index> {
    let mut shown = None;
    let built = work(&mut |progress| {
        shown.take_if(|(stage, _)| *stage != progress.stage);
        let (_, bar) = shown.get_or_insert_with(|| (progress.stage, bar(progress.stage, Some(progress.total))));
        bar.set_position(progress.done);
        if signals.check().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    if built.is_err() {
        signals.check()?;
    }
    Ok(built?)
}
