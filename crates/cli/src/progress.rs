//! Progress bars on standard error. indicatif draws them only if that is a terminal.

use std::ops::ControlFlow;

use anyhow::Result;
use flyset_ingest::{Event, Watch};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::{interrupt::Signals, terminal};

/// A bar that clears its line when it is dropped. Without a total it only counts.
pub fn bar(label: impl ToString, total: Option<u64>) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => (ProgressBar::new(total), "{msg:12} [{wide_bar}] {percent:>3}%, {eta} left"),
        None => (ProgressBar::no_length(), "{msg:12} {human_pos}"),
    };
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    bar.with_style(style.progress_chars("=> ")).with_message(label.to_string()).with_finish(ProgressFinish::AndClear)
}

fn spinner(label: &'static str) -> ProgressBar {
    let spinner = ProgressBar::new_spinner().with_message(label).with_finish(ProgressFinish::AndClear);
    spinner.enable_steady_tick(std::time::Duration::from_millis(200));
    spinner
}

/// Runs `work` with a bar for each stage, and gives it up on a signal. Without `signals` one ends the process.
pub fn follow<T>(
    signals: Option<&Signals>,
    work: impl FnOnce(Watch<'_>) -> Result<T, flyset_ingest::Error>,
) -> Result<T> {
    let check = || signals.map_or(Ok(()), Signals::check);
    let mut shown = None;
    let outcome = work(&mut |event| {
        match event {
            Event::Progress(stage, done, total) => {
                shown.take_if(|(what, _)| *what != (stage, total));
                let start = || ((stage, total), if total > 0 { bar(stage, Some(total)) } else { spinner(stage) });
                shown.get_or_insert_with(start).1.set_position(done);
            }
            Event::Warning(warning) => {
                shown = None;
                terminal::warn(warning);
            }
        }
        if check().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    if outcome.is_err() {
        check()?;
    }
    Ok(outcome?)
}
