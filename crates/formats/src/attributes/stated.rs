//! A type that the user states for a column.

use std::str::FromStr;

use chrono::format::StrftimeItems;
use flyset_attributes::AttributeType;

use super::dates::Order;
use crate::Problem;

/// The type of a kept column, and perhaps how its cells are written. It is parsed from `TYPE` or `TYPE:FORMAT`.
///
/// | type | format |
/// |---|---|
/// | `date`, `time`, `timestamp`, `timestamptz` | `dmy`, `mdy`, `ymd`, or a pattern of `strftime` such as `%d.%m.%y` |
/// | `integer`, `float` | The decimal mark: `.` or `,` |
/// | `tags` | What stands between the tags in a cell |
/// | `text`, `boolean` | |
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StatedType {
    pub(crate) kind: AttributeType,
    pub(super) format: Option<Format>,
    /// As it was given.
    pub(crate) text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Order(Order),
    Pattern(String),
    DecimalMark(char),
    Separator(String),
}

impl StatedType {
    /// The type, without the format.
    pub fn kind(&self) -> AttributeType {
        self.kind
    }
}

impl FromStr for StatedType {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self, Problem> {
        let fail = |reason| Problem::UnknownType { text: text.to_owned(), reason };
        let (name, format) = text.split_once(':').map_or((text, None), |(name, format)| (name, Some(format)));
        let is_named =
            |kind: &&AttributeType| **kind != AttributeType::Null && kind.name() == name.trim().to_lowercase();
        let types = "use integer, float, text, boolean, date, time, timestamp, timestamptz or tags";
        let kind = *AttributeType::ALL.iter().find(is_named).ok_or_else(|| fail(types))?;
        let format = format.map(|format| Format::new(kind, format)).transpose().map_err(fail)?;
        Ok(Self { kind, format, text: text.to_owned() })
    }
}

impl Format {
    fn new(kind: AttributeType, text: &str) -> Result<Self, &'static str> {
        match (kind, text) {
            (AttributeType::Text | AttributeType::Boolean, _) => Err("that type has no format"),
            (AttributeType::Integer | AttributeType::Float, ".") => Ok(Self::DecimalMark('.')),
            (AttributeType::Integer | AttributeType::Float, ",") => Ok(Self::DecimalMark(',')),
            (AttributeType::Integer | AttributeType::Float, _) => Err("the format of a number is its decimal mark"),
            (AttributeType::Tags, "") => Err("the format of tags is what stands between them"),
            (AttributeType::Tags, _) => Ok(Self::Separator(text.to_owned())),
            (_, "dmy") => Ok(Self::Order(Order::DayFirst)),
            (_, "mdy") => Ok(Self::Order(Order::MonthFirst)),
            (_, "ymd") => Ok(Self::Order(Order::YearFirst)),
            _ if text.contains('%') && StrftimeItems::new(text).parse().is_ok() => Ok(Self::Pattern(text.to_owned())),
            _ => Err("the format of a date is dmy, mdy, ymd, or a pattern such as %d.%m.%y"),
        }
    }
}
