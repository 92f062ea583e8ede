//! `add`, `delete` and `compact`. Each is one commit.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use anyhow::Result;
use flyset::{Index, IndexWriter};
use flyset_formats::IdList;
use indicatif::DecimalBytes;

use crate::{
    flags::Threads,
    input::{self, Input},
    interrupt::Signals,
    progress,
    terminal::{self, count},
};

#[derive(clap::Args)]
pub struct Add {
    /// The index
    dir: PathBuf,
    #[command(flatten)]
    input: Input,
    /// Replace the sets whose ids the index already has
    #[arg(long)]
    replace: bool,
    #[command(flatten)]
    pub threads: Threads,
}

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Delete {
    /// The index
    dir: PathBuf,
    /// The sets to delete
    #[arg(value_name = "ID", required_unless_present = "ids")]
    named: Vec<String>,
    /// A file of more ids, one to a line
    #[arg(long, value_name = "FILE")]
    ids: Option<PathBuf>,
    #[command(flatten)]
    pub threads: Threads,
}

#[derive(clap::Args)]
pub struct Compact {
    /// The index
    dir: PathBuf,
    #[command(flatten)]
    pub threads: Threads,
}

impl Add {
    pub fn run(&self) -> Result<()> {
        let reader = self.input.open()?;
        let mut numbers: Option<(String, String)> = None;
        let (index, (before, sets)) = change(&self.dir, |writer, signals| {
            let before = writer.index().len();
            let sets = input::drain(reader, signals, |record| match record.id {
                Some(id) if self.replace => writer.replace(id, record.set),
                Some(id) => writer.add_with_id(id, record.set),
                None => {
                    writer.add(record.set).map(|id| numbers.get_or_insert((id.clone(), String::new())).1 = id.clone())
                }
            })?;
            Ok((before, sets))
        })?;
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
        let (index, ()) = change(&self.dir, |writer, _| {
            let deleted = ids.iter().try_for_each(|id| writer.delete(id));
            deleted.map_err(|error| anyhow::anyhow!("{error}; nothing was deleted"))
        })?;
        report(&index, format!("deleted {}", count_sets(ids.len())));
        Ok(())
    }
}

impl Compact {
    pub fn run(&self) -> Result<()> {
        let (index, before) = change(&self.dir, |writer, _| {
            writer.compact();
            Ok(writer.index().info().bytes)
        })?;
        report(&index, format!("compacted from {} to {}", DecimalBytes(before), DecimalBytes(index.info().bytes)));
        Ok(())
    }
}

fn change<T>(dir: &Path, work: impl FnOnce(&mut IndexWriter, &Signals) -> Result<T>) -> Result<(Index, T)> {
    let signals = Signals::defer()?;
    let mut writer = IndexWriter::open(dir)?;
    let outcome = work(&mut writer, &signals)?;
    Ok((progress::follow(&signals, |on_progress| writer.commit_with(on_progress))?, outcome))
}

fn count_sets(sets: usize) -> String {
    count(sets as u64, "set", "sets")
}

fn report(index: &Index, change: String) {
    terminal::tell(format_args!("{change}; {} now has {}", index.dir().display(), count_sets(index.len())));
}
