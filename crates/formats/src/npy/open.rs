//! Finds an array's lengths and ids, and checks that they fit it.

use std::path::PathBuf;

use super::{
    ID_FILES, LENGTH_FILES, LENGTHS,
    array::ArrayFile,
    beside,
    bundle::{Bundle, Parts},
    element::BFLOAT,
    ids::Ids,
    lengths::Lengths,
    members,
    sets::{Division, Sets},
};
use crate::{
    Error, Flaw, Place, Problem, ReadOptions, error::At, file::InputFile, format::Format, limits::MOST_COORDINATES,
    notes::Notes, places::Places, table::OuterId,
};

/// Gives several if the file has an array for each set, and none if it is an empty part.
pub(crate) fn open(
    file: &InputFile,
    format: Format,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<Sets>, Error> {
    // A link to nowhere counts as found, so that it is reported and not passed over.
    let find = |suffixes: &[&str]| {
        suffixes.iter().map(|suffix| beside(&file.name, suffix)).find(|path| path.symlink_metadata().is_ok())
    };
    let sides = SideFiles { lengths: find(LENGTH_FILES), ids: find(ID_FILES) };
    let members = match format {
        Format::Npy => {
            let parts = Parts { vectors: ArrayFile::npy(file)?, lengths: None, ids: None };
            return Ok(divide(file, parts, sides, options, notes)?.into_iter().collect());
        }
        Format::Safetensors => members::of_safetensors(file).at(&file.name)?,
        _ => members::of_npz(file, options)?,
    };
    let bundle = Bundle { path: &file.name, members };
    let has_other_ids = options.ids.is_some() || sides.ids.is_some();
    let has_other_lengths = options.lengths.is_some() || sides.lengths.is_some();
    if !has_other_ids && !has_other_lengths && bundle.has_array_for_each_set(options) {
        notes.describe("each array for a set, and its name for the id".into());
        let sets = bundle.members.into_iter().map(|it| whole(it.array?, it.name, Division::Name, options, notes));
        return sets.collect();
    }
    let parts = bundle.into_parts(has_other_ids, options, notes)?;
    Ok(divide(file, parts, sides, options, notes)?.into_iter().collect())
}

/// Those that lie beside the input.
struct SideFiles {
    lengths: Option<PathBuf>,
    ids: Option<PathBuf>,
}

/// The array as one set.
fn whole(
    mut vectors: ArrayFile,
    id: String,
    division: Division,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Sets, Error> {
    let places = check(&mut vectors, options, notes)?;
    let shape = &vectors.header.shape;
    let lengths = Lengths::plain(vec![shape[shape.len() - 2]]);
    Ok(Sets::new(vectors, division, lengths, Some(Ids::Array(vec![id])), places))
}

/// Fails unless it holds vectors, and leaves it with two axes or three.
fn check(vectors: &mut ArrayFile, options: &ReadOptions, notes: &mut Notes) -> Result<Option<Places>, Error> {
    let ArrayFile { name, header, .. } = vectors;
    header.require_numbers().at(name)?;
    match header.shape[..] {
        [dim] if dim > 0 && options.single_set => header.shape = vec![1, dim],
        [_, 0] | [_, _, 0] => return Err(header.wrong_shape("a dimension of at least 1").at(name)),
        [_, _] | [_, _, _] => {}
        _ => return Err(header.wrong_shape("[vectors, dimension] or [sets, vectors, dimension]").at(name)),
    }
    if header.element.kind == BFLOAT && header.dtype.contains('V') {
        notes.warn_once(name, "its values are pairs of raw bytes, and are read as bfloat16, which NumPy saves so");
    }
    let dim = header.shape[header.shape.len() - 1];
    if dim > MOST_COORDINATES {
        return Err(Problem::Row { place: Place::Row(0), flaw: Flaw::LongVector }.at(name));
    }
    if options.geo.is_some() && dim != 2 {
        return Err(Problem::NotPlaces { dim }.at(name));
    }
    Places::new(options, None).at(name)
}

fn divide(
    file: &InputFile,
    Parts { mut vectors, lengths, ids }: Parts,
    sides: SideFiles,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Option<Sets>, Error> {
    if file.is_part && vectors.header.shape.first() == Some(&0) {
        notes.pass_over_empty(&file.name);
        return Ok(None);
    }
    if let [dim @ (1..)] = vectors.header.shape[..]
        && file.set_name.is_some()
    {
        vectors.header.shape = vec![1, dim];
    }
    let places = check(&mut vectors, options, notes)?;
    let shape = vectors.header.shape.clone();

    // A file that the user names comes before an array in the same archive, and that before a file beside it.
    let are_lengths_named = options.lengths.is_some();
    let lengths_path = options.lengths.clone().or(sides.lengths.filter(|_| lengths.is_none()));
    let lengths = lengths_path.map(|path| ArrayFile::npy(&InputFile::new(path))).transpose()?.or(lengths);
    let lengths = lengths.map(|it| Lengths::read(&it, &vectors, options, notes)).transpose()?;
    let counts = [shape[0], lengths.as_ref().map_or(1, |it| it.counts.len())];
    let ids = match (options.ids.clone().or(sides.ids.filter(|_| ids.is_none())), ids) {
        (Some(path), _) => Some((Ids::read(&path, counts, options, notes)?, path)),
        (None, Some(array)) => Some((Ids::of_array(&array)?, array.name)),
        (None, None) => None,
    };

    // Ids that the user gives for each row come before lengths that merely lie there.
    let has_row_ids =
        shape.len() == 2 && options.ids.is_some() && ids.as_ref().is_some_and(|it| it.0.len() == shape[0]);
    let lengths = lengths.filter(|it| are_lengths_named || !has_row_ids || it.counts.len() == shape[0]);
    let is_one_set = lengths.is_none() && ids.is_none() && matches!(shape[..], [_, _] | [1, _, _]);
    if let Some(name) = options.id_column.as_ref().filter(|_| ids.is_none()) {
        let outer_id = OuterId::named(file, name).filter(|_| is_one_set).and_then(|id| Some((id.value?, id.source)));
        let (id, source) = outer_id.ok_or_else(|| Problem::NoIdColumn { name: name.clone() }.at(&file.name))?;
        notes.describe(format!("{source} for the ids"));
        return whole(vectors, id.to_string(), Division::Ids, options, notes).map(Some);
    }
    if let Some(name) = file.set_name.clone().filter(|_| is_one_set) {
        notes.describe("each file for a set, and its name for the id".into());
        return whole(vectors, name, Division::File, options, notes).map(Some);
    }
    if let Some((Ids::Lines(lines), path)) = &ids {
        let sets = lengths.as_ref().map(|it| it.counts.len()).or((shape.len() == 3).then_some(shape[0]));
        let (expected, what) = sets.map_or((shape[0], "rows"), |sets| (sets, "sets"));
        if lines.len() == expected + 1 {
            return Err(Problem::OneIdTooMany { vectors: vectors.name, expected, what }.at(path));
        }
    }
    let is_by_row = lengths.is_none() && shape.len() == 2 && ids.as_ref().is_some_and(|it| it.0.len() == shape[0]);
    let lengths = match lengths {
        Some(lengths) => lengths,
        None if is_by_row => Lengths::plain(vec![1; shape[0]]),
        // A table has a row for each vector, so one that does not fit has too few or too many.
        None if shape.len() == 2 && ids.as_ref().is_some_and(|it| it.0.len() > 1) => Lengths::plain(vec![1; shape[0]]),
        None => Lengths::plain(implied_lengths(&shape, file, options).at(&vectors.name)?),
    };
    let sets = lengths.counts.len();
    if let Some((ids, path)) = ids.as_ref().filter(|(ids, _)| ids.len() != sets) {
        return Err(Problem::Count { found: ids.len(), what: "ids", vectors: vectors.name, sets }.at(path));
    }
    let ids = ids.map(|(ids, _)| ids);
    let are_shared =
        matches!(ids, Some(Ids::Table { has_lists: true, .. })) || (ids.is_some() && options.id_separator.is_some());
    let division = if is_by_row || are_shared { Division::Ids } else { Division::Lengths };
    Ok(Some(Sets::new(vectors, division, lengths, ids, places)))
}

fn implied_lengths(shape: &[usize], file: &InputFile, options: &ReadOptions) -> Result<Vec<usize>, Problem> {
    match *shape {
        [_, 0, _] | [0, _] => Err(Problem::EmptySet { set: 0 }),
        [sets, length, _] => Ok(vec![length; sets]),
        [rows, _] if options.single_set => Ok(vec![rows]),
        _ => Err(Problem::NoLengths { expected: beside(&file.name, LENGTHS) }),
    }
}
