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
    /// A set whose id the index has discards all its rows, and gets these
    #[arg(long)]
    replace: bool,
    /// A set whose id the index has keeps its rows, and gets these too
    #[arg(long, conflicts_with = "replace")]
    append: bool,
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
    #[arg(value_name = "ID", required_unless_present_any = ["ids", "condition", "row_condition"])]
    named: Vec<String>,
    /// A file of more ids, one to a line
    #[arg(long, value_name = "FILE")]
    ids: Option<PathBuf>,
    /// Delete each set with a row of which this SQL condition is true
    #[arg(long = "where", value_name = "EXPR", allow_hyphen_values = true, conflicts_with_all = ["named", "ids"])]
    condition: Option<String>,
    /// Delete the rows of which this is true, and each set that has no other
    #[arg(long = "where-rows", value_name = "EXPR", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["named", "ids", "condition"])]
    row_condition: Option<String>,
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
        let mut writer = self.waiting.writer(&self.dir, &signals)?;
        writer.append_on_add(self.append);
        let before = writer.index().len();
        let mut target = Target::Change(writer.into(), self.replace);
        let (ids, index) =
            progress::follow(Some(&signals), |watch| Ok((target.drain(input, watch)?, target.commit(watch)?)))?;
        let numbered = || ids.iter().filter(|(_, is_numbered)| *is_numbered).map(|(id, _)| id);
        let (sets, numbers) = (ids.len(), numbered().next().zip(numbered().next_back()));
        let added = index.len() - before;
        let verb = if self.append { "appended to" } else { "replaced" };
        let replaced = if added < sets { format!(" and {verb} {}", count_sets(sets - added)) } else { String::new() };
        let numbers = numbers.map(|(first, last)| format!(", numbered {first} to {last}")).unwrap_or_default();
        report(&index, format!("added {}{numbers}{replaced}", count_sets(added)));
        Ok(())
    }
}

impl Delete {
    pub fn run(&self) -> Result<()> {
        if let Some(text) = &self.row_condition {
            return self.delete_rows(&Condition::parse(text)?);
        }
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

    fn delete_rows(&self, condition: &Condition) -> Result<()> {
        let (index, deleted) = change(&self.dir, &self.waiting, |writer| {
            writer.delete_rows(condition).map_err(|error| anyhow::anyhow!("{error}; nothing was deleted"))
        })?;
        let rows = count(deleted.rows as u64, "row", "rows");
        report(&index, format!("deleted {rows}, and {} that had no other", count_sets(deleted.sets)));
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
