//! The flags that say what a search looks for, which `search`, `pairs` and `eval` share.

use std::{path::PathBuf, str::FromStr};

use anyhow::{Result, bail};
use flyset::{Condition, Filter, Index, Method, Metric, Search};
use flyset_formats::IdList;
use flyset_ingest::Length;

use crate::{
    flags::{given, metric_help, one_of, positive, up_to},
    terminal::{self, count},
};

#[derive(clap::Args)]
pub struct Tuning {
    /// Hits for each query [default: 10, or all with --within]
    #[arg(short, value_name = "N", value_parser = positive())]
    k: Option<usize>,
    #[arg(long, help = format!("{} [default: hausdorff, unless the index has its own]", metric_help()))]
    pub metric: Option<Metrics>,
    /// Join consecutive vertices: measure each to the other set's edges, and make frechet and sub-frechet continuous
    #[arg(long)]
    pub edges: bool,
    /// auto meets --recall; exact and scan miss nothing; biovss and biovss++ are the paper's
    #[arg(long, value_parser = one_of(Method::ALL, Method::name), default_value_t)]
    pub method: Method,
    /// The share of the true nearest sets that auto finds, on average [default: 0.99]
    #[arg(long, value_name = "SHARE")]
    recall: Option<f64>,
    /// Search only the sets with a row of which this SQL condition is true, such as "year >= 2020"
    #[arg(long = "where", value_name = "EXPR", allow_hyphen_values = true)]
    condition: Option<String>,
    /// Measure each set by only its rows of which this is true, and leave out those that have none
    #[arg(long = "where-rows", value_name = "EXPR", allow_hyphen_values = true)]
    row_condition: Option<String>,
    /// Search only the sets whose ids are in this file, one to a line
    #[arg(long, value_name = "FILE")]
    only: Option<PathBuf>,
    /// Leave out the sets whose ids are in this file
    #[arg(long, value_name = "FILE")]
    except: Option<PathBuf>,
    /// Leave out the sets that have a vector of the query, as co-authors have a paper
    #[arg(long)]
    except_shared: bool,
    /// Find every set that is at most this far, such as 0.3, or for a map 40m or 1.5km
    #[arg(long, value_name = "DISTANCE")]
    within: Option<Length>,
    /// Sets that biovss and biovss++ measure; more give higher recall
    #[arg(long, value_name = "N", value_parser = positive())]
    candidates: Option<usize>,
    /// Inverted lists that biovss++ reads [default: 3]
    #[arg(long, value_name = "N", value_parser = positive())]
    lists: Option<usize>,
    /// The count that a set needs in one of those lists [default: 1]
    #[arg(long, value_name = "N", value_parser = up_to(u32::MAX as usize))]
    min_count: Option<usize>,
}

/// What `--metric` says.
#[derive(Clone, Copy)]
pub enum Metrics {
    One(Metric),
    All,
}

impl FromStr for Metrics {
    type Err = <Metric as FromStr>::Err;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        if name == "all" { Ok(Self::All) } else { name.parse().map(Self::One) }
    }
}

impl Tuning {
    pub fn metric(&self, index: &Index) -> Result<Metric> {
        match self.metric {
            Some(Metrics::One(metric)) => Ok(metric),
            Some(Metrics::All) => bail!("--metric all is for eval with --relevant; name one metric"),
            None => Ok(index.metric()),
        }
    }

    pub fn k(&self) -> usize {
        self.k.unwrap_or(if self.within.is_some() { usize::MAX } else { 10 })
    }

    pub fn params<'a>(&'a self, index: &Index, filter: Option<&'a Filter>) -> Result<Search<'a>> {
        self.warn_of_unused_flags();
        if matches!(self.method, Method::BioVss | Method::BioVssPlus) && !index.stores_paper() {
            terminal::tell(format_args!(
                "note: this index does not store what {} searches by, so that is computed first; \
                 to store it, build with --paper yes",
                self.method
            ));
        }
        let params = Search::new(self.k()).method(self.method).except_shared(self.except_shared).edges(self.edges);
        let params = match &self.metric {
            Some(Metrics::One(metric)) => params.metric(metric),
            _ => params,
        };
        let params = given(params, self.recall, Search::recall);
        let params = given(params, self.within.map(|within| within.in_units_of(index)).transpose()?, Search::within);
        let params = given(params, filter, Search::filter);
        let params = given(params, self.candidates, Search::candidates);
        let params = given(params, self.lists, Search::lists);
        Ok(given(params, self.min_count.map(|count| count as u32), Search::min_count))
    }

    pub fn filter(&self, index: &Index) -> Result<Option<Filter>> {
        let mut filters = Vec::new();
        if let Some(text) = &self.condition {
            filters.push(index.matching(&Condition::parse(text)?)?);
        }
        if let Some(text) = &self.row_condition {
            filters.push(index.matching_rows(&Condition::parse(text)?)?);
        }
        for (path, admits) in [(&self.only, true), (&self.except, false)] {
            let Some(path) = path else { continue };
            let list = IdList::open(path)?;
            list.warnings().iter().for_each(terminal::warn);
            let filter = if admits { index.only(list.iter()) } else { index.except(list.iter()) };
            if filter.unknown() > 0 {
                let unknown = count(filter.unknown() as u64, "unknown id", "unknown ids");
                let example = list.iter().find(|id| !index.contains(id)).unwrap_or_default();
                terminal::warn(format_args!("{}: ignored {unknown}, such as {example:?}", path.display()));
            }
            if list.iter().next().is_none() {
                terminal::warn(format_args!("{}: the file has no ids", path.display()));
            }
            filters.push(filter);
        }
        Ok(filters.pop().map(|last| filters.iter().try_fold(last, Filter::and)).transpose()?)
    }

    fn warn_of_unused_flags(&self) {
        let flags = [
            ("--recall", self.recall.is_some(), &[Method::Auto][..]),
            ("--candidates", self.candidates.is_some(), &[Method::BioVss, Method::BioVssPlus]),
            ("--lists", self.lists.is_some(), &[Method::BioVssPlus]),
            ("--min-count", self.min_count.is_some(), &[Method::BioVssPlus]),
        ];
        for (flag, is_given, users) in flags {
            if is_given && !users.contains(&self.method) {
                terminal::warn(format_args!("{flag} has no effect with --method {}", self.method));
            }
        }
    }
}
