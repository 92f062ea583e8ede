use std::collections::BTreeMap;

use flyset_store::Snapshot;

use super::{attributes::Attributes, byte_column::ByteColumn, ids::Ids, sets::Sets, texts, vector_mask::VectorMask};
use crate::{
    Error, Part, PartKind, Record,
    format::{ContentFiles, PARTS_FIELD, Schema, decode_parts},
};

/// The records of one segment, in columns. They are mapped from files, or held in memory.
pub(crate) struct Content {
    pub sets: Sets,
    pub ids: Ids,
    pub texts: Option<ByteColumn>,
    pub attributes: Attributes,
    /// By name: the parts, and whatever a later release has added.
    pub fields: BTreeMap<String, ByteColumn>,
    /// They mean nothing if it is held in memory.
    pub files: ContentFiles,
}

impl Content {
    pub fn open(snapshot: &Snapshot, schema: &Schema, files: &ContentFiles) -> Result<Self, Error> {
        let sets = Sets::open(snapshot, &files.sets, schema)?;
        let ids = Ids::open(snapshot, &files.ids, sets.len())?;
        let texts = files.texts.as_ref().map(|files| ByteColumn::open(snapshot, files, sets.len())).transpose()?;
        let attributes = Attributes::open(snapshot, &files.attributes, &schema.attributes, &sets)?;
        let mut fields = BTreeMap::new();
        for (name, files) in &files.fields {
            fields.insert(name.clone(), ByteColumn::open(snapshot, files, sets.len())?);
        }
        Ok(Self { sets, ids, texts, attributes, fields, files: files.clone() })
    }

    /// Vectors that are not stored as float32 are converted into `buffer`.
    pub fn record<'a>(&'a self, row: u32, buffer: &'a mut Vec<f32>) -> Result<Record<'a>, Error> {
        let mut record = Record::new(self.sets.get(row, buffer)?).with_id(self.ids.text(row));
        record.parts = self.parts_of(row)?;
        record.texts = self.texts_of(row).into();
        for name in self.attributes.names() {
            record.attributes.push((name.into(), self.attributes.values(name, &self.sets, row)?.into()));
        }
        let unknown = self.fields.iter().filter(|(name, _)| *name != PARTS_FIELD);
        record.unknown_fields.extend(unknown.filter_map(|(name, column)| Some((name.as_str(), column.get(row)?))));
        Ok(record)
    }

    /// The text of each vector of a set, or none.
    pub fn texts_of(&self, row: u32) -> Vec<String> {
        self.texts.as_ref().and_then(|column| column.get(row)).map(texts::decode).unwrap_or_default()
    }

    pub fn parts_of(&self, row: u32) -> Result<Vec<Part>, Error> {
        let Some(column) = self.fields.get(PARTS_FIELD) else { return Ok(Vec::new()) };
        let parts = decode_parts(column.get(row).unwrap_or_default());
        parts.ok_or_else(|| Error::damaged(column.path(), "the parts of a set are malformed"))
    }

    /// The parts that are left of a set by a mask. No edge bridges a vector that is left out.
    pub fn masked_parts(&self, row: u32, mask: Option<&VectorMask>) -> Result<Vec<Part>, Error> {
        let whole = self.parts_of(row)?;
        let Some(mask) = mask.filter(|mask| mask.partial.contains(row)) else { return Ok(whole) };
        let vectors = self.sets.span(row);
        let is_left = |position: usize| mask.contains(vectors.start + position);
        let mut parts = Vec::new();
        let mut count = 0;
        for (kind, span) in Part::spans(&whole, vectors.len()) {
            let is_opened = kind.is_closed() && !span.clone().all(is_left);
            for position in span.clone().filter(|&position| is_left(position)) {
                if position == span.start || !is_left(position - 1) {
                    parts.push(Part::new(count, if is_opened { PartKind::Line } else { kind }));
                }
                count += 1;
            }
        }
        Ok(parts)
    }
}
