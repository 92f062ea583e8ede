//! The columns of a table of places. Its other numbers are readings along the way, such as a time or a height.

use flyset_vecset::AxisOrder;

use super::{
    columns::{Column, Columns, ID_NAMES, Kind},
    names::{self, Axis},
    value_columns,
};
use crate::{Problem, Setting, places::dropped_heights};

/// The order of `values`, if they are named as a latitude and a longitude.
pub(super) fn order(all: &Columns<'_>, values: &[usize]) -> Option<AxisOrder> {
    let &[first, second] = values else { return None };
    let axis = |at: usize| names::axis(&all.0[at].name).map(|(axis, _)| axis);
    match (axis(first)?, axis(second)?) {
        (Axis::Latitude, Axis::Longitude) => Some(AxisOrder::LatLon),
        (Axis::Longitude, Axis::Latitude) => Some(AxisOrder::LonLat),
        _ => None,
    }
}

/// Each latitude with its longitude, in the file's order. Plain names hide those such as `lat_error`.
pub(super) fn pairs(all: &Columns<'_>) -> Vec<[usize; 2]> {
    let scalars = all.matching(|_, it| !it.kind.is_list());
    let axes: Vec<_> = scalars.into_iter().filter_map(|at| Some((at, names::axis(&all.0[at].name)?))).collect();
    let mut plain = Vec::new();
    let mut others = Vec::new();
    for (position, (first, (axis, rest))) in axes.iter().enumerate() {
        let later = axes[position + 1..].iter();
        let partners = later.filter(|(_, (other_axis, other_rest))| other_axis != axis && other_rest == rest);
        let pairs = if rest.is_empty() { &mut plain } else { &mut others };
        // Two are enough to show that the choice is not clear.
        pairs.extend(partners.take(2).map(|(second, _)| [*first, *second]));
    }
    if plain.is_empty() { others } else { plain }
}

/// A latitude and a longitude, or else `x` and `y`, or else what any table would give.
pub(super) fn usual(all: &Columns<'_>, id: Option<usize>, remarks: &mut Vec<String>) -> Result<Vec<usize>, Problem> {
    match &pairs(all)[..] {
        [pair] => return Ok(pair.to_vec()),
        [] => {}
        pairs => {
            let mut columns = pairs.concat();
            columns.sort_unstable();
            columns.dedup();
            let reason = format!("the places could be in any of {}", all.list(&columns));
            return Err(all.fail(reason, Setting::PlaceColumns));
        }
    }
    let lists = all.matching(|_, it| it.kind.is_list() && names::axis(&it.name).is_some());
    if order(all, &lists).is_some() {
        let reason = format!("{} hold lists or brackets, but each row needs one plain number", all.list(&lists));
        return Err(all.fail(reason, Setting::VectorColumn));
    }
    let axis = |axis| all.matching(|_, it| it.axis() == Some(axis));
    let has_list = all.0.iter().any(|it| it.kind.is_list());
    if let (&[x], &[y]) = (&axis(0)[..], &axis(1)[..])
        && !has_list
    {
        if !axis(2).is_empty() {
            remarks.push(dropped_heights());
        }
        return Ok(vec![x, y]);
    }
    let id = if id.is_some() { id } else { all.usual_id(None)? };
    value_columns::usual(all, id, remarks).map_err(|problem| match problem {
        Problem::Column { .. } if !has_list => {
            all.fail("no two columns are named like lat and lon".into(), Setting::ColumnPair)
        }
        problem => problem,
    })
}

/// As in any table, but a track's name comes before a plain `id`, and a reading is never one.
pub(super) fn id(all: &Columns<'_>, values: &[usize], text: Option<usize>) -> Result<Option<usize>, Problem> {
    let is_unused = all.free(values.iter().copied().chain(text));
    let is_free = |at: usize, it: &Column| is_unused[at] && !it.kind.is_list();
    let is_no_reading = |it: &Column| !names::is_reading(&it.name);
    let [set_names, id_names, other_names] = ID_NAMES;
    let tests: [&dyn Fn(&Column) -> bool; 6] = [
        &|it| set_names.contains(&&*it.key),
        &|it| names::is_track(&it.name) && names::ends_in_id(&it.name),
        &|it| names::is_track(&it.name) && matches!(it.kind, Kind::Text | Kind::Integer),
        &|it| id_names.contains(&&*it.key),
        &|it| other_names.contains(&&*it.key),
        &|it| names::ends_in_id(&it.name) && is_no_reading(it),
    ];
    for test in tests {
        if let Some(id) = all.only(all.matching(|at, it| is_free(at, it) && test(it)), "ids", Setting::IdColumn)? {
            return Ok(Some(id));
        }
    }
    all.id_by_kind(|at, it| is_free(at, it) && is_no_reading(it))
}
