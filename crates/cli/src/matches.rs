//! `--matches`: the rows of a hit that matched the query.

use flyset::{Attribute, Match, Metric};
use flyset_formats::Medium;
use flyset_ingest::{Contents, HEADING, LINE, Nearness, PASSAGE};
use unicode_width::UnicodeWidthStr;

use crate::{
    explain::Unprinted,
    grid::{csv_text, cut, quoted},
    shown::csv_cell,
    terminal::plain,
};

/// A line names so many of the query's vectors that share its row.
const MOST_NAMED: usize = 2;
const WIDEST_HEADING: usize = 40;

/// How matches are printed for one metric and one index.
#[derive(Clone, Copy)]
pub struct MatchFormat<'a> {
    pub metric: Metric,
    pub attributes: &'a [Attribute],
    pub contents: Contents,
}

impl MatchFormat<'_> {
    pub fn csv_headings(self) -> Vec<String> {
        let own = ["query", "position", Nearness::heading(self.metric), "text"];
        let of_attribute = |Attribute { name, .. }: &Attribute| {
            if own.contains(&name.as_str()) { format!("attributes.{name}") } else { name.clone() }
        };
        let names = own.into_iter().map(String::from).chain(self.attributes.iter().map(of_attribute));
        names.map(|name| plain(&format!("match.{name}"))).collect()
    }

    pub fn csv_cells(self, it: &Match) -> Vec<String> {
        let value = Nearness::new(self.metric, it.distance).to_string();
        let own = [it.query.to_string(), it.position.to_string(), value, csv_text(it.text.as_deref().unwrap_or(""))];
        own.into_iter().chain(it.attributes.iter().map(csv_cell)).collect()
    }

    /// For tokens: each passage of the set `id` that matched, and under it which word matched which.
    pub fn word_lines(self, id: &str, mut matches: Vec<Match>, query_words: &[String], width: usize) -> Vec<String> {
        let word_of =
            |found: &Match| query_words.get(found.query).map_or_else(|| format!("#{}", found.query), String::clone);
        matches.retain(|found| !word_of(found).is_empty());
        let passage_of = |found: &Match| [LINE, PASSAGE].map(|name| self.text_of(found, name));
        matches.sort_by_cached_key(passage_of);
        let mut passages: Vec<&[Match]> = matches.chunk_by(|a, b| passage_of(a) == passage_of(b)).collect();
        passages.sort_by_key(|of_passage| std::cmp::Reverse(of_passage.len()));
        let mut lines = Vec::new();
        for of_passage in passages {
            if let Some(passage) = self.text_of(&of_passage[0], PASSAGE) {
                let lead = self.location(id, &of_passage[0]).map(|location| location + "  ").unwrap_or_default();
                lines.push(format!("{lead}{}", quoted(&on_one_line(&passage), width.saturating_sub(lead.width()))));
            }
            // The tokens of one word tend to match those of one word.
            for of_word in of_passage.chunk_by(|a, b| word_of(a) == word_of(b) && a.text == b.text) {
                let distance = of_word.iter().map(|found| found.distance).fold(f64::INFINITY, f64::min);
                let (word, partner) = (word_of(&of_word[0]), of_word[0].text.as_deref().unwrap_or("(a marker)"));
                lines.push(plain(&format!("  {word} → {partner}: {}", Nearness::new(self.metric, distance))));
            }
        }
        lines
    }

    /// Of a passage, `path:line` and its heading.
    fn location(self, id: &str, found: &Match) -> Option<String> {
        let line = self.text_of(found, LINE).filter(|_| self.contents.medium == Some(Medium::Documents))?;
        let heading = self.text_of(found, HEADING).map(|heading| format!(" ({})", cut(&heading, WIDEST_HEADING)));
        Some(plain(&format!("{id}:{line}{}", heading.unwrap_or_default())))
    }

    fn text_of(self, found: &Match, name: &str) -> Option<String> {
        let value = found.attributes.get(self.attributes.iter().position(|attribute| attribute.name == name)?)?;
        (!value.is_null()).then(|| value.to_string())
    }

    /// A line of about `width` columns for each row that matched, the nearest first.
    pub fn lines(self, id: &str, mut matches: Vec<Match>, texts: &mut Unprinted, width: usize) -> Vec<String> {
        let is_of_one_vector = matches.len() == 1;
        matches.sort_by(|a, b| a.position.cmp(&b.position).then(a.distance.total_cmp(&b.distance)));
        let mut rows: Vec<&[Match]> = matches.chunk_by(|a, b| a.position == b.position).collect();
        rows.sort_by(|a, b| a[0].distance.total_cmp(&b[0].distance));
        let line = |of_row: &[Match]| {
            let Match { position, attributes, .. } = &of_row[0];
            let location = self.location(id, &of_row[0]);
            let text = texts.take(*position).map(|text| if location.is_some() { on_one_line(&text) } else { text });
            let place = location.unwrap_or_else(|| format!("row {position}"));
            let lead = format!("{place}: {}", self.distances(of_row, is_of_one_vector));
            let room = width.saturating_sub(lead.width());
            let values = cut(&self.values(attributes), if text.is_some() { room / 2 } else { room });
            let text = text.map(|text| format!("  {}", quoted(&text, room.saturating_sub(values.width() + 2))));
            lead + &values + &text.unwrap_or_default()
        };
        rows.into_iter().map(line).collect()
    }

    fn distances(self, of_row: &[Match], is_of_one_vector: bool) -> String {
        let describe = |it: &Match| {
            let value = Nearness::new(self.metric, it.distance);
            if is_of_one_vector { value.to_string() } else { format!("{value} to #{}", it.query) }
        };
        let mut named: Vec<String> = of_row.iter().take(MOST_NAMED).map(describe).collect();
        named.extend((of_row.len() > MOST_NAMED).then(|| format!("and {} more", of_row.len() - MOST_NAMED)));
        named.join(", ")
    }

    fn values(self, values: &[flyset::Value]) -> String {
        let known = self
            .attributes
            .iter()
            .zip(values)
            .filter(|(attribute, value)| !value.is_null() && !self.contents.has_added(&attribute.name));
        plain(&known.map(|(attribute, value)| format!("  {}={value}", attribute.name)).collect::<String>())
    }
}

fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
