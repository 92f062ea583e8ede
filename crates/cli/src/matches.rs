//! `--matches`: the rows of a hit that matched the query.

use flyset::{Attribute, Match, Metric};
use serde::{Serialize, Serializer};
use unicode_width::UnicodeWidthStr;

use crate::{
    explain::Unprinted,
    grid::{csv_text, cut, quoted},
    shown::csv_cell,
    terminal::plain,
    value::Value,
};

/// A line names so many of the query's vectors that share its row.
const MOST_NAMED: usize = 2;

/// One match in JSON.
#[derive(Serialize)]
pub struct MatchEntry<'a> {
    query: usize,
    position: usize,
    #[serde(flatten)]
    value: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
    attributes: RowAttributes<'a>,
}

struct RowAttributes<'a>(&'a [Attribute], Vec<flyset::Value>);

impl Serialize for RowAttributes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|attribute| &attribute.name).zip(&self.1))
    }
}

/// How matches are printed for one metric and one index.
#[derive(Clone, Copy)]
pub struct MatchFormat<'a> {
    pub metric: Metric,
    pub attributes: &'a [Attribute],
}

impl<'a> MatchFormat<'a> {
    pub fn entry(self, Match { query, position, distance, text, attributes, .. }: Match) -> MatchEntry<'a> {
        let value = Value::new(self.metric, distance);
        MatchEntry { query, position, value, text, attributes: RowAttributes(self.attributes, attributes) }
    }

    pub fn csv_headings(self) -> Vec<String> {
        let own = ["query", "position", Value::heading(self.metric), "text"];
        let of_attribute = |Attribute { name, .. }: &Attribute| {
            if own.contains(&name.as_str()) { format!("attributes.{name}") } else { name.clone() }
        };
        let names = own.into_iter().map(String::from).chain(self.attributes.iter().map(of_attribute));
        names.map(|name| plain(&format!("match.{name}"))).collect()
    }

    pub fn csv_cells(self, it: &Match) -> Vec<String> {
        let value = Value::new(self.metric, it.distance).to_string();
        let own = [it.query.to_string(), it.position.to_string(), value, csv_text(it.text.as_deref().unwrap_or(""))];
        own.into_iter().chain(it.attributes.iter().map(csv_cell)).collect()
    }

    /// A line of about `width` columns for each row that matched, the nearest first.
    pub fn lines(self, mut matches: Vec<Match>, texts: &mut Unprinted, width: usize) -> Vec<String> {
        let is_of_one_vector = matches.len() == 1;
        matches.sort_by(|a, b| a.position.cmp(&b.position).then(a.distance.total_cmp(&b.distance)));
        let mut rows: Vec<&[Match]> = matches.chunk_by(|a, b| a.position == b.position).collect();
        rows.sort_by(|a, b| a[0].distance.total_cmp(&b[0].distance));
        let line = |of_row: &[Match]| {
            let Match { position, attributes, .. } = &of_row[0];
            let lead = format!("row {position}: {}", self.distances(of_row, is_of_one_vector));
            let text = texts.take(*position);
            let room = width.saturating_sub(lead.len());
            let values = cut(&self.values(attributes), if text.is_some() { room / 2 } else { room });
            let text = text.map(|text| format!("  {}", quoted(&text, room.saturating_sub(values.width() + 2))));
            lead + &values + &text.unwrap_or_default()
        };
        rows.into_iter().map(line).collect()
    }

    fn distances(self, of_row: &[Match], is_of_one_vector: bool) -> String {
        let describe = |it: &Match| {
            let value = Value::new(self.metric, it.distance);
            if is_of_one_vector { value.to_string() } else { format!("{value} to #{}", it.query) }
        };
        let mut named: Vec<String> = of_row.iter().take(MOST_NAMED).map(describe).collect();
        named.extend((of_row.len() > MOST_NAMED).then(|| format!("and {} more", of_row.len() - MOST_NAMED)));
        named.join(", ")
    }

    fn values(self, values: &[flyset::Value]) -> String {
        let known = self.attributes.iter().zip(values).filter(|(_, value)| !value.is_null());
        plain(&known.map(|(attribute, value)| format!("  {}={value}", attribute.name)).collect::<String>())
    }
}
