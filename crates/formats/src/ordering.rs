//! Sorting the rows of a set by one of its attributes.

use std::cmp::Ordering;

use flyset_attributes::{Attribute, AttributeType, Value};
use flyset_vecset::{PartKind, VecSet, VecSets};

use crate::{Problem, ReadOptions, Setting, parts::Parts, source::Record};

/// The attribute that sorts, and the set that was last sorted.
pub(crate) struct Sorter {
    name: String,
    position: usize,
    sets: Option<VecSets>,
    parts: Parts,
    pub texts: Vec<String>,
}

impl Sorter {
    /// Gives `None` if nothing sorts, and otherwise perhaps a warning.
    pub fn new(options: &ReadOptions, attributes: &[Attribute]) -> Option<(Self, Option<String>)> {
        let position = Attribute::find(attributes, options.order_column()?).ok()?;
        let Attribute { name, kind, .. } = &attributes[position];
        let warning = (*kind == AttributeType::Text).then(|| {
            format!(
                "{name:?} is text, so it sorts by its letters; if it holds times or numbers, say so with {}",
                Setting::Type
            )
        });
        Some((Self { name: name.clone(), position, sets: None, parts: Parts::default(), texts: Vec::new() }, warning))
    }

    /// Sorts a set's `attributes` and `texts`, and gives the earlier position of each row. Gives `None` if it is in order.
    pub fn sort(
        &mut self,
        attributes: &mut [Vec<Value>],
        texts: &[String],
        place: impl FnOnce() -> String,
    ) -> Result<Option<Vec<usize>>, Problem> {
        let keys = &attributes[self.position];
        if keys.len() > 1 && keys.iter().any(Value::is_null) {
            return Err(Problem::Unordered { name: self.name.clone(), set: place() });
        }
        let mut order: Vec<usize> = (0..keys.len()).collect();
        order.sort_by(|&a, &b| keys[a].compare(&keys[b]).unwrap_or(Ordering::Equal));
        if order.is_sorted() {
            return Ok(None);
        }
        for values in attributes.iter_mut().filter(|values| values.len() > 1) {
            *values = in_order(values, &order, 1);
        }
        self.texts = if texts.is_empty() { Vec::new() } else { in_order(texts, &order, 1) };
        Ok(Some(order))
    }

    /// `record` with its vectors and parts in that `order`. No edge joins two rows that were in different parts.
    pub fn arrange<'a>(&'a mut self, record: Record<'a>, order: &[usize]) -> Result<Record<'a>, Problem> {
        let dim = record.set.dim();
        let sets = match record.set.f64_values() {
            Some(values) => VecSets::from_f64(in_order(values, order, dim), dim, &[order.len()])?,
            None => VecSet::new(&in_order(record.set.values(), order, dim), dim)?.into(),
        };
        self.parts = Parts::default();
        let part_of = |row: &usize| record.parts.partition_point(|&start| start as usize <= *row) - 1;
        let mut start = 0;
        for run in order
            .chunk_by(|a, b| record.parts.is_empty() || part_of(a) == part_of(b))
            .filter(|_| !record.parts.is_empty())
        {
            let part = part_of(&run[0]);
            let end = record.parts.get(part + 1).map_or(order.len(), |&end| end as usize);
            let is_whole = run.len() == end - record.parts[part] as usize;
            let kind = record.part_kinds[part];
            self.parts.push(start, if kind.is_closed() && !is_whole { PartKind::Line } else { kind });
            start += run.len() as u32;
        }
        let set = self.sets.insert(sets).set(0);
        Ok(Record { set, parts: &self.parts.starts, part_kinds: &self.parts.kinds, texts: &self.texts, ..record })
    }
}

fn in_order<T: Clone>(values: &[T], order: &[usize], width: usize) -> Vec<T> {
    order.iter().flat_map(|&row| &values[row * width..][..width]).cloned().collect()
}
