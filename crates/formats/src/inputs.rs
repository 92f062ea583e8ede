//! Which files there are to read.

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
};

use crate::{
    Error, Problem, ReadOptions,
    archive::{self, Archive},
    error::At,
    file::{InputFile, Stored},
    folder,
    format::{Container, Format, MAP_EXTENSIONS, belongs_to_shapefile, extension, stem},
    notes::Notes,
    npy,
    options::Share,
    table,
};

const ARRAY_EXTENSIONS: &[&str] = &["npy", "npz", "safetensors"];
const ARROW_EXTENSIONS: &[&str] = &["parquet", "pq", "geoparquet", "arrow", "arrows", "feather", "ipc"];
const OTHER_EXTENSIONS: &[&str] = &["jsonl", "ndjson", "json", "csv", "tsv", "xlsx", "ply"];
/// With a number after it, such a word names a piece of a larger whole, and not a set.
const PART_WORDS: &[&str] = &["part", "shard", "chunk", "batch"];

fn has_known_ending(path: &Path) -> bool {
    let ending = extension(path);
    let known = [
        ARRAY_EXTENSIONS,
        ARROW_EXTENSIONS,
        OTHER_EXTENSIONS,
        MAP_EXTENSIONS,
        table::GEOJSON_EXTENSIONS,
        table::XYZ_EXTENSIONS,
    ];
    let holds_map = || archive::kind(&Stored::At(path.to_owned())).is_ok_and(|kind| kind == Archive::Map);
    known.iter().any(|known| known.contains(&&*ending)) || (ending == "zip" && holds_map())
}

/// `paths`, with each folder replaced by its files, and without those that describe another.
pub(crate) fn expand(
    paths: impl IntoIterator<Item = impl AsRef<Path>>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<InputFile>, Error> {
    let mut paths = npy::without_side_files(paths.into_iter().map(|path| path.as_ref().to_owned()).collect());
    if let Some(side) = paths.first().filter(|_| paths.iter().all(|path| belongs_to_shapefile(path))) {
        return Err(Problem::Unread { format: "a part of a shapefile", advice: "name the .shp file" }.at(side));
    }
    paths.retain(|path| !belongs_to_shapefile(path));
    let are_several = paths.len() > 1;
    let mut files = Vec::new();
    for path in paths {
        if path == Path::new("-") && !path.exists() {
            files.push(InputFile::standard_input(options)?);
        } else if path.is_dir() {
            for file in files_of(&path, notes)? {
                let relative = file.strip_prefix(&path).unwrap_or(&file);
                files.push(InputFile::new(file.clone()).named(set_name(relative)));
            }
        } else {
            let name = path.file_name().filter(|_| are_several).and_then(|name| set_name(name.as_ref()));
            files.push(InputFile::new(path).named(name));
        }
    }
    if files.len() > 1 {
        let names: HashSet<String> = files.iter().map(|file| stem(&file.name)).collect();
        let has_namesakes = names.len() < files.len();
        for file in &mut files {
            file.is_part = true;
            file.has_namesakes = has_namesakes;
        }
        drop_empty(&mut files, notes)?;
    }
    match options.share {
        Some(share) => own_share(files, share),
        None => Ok(files),
    }
}

fn files_of(folder: &Path, notes: &mut Notes) -> Result<Vec<PathBuf>, Error> {
    let mut found = Vec::new();
    folder::walk(folder, &mut found, notes)?;
    found.retain(|path| !belongs_to_shapefile(path));
    let (known, others): (Vec<_>, Vec<_>) =
        npy::without_side_files(found).into_iter().partition(|path| has_known_ending(path));
    if known.is_empty() {
        // Its files may be of a format that has a name, and a way in.
        if let Some(first) = others.first() {
            InputFile::new(first.clone()).format().at(first)?;
        }
        return Err(Problem::EmptyFolder.at(folder));
    }
    if let Some(first) = others.first() {
        let remark =
            format!("passed over {} of its files for their endings, such as {}", others.len(), first.display());
        notes.warn(folder, remark);
    }
    Ok(known)
}

/// `cats/tom` for `cats/tom.npy`, and none for `part-0.npy` or `train-00000-of-00002.parquet`.
fn set_name(relative: &Path) -> Option<String> {
    let stem = stem(relative);
    let lower = stem.to_lowercase();
    let is_number = |rest: &str| rest.trim_start_matches(['-', '_', '.']).starts_with(|it: char| it.is_ascii_digit());
    let is_part = PART_WORDS.iter().any(|word| lower.strip_prefix(word).is_some_and(is_number));
    let is_one_of = lower.split_once("-of-").is_some_and(|(_, rest)| is_number(rest));
    let folders = relative.parent().into_iter().flatten().map(|folder| folder.to_string_lossy().into_owned());
    (!is_part && !is_one_of).then(|| folders.chain([stem]).collect::<Vec<_>>().join("/"))
}

/// Leaves out the tables that have no bytes, unless all files are such. An array or a cloud without any has lost them.
fn drop_empty(files: &mut Vec<InputFile>, notes: &mut Notes) -> Result<(), Error> {
    let is_empty = |file: &InputFile| file.stored.metadata().is_ok_and(|it| it.is_file() && it.len() == 0);
    let is_table = |ending: &str| ![ARRAY_EXTENSIONS, table::XYZ_EXTENSIONS, &["ply"]].concat().contains(&ending);
    let empty: Vec<_> = files.extract_if(.., |file| is_empty(file) && is_table(&extension(&file.name))).collect();
    if files.is_empty() {
        return Err(Problem::NoRows.at(&empty[0].name));
    }
    empty.iter().for_each(|file| notes.pass_over_empty(&file.name));
    Ok(())
}

/// With all files end to end, a share has the files and the Parquet row groups that start among its bytes.
fn own_share(files: Vec<InputFile>, share: Share) -> Result<Vec<InputFile>, Error> {
    let size = |file: &InputFile| file.stored.metadata().map(|it| it.len().max(1)).at(&file.name);
    let sizes: Vec<u64> = files.iter().map(size).collect::<Result<_, _>>()?;
    let share_bytes = sizes.iter().sum::<u64>().div_ceil(share.count);
    let own = share.number * share_bytes..(share.number + 1) * share_bytes;
    let mut start = 0;
    let mut kept = Vec::new();
    for (mut file, size) in files.into_iter().zip(sizes) {
        file.share = own.start.saturating_sub(start)..own.end.saturating_sub(start);
        start += size;
        let overlaps = file.share.start < size && !file.share.is_empty();
        if overlaps && (file.share.start == 0 || file.format().at(&file.name)? == Format::Arrow(Container::Parquet)) {
            kept.push(file);
        }
    }
    Ok(kept)
}
