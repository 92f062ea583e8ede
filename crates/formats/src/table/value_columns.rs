//! The columns that hold the vectors.

use super::columns::{Column, Columns, Kind};
use crate::{Problem, Setting};

/// What the names of an embedding's coordinates start with.
const COORDINATE_STEMS: &[&str] = &[
    "",
    "c",
    "column",
    "component",
    "coord",
    "d",
    "dim",
    "e",
    "emb",
    "embedding",
    "f",
    "feat",
    "feature",
    "pc",
    "v",
    "vec",
    "vector",
    "x",
];
/// So few columns that are numbered alike, under any other name, are more likely readings beside named coordinates.
const MOST_READINGS: usize = 8;

/// One column, the columns `NAME0`, `NAME1` and so on, or several names with commas between.
pub(super) fn named(all: &Columns<'_>, name: &str) -> Result<Vec<usize>, Problem> {
    let one = all.only(all.find(name), "vectors", Setting::VectorColumn)?.map(|at| vec![at]);
    let numbered = || Some(numbered(all, &Column::new(name, Kind::Other).key, None)).filter(|found| !found.is_empty());
    let listed = || name.split(',').map(|name| all.find(name).first().copied()).collect();
    let found = one.or_else(numbered).or_else(listed);
    found.ok_or_else(|| all.fail(format!("no column is named {name:?}"), Setting::VectorColumn))
}

/// A list, or else numbers, or else text whose name or look says that it holds those.
pub(super) fn usual(all: &Columns<'_>, id: Option<usize>, remarks: &mut Vec<String>) -> Result<Vec<usize>, Problem> {
    let lists = all.matching(|at, it| it.kind.is_list() && Some(at) != id);
    let usual: Vec<_> = lists.iter().copied().filter(|&at| all.0[at].has_vector_name()).collect();
    if let Some(list) = all.only(if usual.is_empty() { lists } else { usual }, "vectors", Setting::VectorColumn)? {
        return Ok(vec![list]);
    }
    let printed = all.matching(|at, it| it.kind == Kind::Printed && Some(at) != id);
    if let Some(&list) = printed.iter().find(|&&at| all.0[at].has_vector_name()) {
        return Ok(vec![list]);
    }
    numbers(all, id, remarks).or_else(|problem| quoted(all, id, printed).ok_or(problem))
}

fn numbers(all: &Columns<'_>, id: Option<usize>, remarks: &mut Vec<String>) -> Result<Vec<usize>, Problem> {
    let numbers = all.matching(|at, it| it.kind.is_number() && !it.is_row_number() && Some(at) != id);
    let has_named_pair = numbers.iter().filter(|&&at| all.0[at].is_coordinate()).count() >= 2;
    let mut families = families(all, &numbers);
    families.retain(|&(stem, len)| !has_named_pair || len > MOST_READINGS || COORDINATE_STEMS.contains(&stem));
    let has_stems = numbers.iter().any(|&at| all.0[at].stem().is_some());
    let chosen = match families[..] {
        // By name and not by type, so that a column of bad values is reported and not left out.
        [(stem, _)] => numbered(all, stem, id),
        [] if numbers.iter().any(|&at| all.0[at].axis().is_some()) => axes(all, id),
        [] if numbers.is_empty() => return Err(all.fail("no column holds vectors".into(), Setting::VectorOrTextColumn)),
        [] if numbers.iter().all(|&at| all.0[at].kind == Kind::Real) && !(has_named_pair && has_stems) => {
            remarks.push(format!("took {} for the coordinates", all.list(&numbers)));
            numbers.clone()
        }
        _ => return Err(all.fail("it is not clear which columns are coordinates".into(), Setting::VectorOrTextColumn)),
    };
    let is_free = all.free(chosen.iter().copied());
    let others: Vec<_> = numbers.into_iter().filter(|&at| is_free[at] && all.0[at].kind == Kind::Real).collect();
    if !others.is_empty() {
        let others = all.list(&others);
        remarks.push(format!("did not take {others} for coordinates; choose with {}", Setting::VectorColumn));
    }
    Ok(chosen)
}

/// Numbers in quotes, as databases and JSON often have them.
fn quoted(all: &Columns<'_>, id: Option<usize>, printed: Vec<usize>) -> Option<Vec<usize>> {
    let texts = all.matching(|at, it| matches!(it.kind, Kind::Text | Kind::Texts) && Some(at) != id);
    let named: Vec<_> = texts.iter().copied().filter(|&at| all.0[at].has_vector_name()).collect();
    let axes = Some(axes(all, id)).filter(|axes| axes.len() > 1 && axes.iter().all(|at| texts.contains(at)));
    let family = match families(all, &texts)[..] {
        [(stem, 2..)] if COORDINATE_STEMS.contains(&stem) => Some(numbered(all, stem, id)),
        _ => None,
    };
    [named, printed].into_iter().find(|lists| lists.len() == 1).or(axes).or(family)
}

/// The stems that several of `columns` share, each with their number. A lone column is a family by itself.
fn families<'a>(all: &Columns<'a>, columns: &[usize]) -> Vec<(&'a str, usize)> {
    let mut stems: Vec<_> = columns.iter().filter_map(|&at| all.0[at].stem()).collect();
    stems.sort_unstable();
    let families = stems.chunk_by(|a, b| a == b).filter(|family| family.len() > 1 || columns.len() == 1);
    families.map(|family| (family[0], family.len())).collect()
}

/// The columns of one stem by their numbers, so that two files agree however their columns were sorted.
fn numbered(all: &Columns<'_>, stem: &str, id: Option<usize>) -> Vec<usize> {
    let mut found = all.matching(|at, it| it.stem() == Some(stem) && Some(at) != id);
    found.sort_by_cached_key(|&at| all.0[at].number());
    found
}

fn axes(all: &Columns<'_>, id: Option<usize>) -> Vec<usize> {
    let mut axes = all.matching(|at, it| it.axis().is_some() && Some(at) != id);
    axes.sort_by_key(|&at| all.0[at].axis());
    axes
}
