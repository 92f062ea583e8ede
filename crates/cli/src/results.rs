//! Hits as a table, JSON Lines or CSV.

use std::io::Write;

use anyhow::Result;
use flyset::{Explanation, Found, Hit, Index, Metric, Pair};
use serde::Serialize;

use crate::{
    explain,
    grid::{Alignment, Format, csv_lines, csv_text, json_line},
    shown::{SetAttributes, Shown},
    terminal::{self, plain},
    value::Value,
};

/// Gathers the answers to a batch of queries, and prints them together.
pub struct Printer<'a> {
    index: &'a Index,
    format: Format,
    metric: Metric,
    shown: Shown<'a>,
    pending: Vec<u8>,
    /// Explanations that the format has no place for. They go to standard error.
    remarks: Vec<String>,
    is_first: bool,
}

#[derive(Serialize)]
struct Line<'a> {
    query: &'a str,
    hits: Vec<Entry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explain: Option<&'a Explanation>,
}

#[derive(Serialize)]
struct Entry<'a> {
    id: &'a str,
    #[serde(flatten)]
    value: Value,
    #[serde(skip_serializing_if = "SetAttributes::is_empty")]
    attributes: SetAttributes<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    partners: Option<Vec<Link>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    decisive: Option<Link>,
}

#[derive(Serialize)]
struct Link {
    query: usize,
    set: usize,
    #[serde(flatten)]
    value: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    query_text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    set_text: Option<String>,
}

impl<'a> Printer<'a> {
    pub fn new(format: Format, metric: Metric, index: &'a Index, shown: Shown<'a>) -> Result<Self> {
        let mut pending = Vec::new();
        if format == Format::Csv {
            let own = ["query", "rank", "id", Value::heading(metric)].map(String::from);
            pending = csv_lines(&[own.into_iter().chain(shown.headings("").iter().map(|it| csv_text(it))).collect()])?;
        }
        Ok(Self { index, format, metric, shown, pending, remarks: Vec::new(), is_first: true })
    }

    /// `texts` are those of the query, if it has any.
    pub fn add(&mut self, query: &str, texts: &[String], found: &Found) -> Result<()> {
        match self.format {
            Format::Table => self.table(query, texts, found)?,
            Format::Jsonl => self.jsonl(query, texts, found)?,
            Format::Csv => self.csv(query, texts, found)?,
        }
        self.is_first = false;
        Ok(())
    }

    pub fn flush(&mut self) -> Result<()> {
        self.remarks.drain(..).for_each(terminal::tell);
        terminal::print(self.pending.drain(..))
    }

    /// The lines that say why a hit matched, if that was asked.
    fn reasons(&self, texts: &[String], hit: &Hit) -> Result<Vec<String>> {
        let Some(matching) = &hit.matching else { return Ok(Vec::new()) };
        Ok(explain::matching(matching, self.metric, [texts, &self.index.texts(&hit.id)?]))
    }

    fn table(&mut self, query: &str, texts: &[String], found: &Found) -> Result<()> {
        let lead = |rank: &str, value: &str| format!("{rank:>6}  {value:12}");
        let headings = ["id".to_owned()].into_iter().chain(self.shown.headings("").into_iter().map(|it| plain(&it)));
        let mut rows: Vec<Vec<String>> = vec![headings.collect()];
        for hit in &found.hits {
            rows.push([plain(&hit.id)].into_iter().chain(self.shown.of(&hit.id)?.table_cells()).collect());
        }
        let lines = Alignment::default().lines(&rows);
        let gap = if self.is_first { "" } else { "\n" };
        writeln!(
            self.pending,
            "{gap}query {}\n{}  {}",
            plain(query),
            lead("rank", Value::heading(self.metric)),
            lines[0]
        )?;
        for (rank, hit) in (1_usize..).zip(&found.hits) {
            let value = Value::new(self.metric, hit.distance).to_string();
            writeln!(self.pending, "{}  {}", lead(&rank.to_string(), &value), lines[rank])?;
            for line in self.reasons(texts, hit)? {
                writeln!(self.pending, "          {line}")?;
            }
        }
        Ok(found.explanation.iter().flat_map(explain::plan).try_for_each(|line| writeln!(self.pending, "  {line}"))?)
    }

    fn jsonl(&mut self, query: &str, texts: &[String], found: &Found) -> Result<()> {
        let mut hits = Vec::new();
        for Hit { id, distance, matching, .. } in &found.hits {
            let own = if matching.is_some() { self.index.texts(id)? } else { Vec::new() };
            let link = |pair: &Pair| Link {
                query: pair.query,
                set: pair.set,
                value: Value::new(self.metric, pair.distance),
                query_text: texts.get(pair.query).cloned(),
                set_text: own.get(pair.set).cloned(),
            };
            hits.push(Entry {
                id,
                value: Value::new(self.metric, *distance),
                attributes: self.shown.of(id)?,
                partners: matching.as_ref().map(|matching| matching.partners.iter().map(link).collect()),
                decisive: matching.as_ref().and_then(|matching| matching.decisive.as_ref().map(link)),
            });
        }
        let line = json_line(&Line { query, hits, explain: found.explanation.as_ref() })?;
        self.pending.extend(line.into_bytes());
        Ok(())
    }

    fn csv(&mut self, query: &str, texts: &[String], found: &Found) -> Result<()> {
        let mut rows = Vec::new();
        for (rank, hit) in (1_usize..).zip(&found.hits) {
            let value = Value::new(self.metric, hit.distance).to_string();
            let own = [csv_text(query), rank.to_string(), csv_text(&hit.id), value];
            rows.push(own.into_iter().chain(self.shown.of(&hit.id)?.csv_cells()).collect());
            let lines = self.reasons(texts, hit)?.into_iter();
            self.remarks.extend(lines.map(|line| format!("query {query}, hit {rank}: {line}")));
        }
        let lines = found.explanation.iter().flat_map(explain::plan);
        self.remarks.extend(lines.map(|line| format!("query {query}: {line}")));
        self.pending.extend(csv_lines(&rows)?);
        Ok(())
    }
}
