//! `add`, `delete` and `compact`. Each is one commit.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use anyhow::Result;
use flyset::{Condition, Index, IndexWriter};
use flyset_formats::IdList;
use flyset_ingest::{Input, Target};
use indicatif::DecimalBytes;

use crate::{
    flags::Threads,
    input::Files,
    interrupt::Signals,
    progress,
    terminal::{self, count},
    waiting::Waiting,
};

#[derive(clap::Args)]
pub struct Add {
    /// The index
    dir: PathBuf,
    #[command(flatten)]
    files: Files,
    /// Replace the sets whose ids the index already has
    #[arg(long)]
    replace: bool,
    #[command(flatten)]
    waiting: Waiting,
    #[command(flatten)]
    pub threads: Threads,
}

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Delete {
    /// The index
    dir: PathBuf,
    /// The sets to delete
    #[arg(value_name = "ID", required_unless_present_any = ["ids", "condition"])]
    named: Vec<String>,
    /// A file of more ids, one to a line
    #[arg(long, value_name = "FILE")]
    ids: Option<PathBuf>,
    /// Delete each set with a row of which this SQL condition is true
    #[arg(long = "where", value_name = "EXPR", allow_hyphen_values = true, conflicts_with_all = ["named", "ids"])]
    condition: Option<String>,
    #[command(flatten)]
    waiting: Waiting,
    #[command(flatten)]
    pub threads: Threads,
}

#[derive(clap::Args)]
pub struct Compact {
    /// The index
    dir: PathBuf,
    #[command(flatten)]
    waiting: Waiting,
    #[command(flatten)]
    pub threads: Threads,
}

impl Add {
    pub fn run(&self) -> Result<()> {
        let (index, options) = (Index::open(&self.dir)?, self.files.options(&self.dir));
        let input = progress::follow(None, |watch| Input::open(&self.files.inputs, &options, Some(&index), watch))?;
        input.description().into_iter().for_each(terminal::tell);
        let signals = Signals::defer()?;
        let writer = self.waiting.writer(&self.dir, &signals)?;
        let before = writer.index().len();
        let mut target = Target::Change(writer.into(), self.replace);
        let (ids, index) =
            progress::follow(Some(&signals), |watch| Ok((target.drain(input, watch)?, target.commit(watch)?)))?;
        let numbered = || ids.iter().filter(|(_, is_numbered)| *is_numbered).map(|(id, _)| id);
        let (sets, numbers) = (ids.len(), numbered().next().zip(numbered().next_back()));
        let added = index.len() - before;
        let replaced = if added < sets { format!(" and replaced {}", count_sets(sets - added)) } else { String::new() };
        let numbers = numbers.map(|(first, last)| format!(", numbered {first} to {last}")).unwrap_or_default();
        report(&index, format!("added {}{numbers}{replaced}", count_sets(added)));
        Ok(())
    }
}

impl Delete {
    pub fn run(&self) -> Result<()> {
        let list = self.ids.as_ref().map(IdList::open).transpose()?;
        list.iter().flat_map(IdList::warnings).for_each(terminal::warn);
        let ids: BTreeSet<&str> =
            self.named.iter().map(String::as_str).chain(list.iter().flat_map(IdList::iter)).collect();
        let condition = self.condition.as_deref().map(Condition::parse).transpose()?;
        let (index, deleted) = change(&self.dir, &self.waiting, |writer| {
            let deleted = match &condition {
                Some(condition) => writer.delete_matching(condition),
                None => ids.iter().try_for_each(|id| writer.delete(id)).map(|()| ids.len()),
            };
            deleted.map_err(|error| anyhow::anyhow!("{error}; nothing was deleted"))
        })?;
        report(&index, format!("deleted {}", count_sets(deleted)));
        Ok(())
    }
}

impl Compact {
    pub fn run(&self) -> Result<()> {
        let (index, before) = change(&self.dir, &self.waiting, |writer| {
            writer.compact();
            Ok(writer.index().info().bytes)
        })?;
        report(&index, format!("compacted from {} to {}", DecimalBytes(before), DecimalBytes(index.info().bytes)));
        Ok(())
    }
}

fn change<T>(dir: &Path, waiting: &Waiting, work: impl FnOnce(&mut IndexWriter) -> Result<T>) -> Result<(Index, T)> {
    let signals = Signals::defer()?;
    let mut writer = waiting.writer(dir, &signals)?;
    let outcome = work(&mut writer)?;
    Ok((progress::follow(Some(&signals), |watch| Target::Change(writer.into(), false).commit(watch))?, outcome))
}

fn count_sets(sets: usize) -> String {
    count(sets as u64, "set", "sets")
}

fn report(index: &Index, change: String) {
    terminal::tell(format_args!("{change}; {} now has {}", index.dir().display(), count_sets(index.len())));
}
