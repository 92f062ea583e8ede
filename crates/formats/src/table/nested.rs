//! The values of one row of an Arrow column, which may be under lists.

use std::ops::Range;

use arrow_array::{Array, ArrayRef, cast::AsArray, types::Float32Type};
use arrow_schema::{ArrowError, DataType};

use crate::Flaw;

pub(super) struct Nested {
    lists: Vec<ArrayRef>,
    leaves: ArrayRef,
}

impl Nested {
    /// `leaf` is `Float32` for [`numbers`](Self::numbers), and `LargeUtf8` for [`texts`](Self::texts).
    pub fn new(column: &ArrayRef, leaf: &DataType) -> Result<Self, ArrowError> {
        let (mut lists, mut inner) = (Vec::new(), column.clone());
        loop {
            let items = match inner.data_type() {
                DataType::List(_) => inner.as_list::<i32>().values().clone(),
                DataType::LargeList(_) => inner.as_list::<i64>().values().clone(),
                DataType::FixedSizeList(..) => inner.as_fixed_size_list().values().clone(),
                _ => return Ok(Self { lists, leaves: arrow_cast::cast(&inner, leaf)? }),
            };
            lists.push(std::mem::replace(&mut inner, items));
        }
    }

    /// The levels of lists.
    pub fn depth(&self) -> usize {
        self.lists.len()
    }

    /// Appends the numbers of a row, and returns the length of its innermost lists.
    pub fn numbers(&self, row: usize, values: &mut Vec<f32>) -> Result<usize, Flaw> {
        let numbers = self.leaves.as_primitive::<Float32Type>().values();
        self.visit(0, row..row + 1, &mut |leaves| values.extend_from_slice(&numbers[leaves]))
    }

    pub fn texts(&self, row: usize) -> Option<Vec<String>> {
        let (leaves, mut texts) = (self.leaves.as_string::<i64>(), Vec::new());
        self.visit(0, row..row + 1, &mut |range| texts.extend(range.map(|at| leaves.value(at).to_owned()))).ok()?;
        Some(texts)
    }

    fn visit(&self, level: usize, items: Range<usize>, each: &mut dyn FnMut(Range<usize>)) -> Result<usize, Flaw> {
        let Some(list) = self.lists.get(level) else {
            if self.leaves.null_count() > 0 && items.clone().any(|at| self.leaves.is_null(at)) {
                return Err(Flaw::Null);
            }
            each(items.clone());
            return Ok(items.len());
        };
        let start = |at: usize| match list.data_type() {
            DataType::List(_) => list.as_list::<i32>().offsets()[at] as usize,
            DataType::LargeList(_) => list.as_list::<i64>().offsets()[at] as usize,
            _ => at * list.as_fixed_size_list().value_length() as usize,
        };
        let mut dim = None;
        for at in items {
            let found =
                if list.is_null(at) { Err(Flaw::Null) } else { self.visit(level + 1, start(at)..start(at + 1), each) }?;
            if *dim.get_or_insert(found) != found {
                return Err(Flaw::Ragged { found, expected: dim.unwrap_or(0) });
            }
        }
        Ok(dim.unwrap_or(0))
    }
}
