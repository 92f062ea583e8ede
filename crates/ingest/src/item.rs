//! What every input gives.

use std::borrow::Cow;

use flyset::{Attribute, Part, PartKind, Record, Value, VecSet};

/// One set.
#[derive(Clone, Copy, Debug)]
pub struct Item<'a> {
    /// The id that the input gives it.
    pub id: Option<&'a str>,
    /// Its position in the input.
    pub position: usize,
    /// Its vectors.
    pub set: VecSet<'a>,
    /// A text for each, or none.
    pub texts: &'a [String],
}

impl<'a> From<Item<'a>> for Record<'a> {
    fn from(item: Item<'a>) -> Self {
        let mut record = Record::new(item.set);
        record.id = item.id.map(Cow::Borrowed);
        record.texts = item.texts.into();
        record
    }
}

/// An item, with the fields that its released type has no room for.
pub(crate) struct WholeItem<'a> {
    pub item: Item<'a>,
    pub parts: &'a [u32],
    pub part_kinds: &'a [PartKind],
    /// For each attribute of the input.
    pub values: &'a [Vec<Value>],
}

impl<'a> WholeItem<'a> {
    pub fn record(&self, attributes: &'a [Attribute]) -> Record<'a> {
        let parts = self.parts.iter().zip(self.part_kinds).map(|(&start, &kind)| Part::new(start, kind));
        let mut record = Record::from(self.item).with_parts(parts);
        let named =
            attributes.iter().zip(self.values).map(|(attribute, values)| ((&attribute.name).into(), values.into()));
        record.attributes.extend(named);
        record
    }
}
