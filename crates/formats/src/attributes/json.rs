//! The cells of an object in JSON.

use std::{collections::BTreeMap, fmt};

use flyset_attributes::{AttributeType, Value};
use serde::de::{self, Deserializer, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::{
    cell::{Cell, Form},
    kept::Kept,
    names::PREFIX,
};
use crate::{Flaw, limits::MOST_LIST_ITEMS};

/// The levels of objects within objects that have fields to keep.
const DEEPEST_FIELD: usize = 8;

/// A cell for each kept column, from an object whose JSON for a key is what `get` gives.
pub(crate) fn json_cells<'b>(kept: &Kept, get: impl Fn(&str) -> Option<&'b str>) -> Result<Vec<Cell>, Flaw> {
    let find = |name| get(&format!("{PREFIX}{name}")).or_else(|| json_member(name, &get));
    let read = |(name, is_object)| match find(name) {
        Some(json) if !(is_object && json.starts_with('{')) => cell(name, json),
        _ => Ok(Cell::default()),
    };
    kept.names_and_objects().map(read).collect()
}

/// The JSON of the key `name`, or else of the nested field that it names, as `metadata.year` does.
pub(crate) fn json_member<'b>(name: &str, get: &dyn Fn(&str) -> Option<&'b str>) -> Option<&'b str> {
    let nested = |(at, _): (usize, &str)| {
        let inner = members(get(&name[..at])?)?;
        json_member(&name[at + 1..], &|key| inner.get(key).map(|value| value.get()))
    };
    get(name).or_else(|| name.match_indices('.').take(DEEPEST_FIELD).find_map(nested))
}

/// The member `name` with its JSON, or if that is an object, each field within it by its whole name.
pub(crate) fn json_fields<'b>(name: &str, json: &'b str) -> Vec<(String, &'b str)> {
    match members(json).filter(|_| name.matches('.').count() < DEEPEST_FIELD) {
        Some(inner) => inner.iter().flat_map(|(key, it)| json_fields(&format!("{name}.{key}"), it.get())).collect(),
        None => vec![(name.to_owned(), json)],
    }
}

/// That of one member, or an empty one if it is absent or no attribute can hold it.
pub(crate) fn json_cell(name: &str, json: Option<&str>) -> Cell {
    json.and_then(|json| cell(name, json).ok()).unwrap_or_default()
}

/// Whether an attribute can hold it.
pub(crate) fn is_json_cell(json: &str) -> bool {
    cell("", json).is_ok()
}

fn members(json: &str) -> Option<BTreeMap<String, &RawValue>> {
    json.starts_with('{').then(|| serde_json::from_str(json).ok()).flatten()
}

/// The items of a list. Gives `None` for any other JSON.
pub(crate) fn json_items(json: &str) -> Result<Option<Vec<&str>>, Flaw> {
    if !json.starts_with('[') {
        return Ok(None);
    }
    // The JSON has been parsed before, so only the limit can fail.
    serde_json::Deserializer::from_str(json).deserialize_seq(Items).map(Some).map_err(|_| Flaw::LongList)
}

struct Items;

impl<'de> Visitor<'de> for Items {
    type Value = Vec<&'de str>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element::<&RawValue>()? {
            if items.len() == MOST_LIST_ITEMS {
                return Err(de::Error::custom("too long"));
            }
            items.push(item.get());
        }
        Ok(items)
    }
}

fn cell(name: &str, json: &str) -> Result<Cell, Flaw> {
    let flaw = || Flaw::AttributeValue { name: name.to_owned(), found: "an object or a nested list".into() };
    let form = |items: &[&str]| if items.iter().any(|it| it.starts_with('"')) { Form::Quoted } else { Form::Plain };
    match json_items(json)? {
        Some(items) => {
            let values = items.iter().map(|item| value(item)).collect::<Option<_>>();
            Ok(Cell::list(values.ok_or_else(flaw)?, form(&items)))
        }
        None => Ok(Cell::one(value(json).ok_or_else(flaw)?, form(&[json]))),
    }
}

/// A number stays as its digits until its column has a type. A list within a list is the tags of one vector.
fn value(json: &str) -> Option<Value> {
    match json.as_bytes().first()? {
        b'"' => serde_json::from_str(json).ok().map(Value::Text),
        b'[' => json_items(json).ok().and_then(|_| Value::parse(AttributeType::Tags, json)),
        b'{' => None,
        _ if json == "null" => Some(Value::Null),
        _ => Some(json.into()),
    }
}
