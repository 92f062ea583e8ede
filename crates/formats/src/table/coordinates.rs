//! Matching a table's coordinates, by their names, to those of an index or of an earlier file.

use std::collections::HashMap;

use super::columns::{Column, Columns, Kind, list_names};
use crate::{Problem, Setting};

/// The columns with the `expected` names, in their order, if the table has them all and no further one of their kind.
pub(super) fn find(all: &Columns<'_>, expected: &[String]) -> Option<Vec<usize>> {
    let found = among(all, all.matching(|_, it| !it.kind.is_list()), expected)?;
    let first = &all.0[*found.first()?];
    let is_alike = |it: &Column| {
        (it.axis().is_some() && first.axis().is_some()) || (it.stem().is_some() && it.stem() == first.stem())
    };
    let is_free = all.free(found.iter().copied());
    all.matching(|at, it| is_free[at] && is_alike(it)).is_empty().then_some(found)
}

/// `values` in the order of the `expected` names. Columns with other names stay in their own order.
pub(super) fn align(
    all: &Columns<'_>,
    values: Vec<usize>,
    expected: &[String],
    remarks: &mut Vec<String>,
) -> Result<Vec<usize>, Problem> {
    if values.len() != expected.len() || values.len() < 2 || values.iter().any(|&at| all.0[at].is_unnamed) {
        return Ok(values);
    }
    if let Some(ordered) = among(all, values.clone(), expected) {
        return Ok(ordered);
    }
    let expected: Vec<_> = expected.iter().map(|name| Column::new(name, Kind::Real)).collect();
    let own = || values.iter().map(|&at| &all.0[at]);
    if are_numbered(own()) && are_numbered(expected.iter()) {
        return Ok(values);
    }
    let wanted = list_names(&expected.iter().map(|it| &*it.name).collect::<Vec<_>>());
    let positions: HashMap<&str, usize> = expected.iter().map(|it| &*it.key).zip(0..).collect();
    if own().zip(0..).any(|(column, at)| positions.get(&*column.key).is_some_and(|&position| position != at)) {
        let reason = format!("the coordinates are {wanted}, which {} match only in part", all.list(&values));
        return Err(all.fail(reason, Setting::VectorColumn));
    }
    remarks.push(format!("took {} for the coordinates {wanted}, in that order", all.list(&values)));
    Ok(values)
}

/// One of `columns` for each name. Letter case matters only where it tells two apart.
fn among(all: &Columns<'_>, columns: Vec<usize>, names: &[String]) -> Option<Vec<usize>> {
    let by = |spelling: fn(&str) -> String| {
        let named = columns.iter().rev().filter(|&&at| !all.0[at].is_unnamed);
        let mut positions: HashMap<String, usize> = named.map(|&at| (spelling(&all.0[at].name), at)).collect();
        names.iter().map(|name| positions.remove(&spelling(name))).collect::<Option<Vec<_>>>()
    };
    by(str::to_owned).or_else(|| by(str::to_lowercase))
}

fn are_numbered<'a>(columns: impl Iterator<Item = &'a Column>) -> bool {
    columns.map(Column::number).collect::<Option<Vec<_>>>().is_some_and(|numbers| numbers.is_sorted())
}
