//! One commit as the body of a frame of the log. `docs/format.md` has the layout.
//!
//! A body is a list of entries, and so is a record within it. An entry is a tag, a length, and that many bytes.

use std::borrow::Cow;

use flyset_attributes::{append_cell, take_cell};
use flyset_record::Record;
use zerocopy::{FromBytes, IntoBytes};

use super::{
    parts::{PARTS_FIELD, decode_parts, encode_parts},
    schema::Schema,
};
use crate::VecSet;

/// The entries of a commit.
const NEXT_ID: u8 = 1;
const SCHEMA: u8 = 2;
const DELETE: u8 = 3;
const RECORD: u8 = 4;
/// The entries of a record. A name belongs to the attribute or the field after it.
const ID: u8 = 16;
const FLOAT32: u8 = 17;
const FLOAT64: u8 = 18;
const TEXT: u8 = 19;
const NAME: u8 = 20;
const ATTRIBUTE: u8 = 21;
const FIELD: u8 = 22;

/// A commit on its way into the log. Its deletes apply before its records.
pub(crate) struct CommitEncoder(Vec<u8>);

impl CommitEncoder {
    pub fn new(next_id: u64) -> Self {
        let mut this = Self(Vec::new());
        this.put(NEXT_ID, &next_id.to_le_bytes());
        this
    }

    pub fn schema(&mut self, schema: &Schema) {
        self.put(SCHEMA, &serde_json::to_vec(schema).expect("a schema has only text for keys"));
    }

    pub fn delete(&mut self, id: &[u8]) {
        self.put(DELETE, id);
    }

    /// Its vectors are as they are stored, and so are normalised if the index is.
    pub fn record(&mut self, record: &Record<'_>) {
        let start = self.begin(RECORD);
        self.put(ID, record.id.as_deref().unwrap_or_default().as_bytes());
        match record.set.f64_values() {
            Some(values) => self.put(FLOAT64, values.as_bytes()),
            None => self.put(FLOAT32, record.set.values().as_bytes()),
        }
        record.texts.iter().for_each(|text| self.put(TEXT, text.as_bytes()));
        for (name, values) in &record.attributes {
            self.put(NAME, name.as_bytes());
            let start = self.begin(ATTRIBUTE);
            append_cell(values, &mut self.0);
            self.end(start);
        }
        let parts = encode_parts(&record.parts);
        let known_fields = (!parts.is_empty()).then_some((PARTS_FIELD, &parts[..]));
        for (name, bytes) in known_fields.into_iter().chain(record.unknown_fields.iter().copied()) {
            self.put(NAME, name.as_bytes());
            self.put(FIELD, bytes);
        }
        self.end(start);
    }

    pub fn finish(self) -> Vec<u8> {
        self.0
    }

    fn put(&mut self, tag: u8, bytes: &[u8]) {
        let start = self.begin(tag);
        self.0.extend_from_slice(bytes);
        self.end(start);
    }

    /// Leaves room for the length, and says where the entry's own bytes start.
    fn begin(&mut self, tag: u8) -> usize {
        self.0.push(tag);
        self.0.extend(0_u32.to_le_bytes());
        self.0.len()
    }

    /// A commit that is too long for this length is far too long for the log, and is never written.
    fn end(&mut self, start: usize) {
        let len = (self.0.len() - start) as u32;
        self.0[start - size_of::<u32>()..start].copy_from_slice(&len.to_le_bytes());
    }
}

/// A commit from the log.
#[derive(Default)]
pub(crate) struct LoggedCommit<'a> {
    pub next_id: u64,
    pub schema: Option<Schema>,
    pub deleted: Vec<&'a str>,
    pub records: Vec<LoggedRecord<'a>>,
}

impl<'a> LoggedCommit<'a> {
    /// Gives `None` if the body is malformed.
    pub fn decode(mut body: &'a [u8]) -> Option<Self> {
        let mut commit = Self::default();
        while !body.is_empty() {
            match take_entry(&mut body)? {
                (NEXT_ID, bytes) => commit.next_id = u64::from_le_bytes(bytes.try_into().ok()?),
                (SCHEMA, bytes) => commit.schema = Some(serde_json::from_slice(bytes).ok()?),
                (DELETE, bytes) => commit.deleted.push(str::from_utf8(bytes).ok()?),
                (RECORD, mut rest) => {
                    let (ID, id) = take_entry(&mut rest)? else { return None };
                    commit.records.push(LoggedRecord { id: str::from_utf8(id).ok()?, rest });
                }
                _ => return None,
            }
        }
        Some(commit)
    }
}

/// A record of which only the id is read so far, since a later commit may delete it.
#[derive(Clone, Copy)]
pub(crate) struct LoggedRecord<'a> {
    pub id: &'a str,
    rest: &'a [u8],
}

/// Holds the vectors of one record, which are not aligned in the log.
#[derive(Default)]
pub(crate) struct VectorBuffer {
    rounded: Vec<f32>,
    exact: Vec<f64>,
}

impl<'a> LoggedRecord<'a> {
    /// Gives `None` if it is malformed.
    pub fn decode(mut self, dim: usize, buffer: &'a mut VectorBuffer) -> Option<Record<'a>> {
        let VectorBuffer { rounded, exact } = buffer;
        let set = match take_entry(&mut self.rest)? {
            (FLOAT32, bytes) => VecSet::from_finite(aligned(bytes, rounded)?, dim).ok()?,
            (FLOAT64, bytes) => {
                let exact = aligned(bytes, exact)?;
                rounded.clear();
                rounded.extend(exact.iter().map(|&value| value as f32));
                VecSet::from_finite(rounded, dim).ok()?.with_f64(exact).ok()?
            }
            _ => return None,
        };
        let mut record = Record::new(set).with_id(self.id);
        let mut name = "";
        while !self.rest.is_empty() {
            match take_entry(&mut self.rest)? {
                (TEXT, bytes) => record.texts.to_mut().push(str::from_utf8(bytes).ok()?.to_owned()),
                (NAME, bytes) => name = str::from_utf8(bytes).ok()?,
                (ATTRIBUTE, mut bytes) => record.attributes.push((name.into(), Cow::Owned(take_cell(&mut bytes)?))),
                (FIELD, bytes) if name == PARTS_FIELD => record.parts = decode_parts(bytes)?,
                (FIELD, bytes) => record.unknown_fields.push((name, bytes)),
                _ => return None,
            }
        }
        Some(record)
    }
}

fn take_entry<'a>(bytes: &mut &'a [u8]) -> Option<(u8, &'a [u8])> {
    let tag = *bytes.split_off_first()?;
    let len = u32::from_le_bytes(bytes.split_off(..size_of::<u32>())?.try_into().ok()?);
    Some((tag, bytes.split_off(..len as usize)?))
}

fn aligned<'b, T: FromBytes + IntoBytes + Copy>(bytes: &[u8], buffer: &'b mut Vec<T>) -> Option<&'b [T]> {
    if !bytes.len().is_multiple_of(size_of::<T>()) {
        return None;
    }
    buffer.resize(bytes.len() / size_of::<T>(), T::new_zeroed());
    buffer.as_mut_bytes().copy_from_slice(bytes);
    Some(buffer)
}
