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
/// Unstable: for flyset's own crates.
pub struct WholeItem<'a> {
    /// All but those.
    pub item: Item<'a>,
    pub(crate) parts: &'a [u32],
    pub(crate) part_kinds: &'a [PartKind],
    /// For each attribute of the input.
    pub values: &'a [Vec<Value>],
}

impl<'a> WholeItem<'a> {
    /// The points, lines and rings that its vectors make up.
    pub fn parts(&self) -> Vec<Part> {
        self.parts.iter().zip(self.part_kinds).map(|(&start, &kind)| Part::new(start, kind)).collect()
    }

    pub(crate) fn record(&self, attributes: &'a [Attribute]) -> Record<'a> {
        let mut record = Record::from(self.item).with_parts(self.parts());
        let named =
            attributes.iter().zip(self.values).map(|(attribute, values)| ((&attribute.name).into(), values.into()));
        record.attributes.extend(named);
        record
    }
}
