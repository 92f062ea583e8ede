//! Attributes, found by name.

use serde::{Deserialize, Serialize};

use crate::{error::Error, value::AttributeType};

/// A name this many edits from another may be a slip for it, or one edit for every so many letters if that is more.
const FEWEST_SLIPS: usize = 2;
const LETTERS_PER_SLIP: usize = 4;
/// The names that a message lists.
const MOST_LISTED: usize = 12;

/// The name and the type of a column.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Attribute {
    /// Any text that is not empty.
    pub name: String,
    /// What it holds.
    #[serde(rename = "type")]
    pub kind: AttributeType,
}

impl Attribute {
    /// One with these fields.
    pub fn new(name: impl Into<String>, kind: AttributeType) -> Self {
        Self { name: name.into(), kind }
    }

    /// The position of the one with this name, or else of the only one that has it in another letter case.
    #[doc(hidden)]
    pub fn find(attributes: &[Self], name: &str) -> Result<usize, Error> {
        if let Some(at) = attributes.iter().position(|it| it.name == name) {
            return Ok(at);
        }
        let lower = name.to_lowercase();
        let mut alike = (0..attributes.len()).filter(|&at| attributes[at].name.to_lowercase() == lower);
        match (alike.next(), alike.next()) {
            (Some(at), None) => Ok(at),
            _ => Err(Error::Unknown { name: name.to_owned(), advice: advice(attributes, name) }),
        }
    }
}

/// The attribute that `name` may be a slip for.
pub(crate) fn nearest<'a>(attributes: &'a [Attribute], name: &str) -> Option<&'a Attribute> {
    let lower = name.to_lowercase();
    let slips = FEWEST_SLIPS.max(lower.chars().count() / LETTERS_PER_SLIP);
    let rated = attributes.iter().map(|it| (strsim::osa_distance(&lower, &it.name.to_lowercase()), it));
    rated.min_by_key(|&(edits, _)| edits).filter(|&(edits, _)| edits <= slips).map(|(_, attribute)| attribute)
}

fn advice(attributes: &[Attribute], name: &str) -> String {
    if attributes.is_empty() {
        return "the index has none, so build it with the columns to keep".to_owned();
    }
    if let Some(meant) = nearest(attributes, name) {
        return format!("did you mean {:?}?", meant.name);
    }
    let names: Vec<String> = attributes.iter().take(MOST_LISTED).map(|it| format!("{:?}", it.name)).collect();
    let more = if attributes.len() > MOST_LISTED { " and more" } else { "" };
    format!("the index has {}{more}", names.join(", "))
}
