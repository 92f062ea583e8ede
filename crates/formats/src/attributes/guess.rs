//! The types of values that a format gives as text.

use flyset_attributes::{AttributeType, Value};

/// What spreadsheets, R, pandas and databases write for a missing value. Among other text they are text.
const NULL_WORDS: &[&str] = &["", "null", "none", "na", "n/a", "#n/a", "nan", "nat", "<na>", "\\n"];
const TIME_TYPES: [AttributeType; 4] =
    [AttributeType::Date, AttributeType::Time, AttributeType::Timestamp, AttributeType::TimestampTz];

/// What the text in a cell may stand for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Form {
    /// Itself alone, as the format has types.
    #[default]
    Typed,
    /// A date or a time too, which JSON can only quote.
    Quoted,
    /// Anything, as in CSV.
    Bare,
    /// The same, where numbers have a decimal comma.
    BareWithCommas,
}

impl Form {
    pub const ALL: [Self; 4] = [Self::Typed, Self::Quoted, Self::Bare, Self::BareWithCommas];

    /// `value` as an attribute of this `kind` holds it, if it can.
    pub fn read(self, value: &Value, kind: AttributeType) -> Option<Value> {
        let Value::Text(text) = value else { return value.clone().converted(kind) };
        match self {
            _ if kind == AttributeType::Text => Some(value.clone()),
            Self::Typed => None,
            Self::Quoted if kind == AttributeType::Float => Value::parse(kind, text).filter(|_| text.ends_with("inf")),
            Self::Quoted => guess(text, self)?.converted(kind),
            Self::Bare | Self::BareWithCommas => {
                guess(text, self).and_then(|value| value.converted(kind)).or_else(|| Value::parse(kind, text.trim()))
            }
        }
    }
}

/// What `text` stands for, or `None` if it is just text.
pub(crate) fn guess(text: &str, form: Form) -> Option<Value> {
    let bare = text.trim();
    match form {
        Form::Typed => None,
        Form::Quoted => time(text),
        _ if NULL_WORDS.iter().any(|word| word.eq_ignore_ascii_case(bare)) => Some(Value::Null),
        _ => number(bare, form).or_else(|| Value::parse(AttributeType::Boolean, bare)).or_else(|| time(bare)),
    }
}

fn time(text: &str) -> Option<Value> {
    let starts_with_digit = text.starts_with(|letter: char| letter.is_ascii_digit());
    TIME_TYPES.into_iter().filter(|_| starts_with_digit).find_map(|kind| Value::parse(kind, text))
}

/// A postcode such as 01067, a telephone number or a serial number past 64 bits would not survive as a number.
fn number(text: &str, form: Form) -> Option<Value> {
    let digits = text.strip_prefix('-').unwrap_or(text).as_bytes();
    if matches!(digits, [b'+', ..] | [b'0', b'0'..=b'9', ..]) {
        return None;
    }
    if digits.iter().all(u8::is_ascii_digit) {
        return Value::parse(AttributeType::Integer, text);
    }
    let has_comma = form == Form::BareWithCommas && text.contains(',');
    Value::parse(AttributeType::Float, &if has_comma { text.replacen(',', ".", 1) } else { text.to_owned() })
}
