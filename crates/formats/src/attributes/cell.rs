//! One row's part of a kept column.

use flyset_attributes::{AttributeType, Value};
use serde_json::value::RawValue;

use super::{guess::Form, names::PREFIX};
use crate::Flaw;

#[derive(Clone, Default)]
pub(crate) struct Cell {
    /// One for the whole row, or one for each of its vectors. There is none if the row lacks the column.
    pub values: Vec<Value>,
    pub form: Form,
}

impl Cell {
    /// An empty list is null.
    pub fn new(mut values: Vec<Value>, form: Form) -> Self {
        values.resize(values.len().max(1), Value::Null);
        Self { values, form }
    }

    /// Text that may stand for any type. A blank is null.
    pub fn bare(text: &str, form: Form) -> Self {
        Self::new(vec![(!text.trim().is_empty()).then_some(text).into()], form)
    }

    /// The JSON of the attribute `name`: a value, or a list of them.
    fn of_json(name: &str, json: &str) -> Result<Self, Flaw> {
        let items = serde_json::from_str::<Vec<&RawValue>>(json);
        let items = items.map_or_else(|_| vec![json], |items| items.into_iter().map(RawValue::get).collect());
        let values = items.into_iter().map(json_value).collect::<Option<_>>();
        let flaw = || Flaw::AttributeValue { name: name.to_owned(), found: "an object or a nested list".into() };
        Ok(Self::new(values.ok_or_else(flaw)?, Form::Quoted))
    }
}

/// A cell for each of `names`, from an object whose JSON for a key is what `get` gives.
pub(crate) fn json_cells<'a, 'b>(
    names: impl Iterator<Item = &'a str>,
    get: impl Fn(&str) -> Option<&'b str>,
) -> Result<Vec<Cell>, Flaw> {
    let cell = |name| get(&format!("{PREFIX}{name}")).or_else(|| get(name)).map(|json| Cell::of_json(name, json));
    names.map(|name| cell(name).unwrap_or_else(|| Ok(Cell::default()))).collect()
}

fn json_value(json: &str) -> Option<Value> {
    if json.starts_with('"') {
        return serde_json::from_str(json).ok().map(Value::Text);
    }
    let kinds = [AttributeType::Integer, AttributeType::Float, AttributeType::Boolean];
    kinds.into_iter().find_map(|kind| Value::parse(kind, json)).or((json == "null").then_some(Value::Null))
}
