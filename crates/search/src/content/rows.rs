//! A stored record with more rows, or with fewer. A row is one vector, with its text and its values.

use super::{vector_mask::Picked, writer::check_shape};
use crate::{Error, Part, PartKind, Record, Value};

/// The rows of `stored`, and then those of `new`. What only one of them has is null for the rows of the other.
pub(crate) fn appended<'a>(stored: Record<'a>, new: &Record<'_>, vectors: &'a mut Picked) -> Result<Record<'a>, Error> {
    if stored.set.dim() != new.set.dim() {
        return Err(Error::Dimension { expected: stored.set.dim(), found: new.set.dim() });
    }
    check_shape(new)?;
    let (stored_len, new_len) = (stored.set.len(), new.set.len());
    vectors.extend(stored.set, 0..stored_len);
    vectors.extend(new.set, 0..new_len);
    let mut whole = Record::new(vectors.set(new.set.dim())?);

    if !stored.texts.is_empty() || !new.texts.is_empty() {
        whole.texts = [for_each_row(&stored.texts, stored_len), for_each_row(&new.texts, new_len)].concat().into();
    }
    if !stored.parts.is_empty() || !new.parts.is_empty() {
        let moved = parts_or_line(new).into_iter().map(|part| Part::new(part.start + stored_len as u32, part.kind));
        whole.parts = parts_or_line(&stored).into_iter().chain(moved).collect();
    }
    for (name, values) in &new.attributes {
        if ![0, 1, new_len].contains(&values.len()) {
            return Err(Error::AttributeCount { name: name.to_string(), found: values.len(), vectors: new_len });
        }
        let earlier = values_of(&stored, name).unwrap_or_default();
        let joined = [for_each_row(earlier, stored_len), for_each_row(values, new_len)].concat();
        whole.attributes.push((name.to_string().into(), joined.into()));
    }
    for (name, values) in stored.attributes.iter().filter(|(name, _)| values_of(new, name).is_none()) {
        let joined = [for_each_row(values, stored_len), vec![Value::Null; new_len]].concat();
        whole.attributes.push((name.clone(), joined.into()));
    }
    whole.unknown_fields = stored.unknown_fields;
    Ok(whole)
}

/// The rows of `stored` at some ascending `positions`.
pub(crate) fn kept_rows<'a>(
    stored: Record<'a>,
    positions: &[usize],
    vectors: &'a mut Picked,
) -> Result<Record<'a>, Error> {
    vectors.extend(stored.set, positions.iter().copied());
    let mut rest = Record::new(vectors.set(stored.set.dim())?);
    rest.texts = at_positions(&stored.texts, positions).into();
    for (name, values) in &stored.attributes {
        rest.attributes.push((name.clone(), at_positions(values, positions).into()));
    }
    for part in &stored.parts {
        let start = positions.partition_point(|&position| position < part.start as usize);
        // The part before it has lost all its rows.
        rest.parts.pop_if(|earlier| earlier.start as usize == start);
        if start < positions.len() {
            rest.parts.push(Part::new(start as u32, part.kind));
        }
    }
    rest.unknown_fields = stored.unknown_fields;
    Ok(rest)
}

fn values_of<'r>(record: &'r Record<'_>, name: &str) -> Option<&'r [Value]> {
    record.attributes.iter().find(|(own, _)| own == name).map(|(_, values)| &**values)
}

fn parts_or_line(record: &Record<'_>) -> Vec<Part> {
    if record.parts.is_empty() { vec![Part::new(0, PartKind::Line)] } else { record.parts.clone() }
}

/// `given` has none, one for all rows, or one for each.
fn for_each_row<T: Clone + Default>(given: &[T], rows: usize) -> Vec<T> {
    match given {
        [] => vec![T::default(); rows],
        [only] => vec![only.clone(); rows],
        _ => given.to_vec(),
    }
}

/// Likewise.
fn at_positions<T: Clone>(given: &[T], positions: &[usize]) -> Vec<T> {
    if given.len() <= 1 { given.to_vec() } else { positions.iter().map(|&at| given[at].clone()).collect() }
}
