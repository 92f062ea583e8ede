//! The attributes of an export, as the columns of each format.

use flyset_attributes::{AttributeType, Value};

use crate::{Metadata, attributes::column_name};

/// How one attribute is written.
pub(super) struct Layout {
    pub name: String,
    pub kind: AttributeType,
    /// Whether a row that is a whole set has a list there, with a value for each vector.
    pub is_list: bool,
}

impl Layout {
    /// `coordinates` are the names of the columns that hold those, if each has one.
    pub fn all(metadata: &Metadata, coordinates: &[String]) -> Vec<Self> {
        let layout = |attribute: &flyset_attributes::Attribute| Self {
            name: column_name(&attribute.name, coordinates),
            kind: attribute.kind,
            is_list: metadata.attributes_by_vector.contains(&attribute.name),
        };
        metadata.attributes.iter().map(layout).collect()
    }

    /// Whether it can be given these `values` for a set of so many `vectors`.
    pub fn holds(&self, values: &[Value], vectors: usize) -> bool {
        let has_count = values.len() == 1 || (self.is_list && values.len() == vectors);
        has_count && values.iter().all(|value| value.is_null() || value.kind() == self.kind)
    }
}

/// The value of one vector, where a set has one for each or one for all.
pub(super) fn value_at(values: &[Value], vector: usize) -> &Value {
    &values[vector.min(values.len() - 1)]
}
