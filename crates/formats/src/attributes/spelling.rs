//! What the text in one cell stands for.

use flyset_attributes::{AttributeType, Tags, Value};

use super::{
    cell::{Form, Marks},
    dates::{self, Order, Years},
    numbers,
    stated::{Format, StatedType},
};
use crate::printed_lists;

/// What spreadsheets, R, pandas and databases write for a missing value. Among other text they are text.
const NULL_WORDS: &[&str] = &["", "null", "none", "na", "n/a", "#n/a", "nan", "nat", "<na>", "\\n"];
const TRUE_WORDS: &[&str] = &["true", "t", "yes", "y", "1"];
const FALSE_WORDS: &[&str] = &["false", "f", "no", "n", "0"];

/// The two ways to read a column. A cell is a number or a date, so one choice settles both.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    /// The file's own decimal mark, and the month before the day.
    Usual,
    /// The other mark, and the day before the month.
    Swapped,
}

/// What a cell stands for, and any currency that stood beside it.
#[derive(Clone, PartialEq)]
pub(super) struct Spelled {
    pub value: Value,
    pub currency: String,
}

impl From<Value> for Spelled {
    fn from(value: Value) -> Self {
        Self { value, currency: String::new() }
    }
}

/// Gives `None` if `text` is just text.
pub(super) fn spell(text: &str, form: Form, reading: Reading, stated: Option<&StatedType>) -> Option<Spelled> {
    let bare = text.trim();
    if NULL_WORDS.iter().any(|word| word.eq_ignore_ascii_case(bare)) {
        return Some(Value::Null.into());
    }
    let format = stated.and_then(|stated| stated.format.as_ref());
    let by_statement = stated.and_then(|stated| as_stated(bare, form, stated));
    if let Some(value) =
        by_statement.or_else(|| Value::parse(AttributeType::Boolean, bare)).or_else(|| dates::iso(bare))
    {
        return Some(value.into());
    }
    let (order, years) = match (format, reading) {
        (Some(Format::Pattern(_)), _) => return None,
        (Some(Format::Order(order)), _) => (*order, Years::AlsoShort),
        (_, Reading::Usual) => (Order::MonthFirst, Years::Whole),
        (_, Reading::Swapped) => (Order::DayFirst, Years::Whole),
    };
    let decimal = match format {
        _ if form == Form::Plain => '.',
        Some(Format::DecimalMark(mark)) => *mark,
        _ if form.has_commas() == (reading == Reading::Usual) => ',',
        _ => '.',
    };
    if let Some((value, currency)) = numbers::written(bare, decimal) {
        return Some(Spelled { value, currency: currency.to_owned() });
    }
    let tags = || Some(Value::Tags(printed_lists::of_texts(bare)?.into_iter().collect()));
    dates::written(bare, order, years).or_else(tags).map(Spelled::from)
}

/// What is read only because the user has stated a type.
fn as_stated(text: &str, form: Form, stated: &StatedType) -> Option<Value> {
    let is_among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    match (stated.kind, &stated.format) {
        (_, Some(Format::Pattern(pattern))) => dates::by_pattern(text, pattern),
        (_, Some(Format::Separator(separator))) => {
            Some(Tags::from_iter(text.split(separator).map(str::trim).filter(|tag| !tag.is_empty())).into())
        }
        (AttributeType::Tags, _) => {
            Some(Tags::from_iter(printed_lists::parse(text).unwrap_or(vec![text.into()])).into())
        }
        (AttributeType::Boolean, _) if is_among(TRUE_WORDS) => Some(true.into()),
        (AttributeType::Boolean, _) if is_among(FALSE_WORDS) => Some(false.into()),
        // With leading zeros or a plus, and as a float of any size.
        (AttributeType::Integer | AttributeType::Float, _) if form == Form::Plain || !text.contains('.') => {
            Value::parse(stated.kind, text)
        }
        (AttributeType::Float, None | Some(Format::DecimalMark('.'))) if numbers::plain(text).is_none() => {
            Value::parse(stated.kind, text)
        }
        _ => None,
    }
}

/// Whether `text` in a CSV file could be read as nothing else.
pub(crate) fn is_plain_text(text: &str) -> bool {
    [Reading::Usual, Reading::Swapped].iter().all(|&it| spell(text, Form::Bare(Marks::Point), it, None).is_none())
}

/// Whether text that was not read is like a number or a date all the same, as `10/11/12` and `12%` are. A code with
/// leading zeros and a telephone number are not.
pub(super) fn resembles_value(text: &str) -> bool {
    let text = text.trim();
    let is_code = text.starts_with('+') || (text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit()));
    let has_only_digits = text.contains(|it: char| it.is_ascii_digit()) && !text.contains(char::is_alphabetic);
    (has_only_digits && !is_code) || dates::resembles(text)
}
