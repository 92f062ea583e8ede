//! Near pairs and their groups, as a table, JSON Lines, CSV or GeoJSON.

use anyhow::Result;
use flyset::{Index, Metric, NearPair};
use flyset_ingest::Nearness;
use serde::Serialize;

use crate::{
    features::Features,
    grid::{Alignment, Format, csv_lines, csv_text, json_line},
    shown::{SetAttributes, Shown},
    terminal::{self, plain},
};

/// As long as a distance is printed, within the range of float32.
const WIDEST_VALUE: &str = "-0.000123456789";

#[derive(Serialize)]
struct PairLine<'a> {
    a: &'a str,
    b: &'a str,
    #[serde(flatten)]
    value: Nearness,
    #[serde(skip_serializing_if = "Option::is_none")]
    attributes: Option<Both>,
}

#[derive(Serialize)]
struct Both {
    a: SetAttributes,
    b: SetAttributes,
}

/// The properties of a feature.
#[derive(Serialize)]
struct Flat<T> {
    #[serde(flatten)]
    own: T,
    #[serde(flatten)]
    properties: serde_json::Map<String, serde_json::Value>,
}

#[derive(Serialize)]
struct GroupLine<'a> {
    group: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    representative: Option<&'a String>,
    ids: &'a [String],
    /// For each id.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    attributes: Vec<SetAttributes>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grouping {
    Connected,
    /// The first set of each is its representative.
    Clusters,
}

/// Prints pairs as they come, or else groups.
pub struct PairPrinter<'a> {
    format: Format,
    metric: Metric,
    shown: Shown<'a>,
    features: Option<Features<'a>>,
    alignment: Alignment,
    has_headings: bool,
}

impl<'a> PairPrinter<'a> {
    pub fn new(format: Format, metric: Metric, index: &'a Index, shown: Shown<'a>) -> Result<Self> {
        let features = (format == Format::Geojson).then(|| Features::new(index)).transpose()?;
        Ok(Self { format, metric, shown, features, alignment: Alignment::default(), has_headings: false })
    }

    /// Ends what the format has begun.
    pub fn finish(&mut self) -> Result<()> {
        self.features.iter_mut().try_for_each(|features| terminal::print(features.end()))
    }

    /// Makes a table's columns wide enough for any pair, since the first are printed before the last are found.
    pub fn make_room(&mut self, index: &Index) -> Result<()> {
        for id in index.ids().filter(|_| self.format == Format::Table) {
            let attributes = self.attribute_cells(&id)?;
            let own = vec![plain(&id), plain(&id), WIDEST_VALUE.to_owned()];
            self.alignment.make_room(&[own, attributes.clone(), attributes].concat());
        }
        Ok(())
    }

    pub fn pairs(&mut self, pairs: &[NearPair]) -> Result<()> {
        if self.format == Format::Jsonl {
            return terminal::print(pairs.iter().map(|pair| self.pair_line(pair)).collect::<Result<String>>()?);
        }
        if let Some(features) = &mut self.features {
            for NearPair { a, b, distance, .. } in pairs {
                let mut properties = self.shown.of(a)?.properties(self.shown.headings("a."));
                properties.extend(self.shown.of(b)?.properties(self.shown.headings("b.")));
                let own = PairLine { a, b, value: Nearness::new(self.metric, *distance), attributes: None };
                terminal::print(features.add(Flat { own, properties }, &[a, b])?)?;
            }
            return Ok(());
        }
        let mut rows = Vec::new();
        for NearPair { a, b, distance, .. } in pairs {
            let own = vec![self.text(a), self.text(b), Nearness::new(self.metric, *distance).to_string()];
            rows.push([own, self.attribute_cells(a)?, self.attribute_cells(b)?].concat());
        }
        let own = ["a", "b", Nearness::heading(self.metric)].map(String::from).into();
        self.print([own, self.shown.headings("a."), self.shown.headings("b.")].concat(), rows)
    }

    /// They are numbered from 1.
    pub fn groups(&mut self, groups: &[Vec<String>], grouping: Grouping) -> Result<()> {
        let has_representatives = grouping == Grouping::Clusters;
        let numbered = (1_usize..).zip(groups);
        if self.format == Format::Jsonl {
            return terminal::print(
                numbered
                    .map(|(number, ids)| self.group_line(number, ids, has_representatives))
                    .collect::<Result<String>>()?,
            );
        }
        if let Some(features) = &mut self.features {
            for (group, ids, id) in numbered.flat_map(|(group, ids)| ids.iter().map(move |id| (group, ids, id))) {
                let mut properties = self.shown.of(id)?.properties(self.shown.headings(""));
                properties.extend(has_representatives.then(|| ("representative".to_owned(), ids[0].clone().into())));
                terminal::print(
                    features.add(Flat { own: serde_json::json!({ "group": group, "id": id }), properties }, &[id])?,
                )?;
            }
            return Ok(());
        }
        let mut rows = Vec::new();
        for (number, ids) in numbered {
            for id in ids {
                let mut own = vec![number.to_string(), self.text(id)];
                own.extend(has_representatives.then(|| self.text(&ids[0])));
                rows.push([own, self.attribute_cells(id)?].concat());
            }
        }
        let mut own = vec!["group".into(), "id".into()];
        own.extend(has_representatives.then(|| "representative".into()));
        self.print([own, self.shown.headings("")].concat(), rows)
    }

    fn pair_line(&self, NearPair { a, b, distance, .. }: &NearPair) -> Result<String> {
        let both = Both { a: self.shown.of(a)?, b: self.shown.of(b)? };
        let attributes = (!self.shown.is_empty()).then_some(both);
        json_line(&PairLine { a, b, value: Nearness::new(self.metric, *distance), attributes })
    }

    fn group_line(&self, group: usize, ids: &[String], has_representative: bool) -> Result<String> {
        let representative = ids.first().filter(|_| has_representative);
        let shown_ids = ids.iter().filter(|_| !self.shown.is_empty());
        json_line(&GroupLine {
            group,
            representative,
            ids,
            attributes: shown_ids.map(|id| self.shown.of(id)).collect::<Result<_>>()?,
        })
    }

    fn text(&self, text: &str) -> String {
        if self.format == Format::Csv { csv_text(text) } else { plain(text) }
    }

    fn attribute_cells(&self, id: &str) -> Result<Vec<String>> {
        let attributes = self.shown.of(id)?;
        Ok(if self.format == Format::Csv {
            attributes.csv_cells().collect()
        } else {
            attributes.table_cells().collect()
        })
    }

    fn print(&mut self, headings: Vec<String>, mut rows: Vec<Vec<String>>) -> Result<()> {
        if !std::mem::replace(&mut self.has_headings, true) {
            rows.insert(0, headings.iter().map(|heading| self.text(heading)).collect());
        }
        if self.format == Format::Csv {
            return terminal::print(csv_lines(&rows)?);
        }
        terminal::print(self.alignment.lines(&rows).into_iter().map(|line| line + "\n").collect::<String>())
    }
}
