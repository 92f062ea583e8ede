//! Hits as a table, JSON Lines, CSV or GeoJSON.

use std::io::Write;

use anyhow::Result;
use flyset::{Explanation, Found, Hit, Index, Metric};
use flyset_formats::Medium;
use flyset_ingest::{Contents, HitEntry, HitFormat, Nearness};
use serde::Serialize;

use crate::{
    explain::{self, Unprinted},
    features::Features,
    grid::{Alignment, Format, csv_lines, csv_text, json_line},
    matches::MatchFormat,
    shown::Shown,
    terminal::{self, plain},
};

/// The indent of the lines under a hit.
const INDENT: &str = "          ";

/// What the user has asked to see.
#[derive(Clone, Copy)]
pub struct View {
    pub format: Format,
    pub metric: Metric,
    pub has_matches: bool,
    /// The hits that were passed over.
    pub offset: usize,
}

/// Gathers the answers to a batch of queries, and prints them together.
pub struct Printer<'a> {
    index: &'a Index,
    format: Format,
    metric: Metric,
    shown: Shown<'a>,
    matches: Option<MatchFormat<'a>>,
    contents: Contents,
    features: Option<Features<'a>>,
    first_rank: usize,
    /// Of a line under a hit.
    width: usize,
    pending: Vec<u8>,
    /// Explanations that the format has no place for. They go to standard error.
    remarks: Vec<String>,
    is_first: bool,
}

#[derive(Serialize)]
struct Line<'a> {
    query: &'a str,
    hits: Vec<HitEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explain: Option<&'a Explanation>,
}

/// Those of a feature. A query that found nothing has one without a hit.
#[derive(Serialize)]
struct Properties<'a> {
    query: &'a str,
    rank: Option<usize>,
    id: Option<&'a str>,
    #[serde(flatten)]
    value: Option<Nearness>,
    #[serde(flatten)]
    others: serde_json::Map<String, serde_json::Value>,
}

/// The columns that say which stretch of a hit matched.
const STRETCH_HEADINGS: [&str; 2] = ["stretch.start", "stretch.end"];

impl<'a> Printer<'a> {
    pub fn new(View { format, metric, has_matches, offset }: View, index: &'a Index, shown: Shown<'a>) -> Result<Self> {
        let contents = Contents::of(index);
        let matches = has_matches.then_some(MatchFormat { metric, attributes: index.attributes(), contents });
        let mut pending = Vec::new();
        if format == Format::Csv {
            let mut headings: Vec<String> = ["query", "rank", "id", Nearness::heading(metric)].map(String::from).into();
            headings.extend(STRETCH_HEADINGS.into_iter().filter(|_| metric == Metric::SubFrechet).map(String::from));
            headings.extend((contents.medium == Some(Medium::Documents)).then(|| "best_line".to_owned()));
            headings.extend(shown.headings("").iter().map(|it| csv_text(it)));
            headings.extend(matches.into_iter().flat_map(MatchFormat::csv_headings));
            pending = csv_lines(&[headings])?;
        }
        let first_rank = offset.saturating_add(1);
        let width = terminal::width().saturating_sub(INDENT.len());
        Ok(Self {
            index,
            format,
            metric,
            shown,
            matches,
            contents,
            features: (format == Format::Geojson).then(|| Features::new(index)).transpose()?,
            first_rank,
            width,
            pending,
            remarks: Vec::new(),
            is_first: true,
        })
    }

    /// `texts` are those of the query, if it has any.
    pub fn add(&mut self, query: &str, texts: &[String], found: &Found) -> Result<()> {
        match self.format {
            Format::Table => self.table(query, texts, found)?,
            Format::Jsonl => self.jsonl(query, texts, found)?,
            Format::Csv => self.csv(query, texts, found)?,
            Format::Geojson => self.geojson(query, texts, found)?,
        }
        self.is_first = false;
        Ok(())
    }

    /// Ends what the format has begun, and prints all.
    pub fn finish(&mut self) -> Result<()> {
        self.pending.extend(self.features.iter_mut().flat_map(|features| features.end().into_bytes()));
        self.flush()
    }

    pub fn flush(&mut self) -> Result<()> {
        self.remarks.drain(..).for_each(terminal::tell);
        terminal::print(self.pending.drain(..))
    }

    pub fn hit_format(&self) -> HitFormat<'_> {
        let has_matches = self.matches.is_some();
        HitFormat { index: self.index, metric: self.metric, shown: self.shown.names(), has_matches, is_in_full: false }
    }

    /// The lines that say why a hit matched. `query` has those of the query's `texts` that no earlier hit has shown.
    fn reasons(&self, found: &Found, hit: &Hit, texts: &[String], query: &mut Unprinted) -> Result<Vec<String>> {
        let Some(matching) = &hit.matching else { return Ok(Vec::new()) };
        let set = &mut Unprinted::new(self.index.texts(&hit.id)?);
        let rows = self.matches.filter(|_| self.format == Format::Table);
        let mut lines = Vec::new();
        if let Some(format) = rows.filter(|_| self.contents.has_tokens) {
            lines = format.word_lines(&hit.id, self.index.matches(hit)?, texts, self.width);
        } else if let Some(format) = rows {
            lines = format.lines(&hit.id, self.index.matches(hit)?, set, self.width);
        }
        if found.explanation.is_some() {
            let mut describe = |lead, pair| explain::pair(lead, pair, self.metric, [query, set], self.width);
            lines.extend(matching.decisive.iter().map(|pair| describe("decided by ", pair)));
            lines.extend(matching.partners.iter().filter(|_| rows.is_none()).map(|pair| describe("", pair)));
        }
        Ok(lines)
    }

    fn table(&mut self, query: &str, texts: &[String], found: &Found) -> Result<()> {
        let lead = |rank: &str, value: &str| format!("{rank:>6}  {value:12}");
        let stretch = (self.metric == Metric::SubFrechet).then(|| "stretch".to_owned());
        let headings = ["id".to_owned()]
            .into_iter()
            .chain(stretch)
            .chain(self.shown.headings("").into_iter().map(|it| plain(&it)));
        let mut rows: Vec<Vec<String>> = vec![headings.collect()];
        for hit in &found.hits {
            let stretch = hit.stretch.map(|it| [it.start, it.end].map(|position| (position * 100.0).round() / 100.0));
            let stretch = stretch.map(|[start, end]| format!("{start} to {end}"));
            let line = self.hit_format().line(hit)?.map(|line| format!(":{line}")).unwrap_or_default();
            rows.push(
                [plain(&hit.id) + &line]
                    .into_iter()
                    .chain(stretch)
                    .chain(self.shown.of(&hit.id)?.table_cells())
                    .collect(),
            );
        }
        let lines = Alignment::default().lines(&rows);
        let gap = if self.is_first { "" } else { "\n" };
        writeln!(
            self.pending,
            "{gap}query {}\n{}  {}",
            plain(query),
            lead("rank", Nearness::heading(self.metric)),
            lines[0]
        )?;
        let mut unprinted = Unprinted::new(texts.to_vec());
        for (at, hit) in found.hits.iter().enumerate() {
            let value = Nearness::new(self.metric, hit.distance).to_string();
            writeln!(self.pending, "{}  {}", lead(&(self.first_rank + at).to_string(), &value), lines[at + 1])?;
            for line in self.reasons(found, hit, texts, &mut unprinted)? {
                writeln!(self.pending, "{INDENT}{line}")?;
            }
        }
        Ok(found.explanation.iter().flat_map(explain::plan).try_for_each(|line| writeln!(self.pending, "  {line}"))?)
    }

    fn jsonl(&mut self, query: &str, texts: &[String], found: &Found) -> Result<()> {
        let hits = self.hit_format().entries(found, texts)?;
        let line = json_line(&Line { query, hits, explain: found.explanation.as_ref() })?;
        self.pending.extend(line.into_bytes());
        Ok(())
    }

    fn csv(&mut self, query: &str, texts: &[String], found: &Found) -> Result<()> {
        let mut rows = Vec::new();
        for (at, hit) in found.hits.iter().enumerate() {
            let rank = self.first_rank + at;
            let value = Nearness::new(self.metric, hit.distance).to_string();
            let own = [csv_text(query), rank.to_string(), csv_text(&hit.id), value];
            let stretch =
                hit.stretch.into_iter().flat_map(|it| self.hit_format().ends(it)).map(|position| position.to_string());
            let line = self
                .hit_format()
                .line(hit)?
                .map(|line| line.to_string())
                .or(self.hit_format().has_lines().then(String::new));
            let own: Vec<String> =
                own.into_iter().chain(stretch).chain(line).chain(self.shown.of(&hit.id)?.csv_cells()).collect();
            match self.matches {
                Some(format) => {
                    rows.extend(self.index.matches(hit)?.iter().map(|it| [own.clone(), format.csv_cells(it)].concat()))
                }
                None => rows.push(own),
            }
        }
        self.pending.extend(csv_lines(&rows)?);
        self.remark_on(query, texts, found)
    }

    fn geojson(&mut self, query: &str, texts: &[String], found: &Found) -> Result<()> {
        let Some(mut features) = self.features.take() else { return Ok(()) };
        let hit_format = self.hit_format();
        let mut text = String::new();
        if found.hits.is_empty() {
            let properties = Properties { query, rank: None, id: None, value: None, others: Default::default() };
            text += &features.add(properties, &[])?;
        }
        for (rank, hit) in (self.first_rank..usize::MAX).zip(&found.hits) {
            let mut others = self.shown.of(&hit.id)?.properties(self.shown.headings(""));
            let stretch = STRETCH_HEADINGS.into_iter().zip(hit.stretch.into_iter().flat_map(|it| hit_format.ends(it)));
            others.extend(stretch.map(|(heading, position)| (heading.to_owned(), position.into())));
            if hit_format.has_matches {
                others.insert("matches".to_owned(), serde_json::to_value(hit_format.matches(hit, texts)?)?);
            }
            let value = Some(Nearness::new(self.metric, hit.distance));
            let properties = Properties { query, rank: Some(rank), id: Some(&hit.id), value, others };
            text += &features.add(properties, &[&hit.id])?;
        }
        self.pending.extend(text.into_bytes());
        self.features = Some(features);
        self.remark_on(query, texts, found)
    }

    /// Tells the explanation, for a format that has no place for it.
    fn remark_on(&mut self, query: &str, texts: &[String], found: &Found) -> Result<()> {
        let mut unprinted = Unprinted::new(texts.to_vec());
        for (rank, hit) in (self.first_rank..usize::MAX).zip(&found.hits) {
            let lines = self.reasons(found, hit, texts, &mut unprinted)?.into_iter();
            self.remarks.extend(lines.map(|line| format!("query {query}, hit {rank}: {line}")));
        }
        let lines = found.explanation.iter().flat_map(explain::plan);
        self.remarks.extend(lines.map(|line| format!("query {query}: {line}")));
        Ok(())
    }
}
