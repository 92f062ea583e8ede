//! Conditions on a segment's records. They see the attributes, and each set's id, size and texts.

use flyset_attributes::{Column, RowSet, Selector, append_cell, encode_column};

use super::{vector_mask::VectorMask, whole::Content};
use crate::{Attribute, AttributeType, Condition, Error, Value};

/// What every set has, whatever its attributes.
#[derive(Clone, Copy)]
enum BuiltIn {
    Id,
    Size,
    Text,
}

/// An attribute hides a name that it has itself, so each also has one with an underscore.
const BUILT_INS: [(&str, BuiltIn); 6] = [
    ("id", BuiltIn::Id),
    ("_id", BuiltIn::Id),
    ("size", BuiltIn::Size),
    ("_size", BuiltIn::Size),
    ("text", BuiltIn::Text),
    ("_text", BuiltIn::Text),
];

impl BuiltIn {
    fn kind(self) -> AttributeType {
        match self {
            Self::Id | Self::Text => AttributeType::Text,
            Self::Size => AttributeType::Integer,
        }
    }

    fn values(self, content: &Content, row: u32) -> Vec<Value> {
        match self {
            Self::Id => vec![content.ids.text(row).into_owned().into()],
            Self::Size => vec![Value::Integer(content.sets.span(row).len() as i64)],
            Self::Text => {
                let or_null = |text: String| if text.is_empty() { Value::Null } else { text.into() };
                content.texts_of(row).into_iter().map(or_null).collect()
            }
        }
    }

    /// As an attribute is stored.
    fn column(self, content: &Content) -> Result<Vec<u8>, Error> {
        let mut cells = Vec::new();
        for row in 0..content.sets.len() as u32 {
            append_cell(&self.values(content, row), &mut cells);
        }
        let mut column = Vec::new();
        encode_column(self.kind(), &cells, content.sets.offsets(), &mut column)
            .map_err(|error| Error::parameter("the texts of a set", error, "one for each vector"))?;
        Ok(column)
    }
}

/// A condition whose names and types have been checked against an index.
pub(crate) struct Selection<'a> {
    declared: &'a [Attribute],
    /// Those that it names. Their columns follow the declared ones.
    built_ins: Vec<BuiltIn>,
    selector: Selector,
}

impl<'a> Selection<'a> {
    pub fn new(condition: &Condition, declared: &'a [Attribute]) -> Result<Self, Error> {
        let mut attributes = declared.to_vec();
        let mut built_ins = Vec::new();
        for (name, built_in) in BUILT_INS {
            let is_hidden = declared.iter().any(|attribute| attribute.name.eq_ignore_ascii_case(name));
            if !is_hidden && condition.mentions(name) {
                attributes.push(Attribute::new(name, built_in.kind()));
                built_ins.push(built_in);
            }
        }
        Ok(Self { declared, built_ins, selector: condition.bind(&attributes)? })
    }

    /// The sets that have a vector of which it is true.
    pub fn sets(&self, content: &Content) -> Result<RowSet, Error> {
        self.run(content, Selector::admit).map(RowSet::from_words)
    }

    /// Those vectors.
    pub fn vectors(&self, content: &Content) -> Result<VectorMask, Error> {
        Ok(VectorMask::new(self.run(content, Selector::admit_vectors)?, content.sets.offsets().into()))
    }

    fn run<T>(&self, content: &Content, select: fn(&Selector, &[Option<Column<'_>>], &[u64]) -> T) -> Result<T, Error> {
        let offsets = content.sets.offsets();
        let made: Vec<Vec<u8>> = self.built_ins.iter().map(|it| it.column(content)).collect::<Result<_, _>>()?;
        let mut columns = Vec::new();
        for attribute in self.declared {
            columns.push(content.attributes.column(&attribute.name, &content.sets)?);
        }
        for bytes in &made {
            columns.push(Some(Column::new(bytes, offsets)?));
        }
        Ok(select(&self.selector, &columns, offsets))
    }
}
