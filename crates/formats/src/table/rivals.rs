//! Columns that were as likely as those that were guessed.

use super::{
    columns::{Column, Columns, ID_NAMES, Kind},
    names,
};
use crate::Setting;

/// Numbers that go with many things, and are the id of none.
const COMMON_NUMBERS: &[&str] = &["year", "month", "day", "count", "rank", "chunk", "position", "length", "size"];

/// The keys of columns that say which side of the equator or of Greenwich a place is on.
const HEMISPHERES: &[&str] = &["ns", "ew", "we", "sn"];
const HEMISPHERE_ENDINGS: &[&str] = &["ref", "dir", "direction", "hem", "hemi", "hemisphere", "ns", "ew"];

fn could_be_id(column: &Column) -> bool {
    matches!(column.kind, Kind::Text | Kind::Texts | Kind::Integer) && !column.is_row_number()
}

/// The warning for ids that were guessed to be in `id`. `is_free` says which columns have no other use.
pub(super) fn of_id(all: &Columns<'_>, id: usize, is_free: &[bool]) -> Option<String> {
    let chosen = &all.0[id];
    if ID_NAMES[0].contains(&&*chosen.key) {
        return None;
    }
    if names::is_track(&chosen.name) {
        let owners = all.matching(|at, it| is_free[at] && could_be_id(it) && names::is_owner(&it.name));
        if let Some(&owner) = owners.first() {
            let [name, owner] = [id, owner].map(|at| &all.0[at].name);
            let advice = format!("if each has numbers of its own, give \"{owner},{name}\" to {}", Setting::IdColumn);
            return Some(format!("took {name:?} for the ids, without {owner:?}; {advice}"));
        }
        if names::ends_in_id(&chosen.name) {
            return None;
        }
    }
    let is_plain_number =
        |it: &Column| it.kind == Kind::Integer && !names::is_reading(&it.name) && !COMMON_NUMBERS.contains(&&*it.key);
    let is_rival = |it: &Column| {
        let rivals_a_weak_guess = it.has_usual_id_name() || is_plain_number(it) || chosen.is_index;
        it.is_id_like() || it.is_index || (!chosen.is_id_like() && rivals_a_weak_guess)
    };
    let rivals = all.matching(|at, it| is_free[at] && could_be_id(it) && is_rival(it));
    let name = &chosen.name;
    let others = all.list(&rivals);
    let remark = format!("took {name:?} for the ids, but {others} may be meant; choose with {}", Setting::IdColumn);
    (!rivals.is_empty()).then_some(remark)
}

/// The free column that is likeliest to be another part of the ids.
pub(super) fn partner(all: &Columns<'_>, is_free: &[bool]) -> Option<String> {
    let others = all.matching(|at, it| is_free[at] && could_be_id(it) && !names::is_reading(&it.name));
    let likely = others.iter().find(|&&at| all.0[at].is_named_like_id() || names::is_owner(&all.0[at].name));
    likely.or(others.first()).map(|&at| all.0[at].name.clone())
}

/// The warning for places whose signs may be in columns of their own.
pub(super) fn hemispheres(all: &Columns<'_>, is_free: &[bool]) -> Option<String> {
    let is_side = |it: &Column| {
        let is_of_axis = ["lat", "lon", "lng"].iter().any(|axis| it.key.contains(axis));
        let has_ending = HEMISPHERE_ENDINGS.iter().any(|ending| it.key.ends_with(ending));
        HEMISPHERES.contains(&it.key.trim_end_matches("indicator"))
            || it.key.contains("hemisphere")
            || (is_of_axis && has_ending)
    };
    let sides = all.matching(|at, it| is_free[at] && it.kind == Kind::Text && is_side(it));
    let remark =
        format!("{} may hold hemispheres, which are not read; south and west need negative degrees", all.list(&sides));
    (!sides.is_empty()).then_some(remark)
}

/// The warning to give if those ids turn out to make a set of each row. Programs filter it by its first words.
pub(super) fn if_all_single(all: &Columns<'_>, id: usize, is_free: &[bool], is_embedded: bool) -> String {
    let others = all.matching(|at, it| is_free[at] && could_be_id(it));
    let others = if others.is_empty() { "another column".into() } else { format!("one of {}", all.list(&others)) };
    let name = &all.0[id].name;
    // A ColBERT model gives many vectors for one text.
    let content = if is_embedded { "one vector, or those of one row" } else { "one vector" };
    format!(
        "every set has {content}, as no {name:?} repeats; if {others} says which rows make a set, name it with {}",
        Setting::IdColumn
    )
}

/// The warning for vectors that were guessed to be in `values`.
pub(super) fn of_values(all: &Columns<'_>, values: &[usize], is_free: &[bool]) -> Option<String> {
    let first = &all.0[*values.first()?];
    let is_odd_list = first.kind.is_list() && !first.has_vector_name();
    let is_rival = |it: &Column| {
        let may_hold_vectors = it.kind.is_list() || it.kind == Kind::Printed;
        let has_likely_name = ["emb", "vec"].iter().any(|word| it.key.contains(word));
        it.kind == Kind::Set
            || (may_hold_vectors && has_likely_name && first.kind != Kind::Set)
            || (is_odd_list && it.kind == Kind::Real && (it.is_coordinate() || it.stem().is_some()))
    };
    let rivals = all.matching(|at, it| is_free[at] && is_rival(it));
    let [taken, others] = [values, &rivals].map(|columns| all.list(columns));
    let remark =
        format!("took {taken} for the vectors, but {others} may be meant; choose with {}", Setting::VectorColumn);
    (!rivals.is_empty()).then_some(remark)
}
