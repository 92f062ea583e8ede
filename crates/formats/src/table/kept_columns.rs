//! Where a table has the columns that are kept, and choosing its ids and vectors among the others.

use super::columns::{Column, Columns};
use crate::{
    ReadOptions,
    attributes::{Kept, PREFIX},
};

/// For each kept column, its position in the table.
pub(super) fn positions(all: &Columns<'_>, kept: &Kept) -> Vec<Option<usize>> {
    let find = |name: &str| all.find(name).first().copied();
    kept.names().map(|name| find(&format!("{PREFIX}{name}")).or_else(|| find(name))).collect()
}

/// The columns that could be taken for ids or coordinates by a guess, with their positions in the table.
///
/// A kept column is not among them, unless another option names it too, or it is called `id`.
pub(super) fn others(all: &Columns<'_>, kept: &[Option<usize>], options: &ReadOptions) -> (Vec<Column>, Vec<usize>) {
    let mut is_other = all.free(kept.iter().flatten().copied());
    let named = [&options.id_column, &options.text_column, &options.vector_column].into_iter().flatten();
    let names = named.flat_map(|name| name.split(',').chain([&**name])).chain(["id"]);
    names.flat_map(|name| all.find(name)).for_each(|at| is_other[at] = true);
    let positions = all.matching(|at, _| is_other[at]);
    (positions.iter().map(|&at| all.0[at].clone()).collect(), positions)
}
