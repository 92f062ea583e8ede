//! The attributes of an export, as Arrow columns.

use std::sync::Arc;

use arrow_array::{
    ArrayRef, BooleanArray, Date32Array, Float64Array, Int64Array, LargeListArray, LargeStringArray, NullArray,
    Time64MicrosecondArray, TimestampMicrosecondArray,
    builder::{LargeListBuilder, LargeStringBuilder, OffsetBufferBuilder},
};
use arrow_schema::Field;
use flyset_attributes::{AttributeType, Value};

use super::attributes::{Layout, value_at};

/// One attribute's values, until they are written as an Arrow column.
pub(super) struct Pending {
    pub layout: Layout,
    values: Vec<Value>,
    lengths: Vec<usize>,
}

impl Pending {
    pub fn new(layout: Layout) -> Self {
        Self { layout, values: Vec::new(), lengths: Vec::new() }
    }

    /// Appends so many values of one set.
    pub fn append(&mut self, values: &[Value], count: usize) {
        self.values.extend((0..count).map(|vector| value_at(values, vector).clone()));
        self.lengths.push(count);
    }

    pub fn take(&mut self) -> ArrayRef {
        let items = array(self.layout.kind, &std::mem::take(&mut self.values));
        let lengths = std::mem::take(&mut self.lengths);
        if !self.layout.is_list {
            return items;
        }
        let mut offsets = OffsetBufferBuilder::new(lengths.len());
        lengths.into_iter().for_each(|len| offsets.push_length(len));
        let is_nullable = true;
        let field = Field::new_list_field(items.data_type().clone(), is_nullable);
        Arc::new(LargeListArray::new(field.into(), offsets.finish(), items, None))
    }
}

fn array(kind: AttributeType, values: &[Value]) -> ArrayRef {
    /// What each of the values holds, or `None` if it is null.
    macro_rules! held {
        ($variant:ident) => {
            values.iter().map(|value| if let Value::$variant(held) = value { Some(held.clone()) } else { None })
        };
    }
    match kind {
        AttributeType::Integer => Arc::new(Int64Array::from_iter(held!(Integer))),
        AttributeType::Float => Arc::new(Float64Array::from_iter(held!(Float))),
        AttributeType::Text => Arc::new(LargeStringArray::from_iter(held!(Text))),
        AttributeType::Boolean => Arc::new(BooleanArray::from_iter(held!(Boolean))),
        AttributeType::Date => Arc::new(Date32Array::from_iter(held!(Date))),
        AttributeType::Time => Arc::new(Time64MicrosecondArray::from_iter(held!(Time))),
        AttributeType::Timestamp => Arc::new(TimestampMicrosecondArray::from_iter(held!(Timestamp))),
        AttributeType::TimestampTz => {
            Arc::new(TimestampMicrosecondArray::from_iter(held!(TimestampTz)).with_timezone("UTC"))
        }
        AttributeType::Tags => {
            let mut lists = LargeListBuilder::new(LargeStringBuilder::new());
            for tags in held!(Tags) {
                lists.append_option(tags.as_ref().map(|tags| tags.iter().map(Some)));
            }
            Arc::new(lists.finish())
        }
        _ => Arc::new(NullArray::new(values.len())),
    }
}
