//! `--show`: attributes in the results.

use anyhow::Result;
use flyset::{Index, Value};
use flyset_ingest::NamedValues;
use serde::Serialize;

use crate::{grid::csv_text, terminal::plain};

/// The columns that results have of their own.
const OWN_COLUMNS: &[&str] = &["query", "rank", "id", "distance", "score", "group"];

#[derive(clap::Args)]
pub struct Show {
    /// Attributes to print with each set, or * for all
    #[arg(long, value_name = "COL,...", value_delimiter = ',')]
    show: Vec<String>,
}

/// Some attributes of an index.
pub struct Shown<'a> {
    index: &'a Index,
    names: Vec<String>,
}

/// Those of one set.
#[derive(Serialize)]
pub struct SetAttributes(NamedValues);

impl Show {
    pub fn of<'a>(&self, index: &'a Index) -> Result<Shown<'a>> {
        Ok(Shown { index, names: flyset_ingest::shown_attributes(index, &self.show)? })
    }
}

impl<'a> Shown<'a> {
    pub fn none(index: &'a Index) -> Self {
        Self { index, names: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// A heading for each, after `prefix`.
    pub fn headings(&self, prefix: &str) -> Vec<String> {
        let heading = |name: &String| {
            let is_taken = prefix.is_empty() && OWN_COLUMNS.contains(&&**name);
            format!("{}{name}", if is_taken { "attributes." } else { prefix })
        };
        self.names.iter().map(heading).collect()
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn of(&self, id: &str) -> Result<SetAttributes> {
        Ok(SetAttributes(NamedValues::of(self.index, id, &self.names)?))
    }
}

impl SetAttributes {
    fn values(&self) -> impl Iterator<Item = &Vec<Value>> {
        self.0.0.iter().map(|(_, values)| values)
    }

    /// Each under its heading, for the properties of a feature.
    pub fn properties(&self, headings: Vec<String>) -> serde_json::Map<String, serde_json::Value> {
        let json = |values: &Vec<Value>| {
            if let [value] = &values[..] { serde_json::json!(value) } else { serde_json::json!(values) }
        };
        headings.into_iter().zip(self.values().map(json)).collect()
    }

    /// For people.
    pub fn table_cells(&self) -> impl Iterator<Item = String> {
        self.values().map(|values| {
            let word = |value: &Value| if value.is_null() { "null".to_owned() } else { plain(&value.to_string()) };
            let words = values.iter().map(word).collect::<Vec<_>>().join(", ");
            if values.len() == 1 { words } else { format!("[{words}]") }
        })
    }

    /// A list is in JSON, and null is empty.
    pub fn csv_cells(&self) -> impl Iterator<Item = String> {
        self.values().map(|values| match &values[..] {
            [value] => csv_cell(value),
            list => plain(&serde_json::json!(list).to_string()),
        })
    }
}

pub fn csv_cell(value: &Value) -> String {
    if let Value::Text(text) = value { csv_text(text) } else { plain(&value.to_string()) }
}
