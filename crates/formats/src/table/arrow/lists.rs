//! Arrow's five kinds of list, as one.

use std::ops::Range;

use arrow_array::{Array, ArrayRef, cast::AsArray};
use arrow_schema::DataType;

use crate::Flaw;

pub(in crate::table) struct Lists(ArrayRef);

impl Lists {
    /// Also gives the items of all of them. Gives `None` if `column` holds no lists.
    pub fn of(column: &ArrayRef) -> Option<(Self, ArrayRef)> {
        let items = match column.data_type() {
            DataType::List(_) => column.as_list::<i32>().values(),
            DataType::LargeList(_) => column.as_list::<i64>().values(),
            DataType::ListView(_) => column.as_list_view::<i32>().values(),
            DataType::LargeListView(_) => column.as_list_view::<i64>().values(),
            DataType::FixedSizeList(..) => column.as_fixed_size_list().values(),
            _ => return None,
        };
        Some((Self(column.clone()), items.clone()))
    }

    /// The stretch of the items that holds all the lists.
    pub fn used(&self) -> Range<usize> {
        let spans = (0..self.0.len()).filter_map(|at| self.span(at).ok());
        spans.reduce(|all, span| all.start.min(span.start)..all.end.max(span.end)).unwrap_or_default()
    }

    /// Where the list at `at` is among the items.
    pub fn span(&self, at: usize) -> Result<Range<usize>, Flaw> {
        let lists = &self.0;
        if lists.is_null(at) {
            return Err(Flaw::Null);
        }
        let (start, len) = match lists.data_type() {
            DataType::List(_) => {
                let lists = lists.as_list::<i32>();
                (lists.offsets()[at] as usize, lists.value_length(at) as usize)
            }
            DataType::LargeList(_) => {
                let lists = lists.as_list::<i64>();
                (lists.offsets()[at] as usize, lists.value_length(at) as usize)
            }
            DataType::ListView(_) => {
                let views = lists.as_list_view::<i32>();
                (views.offsets()[at] as usize, views.sizes()[at] as usize)
            }
            DataType::LargeListView(_) => {
                let views = lists.as_list_view::<i64>();
                (views.offsets()[at] as usize, views.sizes()[at] as usize)
            }
            _ => {
                let len = lists.as_fixed_size_list().value_length() as usize;
                (at * len, len)
            }
        };
        Ok(start..start + len)
    }
}
