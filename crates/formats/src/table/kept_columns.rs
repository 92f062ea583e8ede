//! Where a table has the columns that are kept, and choosing its ids and vectors among the others.

use super::columns::{Column, Columns};
use crate::attributes::{Kept, PREFIX};

/// For each kept column, its position in the table.
pub(super) fn positions(all: &Columns<'_>, kept: &Kept) -> Vec<Option<usize>> {
    let find = |name: &str| all.find(name).first().copied();
    let position = |(name, is_object): (&str, bool)| {
        find(&format!("{PREFIX}{name}")).or_else(|| find(name)).filter(|_| !is_object)
    };
    kept.names_and_objects().map(position).collect()
}

/// The columns that could be taken for ids or coordinates by a guess, with their positions in the table.
///
/// A kept column or a nested field is not among them, unless the user has `named` it for that, or it is called `id`.
pub(super) fn others(all: &Columns<'_>, kept: &[Option<usize>], named: &[&str]) -> (Vec<Column>, Vec<usize>) {
    let mut is_other = all.free(kept.iter().flatten().copied().chain(all.matching(|_, it| it.is_nested)));
    named.iter().chain(&["id"]).flat_map(|name| all.find(name)).for_each(|at| is_other[at] = true);
    let positions = all.matching(|at, _| is_other[at]);
    (positions.iter().map(|&at| all.0[at].clone()).collect(), positions)
}

/// Keeps those of the free columns that were asked for by `*`, or by the object that they are in. Gives a remark on any
/// that no attribute can hold.
pub(super) fn include_wanted(all: &Columns<'_>, is_free: &[bool], kept: &mut Kept) -> Option<String> {
    let is_data = |it: &Column| !it.name.trim().is_empty() && !it.is_row_number() && !it.name.starts_with(PREFIX);
    let has_fields =
        |it: &Column| all.0.iter().any(|other| other.is_nested && other.name.starts_with(&format!("{}.", it.name)));
    let wanted = all.matching(|at, it| is_free[at] && is_data(it) && kept.wants(&it.name) && !has_fields(it));
    let (keepable, others): (Vec<_>, Vec<_>) = wanted.into_iter().partition(|&at| all.0[at].is_keepable);
    keepable.into_iter().for_each(|at| kept.include(&all.0[at].name));
    (!others.is_empty()).then(|| format!("did not keep {}, whose values no attribute can hold", all.list(&others)))
}
