//! Values and their types.

use std::{cmp::Ordering, fmt};

use serde::{Deserialize, Serialize, Serializer};

use crate::{
    tags::Tags,
    time::{self, DAYS, MICROS_PER_DAY},
};

/// A float holds every whole number up to this size.
const LARGEST_SAFE_INTEGER: u64 = 1 << f64::MANTISSA_DIGITS;

/// What an attribute holds. Any of its values may be null instead.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum AttributeType {
    /// Nothing but nulls so far. The first other value gives the attribute its type.
    #[default]
    Null,
    /// Of 64 bits.
    Integer,
    /// Of 64 bits.
    Float,
    /// UTF-8, which is ordered by code point.
    Text,
    /// False is less than true.
    Boolean,
    /// A day.
    Date,
    /// A time of day.
    Time,
    /// A day and a time, in no zone.
    Timestamp,
    /// A moment, which is kept in UTC whatever zone it came in.
    TimestampTz,
    /// A list of texts, of any length.
    Tags,
}

impl AttributeType {
    /// Every type. A later release may have more.
    pub const ALL: &[Self] = &[
        Self::Null,
        Self::Integer,
        Self::Float,
        Self::Text,
        Self::Boolean,
        Self::Date,
        Self::Time,
        Self::Timestamp,
        Self::TimestampTz,
        Self::Tags,
    ];

    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Integer => "integer",
            Self::Float => "float",
            Self::Text => "text",
            Self::Boolean => "boolean",
            Self::Date => "date",
            Self::Time => "time",
            Self::Timestamp => "timestamp",
            Self::TimestampTz => "timestamptz",
            Self::Tags => "tags",
        }
    }

    /// The type that holds the values of both, if there is one.
    #[doc(hidden)]
    pub fn common(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Null, kind) | (kind, Self::Null) => Some(kind),
            (Self::Integer, Self::Float) | (Self::Float, Self::Integer) => Some(Self::Float),
            (Self::Date, Self::Timestamp) | (Self::Timestamp, Self::Date) => Some(Self::Timestamp),
            _ => (self == other).then_some(self),
        }
    }

    /// Whether its values are stored as bytes, and not as one word.
    pub(crate) fn has_bytes(self) -> bool {
        matches!(self, Self::Text | Self::Tags)
    }

    pub(crate) fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Float)
    }

    pub(crate) fn has_date(self) -> bool {
        matches!(self, Self::Date | Self::Timestamp | Self::TimestampTz)
    }
}

impl fmt::Display for AttributeType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// One value of an attribute. Dates are in the years 1 to 9999, and are printed and serialized as ISO 8601 text.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A value that is missing.
    #[default]
    Null,
    /// A whole number.
    Integer(i64),
    /// Any number. NaN counts as null.
    Float(f64),
    /// Any text.
    Text(String),
    /// True or false.
    Boolean(bool),
    /// Days since the start of 1970.
    Date(i32),
    /// Microseconds since midnight.
    Time(i64),
    /// Microseconds since the start of 1970, in no zone.
    Timestamp(i64),
    /// The same in UTC.
    TimestampTz(i64),
    /// A list of texts. One that is empty is not null.
    Tags(Tags),
}

impl Value {
    /// Its type.
    pub fn kind(&self) -> AttributeType {
        match self {
            Self::Null => AttributeType::Null,
            Self::Integer(_) => AttributeType::Integer,
            Self::Float(number) if number.is_nan() => AttributeType::Null,
            Self::Float(_) => AttributeType::Float,
            Self::Text(_) => AttributeType::Text,
            Self::Boolean(_) => AttributeType::Boolean,
            Self::Date(_) => AttributeType::Date,
            Self::Time(_) => AttributeType::Time,
            Self::Timestamp(_) => AttributeType::Timestamp,
            Self::TimestampTz(_) => AttributeType::TimestampTz,
            Self::Tags(_) => AttributeType::Tags,
        }
    }

    /// Whether it is null, or NaN.
    pub fn is_null(&self) -> bool {
        self.kind() == AttributeType::Null
    }

    /// Reads a value of this type, as it is printed. A timestamp may also have a space before its time, and any zone.
    pub fn parse(kind: AttributeType, text: &str) -> Option<Self> {
        let value = match kind {
            AttributeType::Null => None,
            AttributeType::Integer => text.parse().ok().map(Self::Integer),
            AttributeType::Float => text.parse().ok().map(Self::Float),
            AttributeType::Text => Some(Self::Text(text.to_owned())),
            AttributeType::Boolean => text.to_ascii_lowercase().parse().ok().map(Self::Boolean),
            AttributeType::Date => time::parse_date(text).map(Self::Date),
            AttributeType::Time => time::parse_time(text).map(Self::Time),
            AttributeType::Timestamp | AttributeType::TimestampTz => Self::parse_moment(text),
            AttributeType::Tags => serde_json::from_str::<Vec<String>>(text).ok().map(Tags::from_iter).map(Self::Tags),
        };
        value?.converted(kind)
    }

    /// A date, or a timestamp with or without a zone.
    pub(crate) fn parse_moment(text: &str) -> Option<Self> {
        match time::parse_timestamp(text) {
            Some((micros, true)) => Some(Self::TimestampTz(micros)),
            Some((micros, false)) => Some(Self::Timestamp(micros)),
            None => time::parse_date(text).map(Self::Date),
        }
    }

    /// The same value in an attribute of this type, if that can hold it. Whole numbers pass between integers and floats,
    /// and midnights between dates and timestamps.
    #[doc(hidden)]
    pub fn converted(self, kind: AttributeType) -> Option<Self> {
        match (self, kind) {
            (value, _) if value.is_null() => Some(Self::Null),
            (value, _) if !value.is_in_range() => None,
            (Self::Integer(number), AttributeType::Float) => {
                compare_exactly(number, number as f64).is_eq().then_some(Self::Float(number as f64))
            }
            (Self::Float(number), AttributeType::Integer) => {
                compare_exactly(number as i64, number).is_eq().then_some(Self::Integer(number as i64))
            }
            (Self::Date(days), AttributeType::Timestamp) => Some(Self::Timestamp(i64::from(days) * MICROS_PER_DAY)),
            (Self::Timestamp(micros), AttributeType::Date) => {
                (micros % MICROS_PER_DAY == 0).then_some(Self::Date((micros / MICROS_PER_DAY) as i32))
            }
            (value, _) => (value.kind() == kind).then_some(value),
        }
    }

    /// Whether it is an integer so large that floats do not hold all of its size. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn is_large_integer(&self) -> bool {
        matches!(self, Self::Integer(number) if number.unsigned_abs() > LARGEST_SAFE_INTEGER)
    }

    /// The tags that `values` spell, if each is text, a whole number or null. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn tags_of(values: &[Self]) -> Option<Self> {
        let tag = |value: &Self| matches!(value, Self::Text(_) | Self::Integer(_)).then(|| value.to_string());
        values.iter().filter(|value| !value.is_null()).map(tag).collect::<Option<Tags>>().map(Self::Tags)
    }

    fn is_in_range(&self) -> bool {
        match self {
            Self::Time(micros) => (0..MICROS_PER_DAY).contains(micros),
            _ => self.moment().is_none_or(|micros| DAYS.contains(&micros.div_euclid(MICROS_PER_DAY))),
        }
    }

    /// Microseconds since 1970. A time without a zone counts as UTC.
    fn moment(&self) -> Option<i64> {
        match *self {
            Self::Date(days) => Some(i64::from(days).saturating_mul(MICROS_PER_DAY)),
            Self::Timestamp(micros) | Self::TimestampTz(micros) => Some(micros),
            _ => None,
        }
    }

    /// SQL's comparison: it gives `None` if either is null, or if the types do not compare. Unstable: for flyset's own
    /// crates.
    #[doc(hidden)]
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            _ if self.is_null() || other.is_null() => None,
            (Self::Integer(a), Self::Integer(b)) | (Self::Time(a), Self::Time(b)) => Some(a.cmp(b)),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(b),
            (Self::Integer(a), Self::Float(b)) => Some(compare_exactly(*a, *b)),
            (Self::Float(a), Self::Integer(b)) => Some(compare_exactly(*b, *a).reverse()),
            (Self::Text(a), Self::Text(b)) => Some(a.cmp(b)),
            (Self::Boolean(a), Self::Boolean(b)) => Some(a.cmp(b)),
            _ => Some(self.moment()?.cmp(&other.moment()?)),
        }
    }

    /// For a message: `the text "abc"`, or `the float 2.5`.
    #[doc(hidden)]
    pub fn described(&self) -> String {
        match self {
            Self::Text(text) => format!("the text {text:?}"),
            _ if self.is_null() => "null".to_owned(),
            _ => format!("the {} {self}", self.kind()),
        }
    }
}

/// Neither type holds every value of the other, so neither is converted unless rounding leaves the order open.
fn compare_exactly(integer: i64, float: f64) -> Ordering {
    let rounded = (integer as f64).partial_cmp(&float).unwrap_or(Ordering::Less);
    rounded.then_with(|| i128::from(integer).cmp(&(float as i128)))
}

/// Null is printed as nothing, and a float always with a point or an exponent.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let moment = self.moment().unwrap_or_default();
        f.pad(&match self {
            Self::Null => String::new(),
            Self::Integer(number) => number.to_string(),
            Self::Float(number) => format!("{number:?}"),
            Self::Text(text) => return f.pad(text),
            Self::Tags(tags) => tags.to_string(),
            Self::Boolean(truth) => truth.to_string(),
            Self::Date(_) => time::format(moment, "%Y-%m-%d"),
            Self::Time(micros) => time::format(*micros, "%H:%M:%S%.f"),
            Self::Timestamp(_) => time::format(moment, "%Y-%m-%dT%H:%M:%S%.f"),
            Self::TimestampTz(_) => time::format(moment, "%Y-%m-%dT%H:%M:%S%.f+00:00"),
        })
    }
}

/// JSON has no infinity, so that is text too.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            _ if self.is_null() => serializer.serialize_none(),
            Self::Integer(number) => serializer.serialize_i64(*number),
            Self::Float(number) if number.is_finite() => serializer.serialize_f64(*number),
            Self::Boolean(truth) => serializer.serialize_bool(*truth),
            Self::Tags(tags) => serializer.collect_seq(tags.iter()),
            _ => serializer.collect_str(self),
        }
    }
}

macro_rules! value_from {
    ($($source:ty => $variant:ident),+) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )+};
}

value_from!(i64 => Integer, i32 => Integer, u32 => Integer, f64 => Float, f32 => Float, bool => Boolean);
value_from!(String => Text, &str => Text, Tags => Tags);

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}
