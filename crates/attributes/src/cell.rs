//! Values as bytes, in a temporary file or an index's log. A *cell* is the values of one attribute for one set.

use crate::{
    tags::Tags,
    value::{AttributeType, Value},
};

/// A value that borrows its text, and is otherwise one word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Packed<'a> {
    pub kind: AttributeType,
    /// For text and tags, the length in bytes.
    pub word: u64,
    pub text: &'a [u8],
}

impl<'a> Packed<'a> {
    pub const NULL: Self = Self { kind: AttributeType::Null, word: 0, text: &[] };

    pub fn of(value: &'a Value) -> Self {
        let (word, text): (u64, &[u8]) = match value {
            Value::Null => return Self::NULL,
            Value::Float(number) if number.is_nan() => return Self::NULL,
            Value::Text(text) => (text.len() as u64, text.as_bytes()),
            Value::Tags(tags) => (tags.bytes().len() as u64, tags.bytes()),
            // Adding zero turns -0 into 0, so that a dictionary has the two once.
            Value::Float(number) => ((number + 0.0).to_bits(), &[]),
            Value::Boolean(truth) => (u64::from(*truth), &[]),
            Value::Date(days) => (i64::from(*days) as u64, &[]),
            Value::Integer(word) | Value::Time(word) | Value::Timestamp(word) | Value::TimestampTz(word) => {
                (*word as u64, &[])
            }
        };
        Self { kind: value.kind(), word, text }
    }

    pub fn value(self) -> Value {
        let signed = self.word as i64;
        match self.kind {
            AttributeType::Null => Value::Null,
            AttributeType::Integer => Value::Integer(signed),
            AttributeType::Float => Value::Float(f64::from_bits(self.word)),
            AttributeType::Text => Value::Text(String::from_utf8_lossy(self.text).into_owned()),
            AttributeType::Tags => Value::Tags(Tags::from_bytes(self.text)),
            AttributeType::Boolean => Value::Boolean(self.word != 0),
            AttributeType::Date => Value::Date(signed as i32),
            AttributeType::Time => Value::Time(signed),
            AttributeType::Timestamp => Value::Timestamp(signed),
            AttributeType::TimestampTz => Value::TimestampTz(signed),
        }
    }

    pub fn take(bytes: &mut &'a [u8]) -> Option<Self> {
        let kind = type_of_tag(*bytes.split_off_first()?)?;
        if kind == AttributeType::Null {
            return Some(Self::NULL);
        }
        let word = u64::from_le_bytes(take_array(bytes)?);
        let text_len = if kind.has_bytes() { word as usize } else { 0 };
        Some(Self { kind, word, text: bytes.split_off(..text_len)? })
    }
}

/// The byte that stands for a type: its position in [`AttributeType::ALL`]. Stored columns depend on it.
pub(crate) fn tag(kind: AttributeType) -> u8 {
    kind as u8
}

pub(crate) fn type_of_tag(tag: u8) -> Option<AttributeType> {
    AttributeType::ALL.get(usize::from(tag)).copied()
}

fn take_array<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

/// The number of values in the cell that starts here.
pub(crate) fn take_count(bytes: &mut &[u8]) -> Option<usize> {
    take_array(bytes).map(|count| u32::from_le_bytes(count) as usize)
}

/// Appends fewer than 2^32 values as one cell. An index's log stores these bytes, so they must stay readable.
pub fn append_cell(values: &[Value], bytes: &mut Vec<u8>) {
    bytes.extend((values.len() as u32).to_le_bytes());
    for packed in values.iter().map(Packed::of) {
        bytes.push(tag(packed.kind));
        if packed.kind != AttributeType::Null {
            bytes.extend(packed.word.to_le_bytes());
            bytes.extend(packed.text);
        }
    }
}

/// Takes the first cell off `bytes`, if they start with one.
pub fn take_cell(bytes: &mut &[u8]) -> Option<Vec<Value>> {
    (0..take_count(bytes)?).map(|_| Packed::take(bytes).map(Packed::value)).collect()
}
