//! `--except-each`: other sets to leave out for each query.

use std::path::PathBuf;

use anyhow::Result;
use flyset::Index;
use flyset_formats::Judgments;

use crate::terminal::{self, count};

#[derive(clap::Args)]
pub struct Exclusions {
    /// A table of query and id: for each query, sets to leave out
    #[arg(long, value_name = "FILE")]
    except_each: Option<PathBuf>,
}

impl Exclusions {
    pub fn read(&self, index: &Index) -> Result<Option<Judgments>> {
        let Some(path) = &self.except_each else { return Ok(None) };
        let pairs = Judgments::open(path)?;
        let ids = pairs.queries().filter_map(|query| pairs.grades(query)).flat_map(|grades| grades.keys());
        let unknown: Vec<&String> = ids.filter(|id| !index.contains(id)).collect();
        if let Some(example) = unknown.iter().min() {
            let unknown = count(unknown.len() as u64, "unknown id", "unknown ids");
            terminal::warn(format_args!("{}: ignored {unknown}, such as {example:?}", path.display()));
        }
        Ok(Some(pairs))
    }

    /// Warns of those of its queries that were not asked.
    pub fn warn_of_unused(&self, pairs: &Judgments, was_asked: impl Fn(&str) -> bool) {
        let unused: Vec<&str> = pairs.queries().filter(|query| !was_asked(query)).collect();
        if let Some((path, example)) = self.except_each.as_ref().zip(unused.first()) {
            let unused = count(unused.len() as u64, "query that was", "queries that were");
            terminal::warn(format_args!("{}: it has {unused} not asked, such as {example:?}", path.display()));
        }
    }
}
