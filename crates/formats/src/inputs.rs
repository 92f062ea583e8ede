//! Which files there are to read, and the format of each.

use std::{
    fs::{self, File},
    io::Read,
    path::{Path, PathBuf},
};

use crate::{Error, Problem, error::At, notes::Notes, npy, table::arrow::Container};

const EXTENSIONS: &[&str] =
    &["npy", "npz", "parquet", "pq", "arrow", "arrows", "feather", "ipc", "jsonl", "ndjson", "json", "csv", "tsv"];

pub(crate) enum Format {
    Npy,
    Npz,
    Arrow(Container),
    Text,
}

impl Format {
    /// By its content, as names are often wrong.
    pub fn of(path: &Path) -> Result<Self, Problem> {
        let is_named_npy = extension(path) == "npy";
        // A pipe can be read only once, which suits text alone.
        if !fs::metadata(path)?.is_file() {
            return Ok(if is_named_npy { Self::Npy } else { Self::Text });
        }
        let mut start = Vec::new();
        File::open(path)?.take(6).read_to_end(&mut start)?;
        Ok(match &start[..] {
            b"\x93NUMPY" => Self::Npy,
            [b'P', b'K', 3, 4, ..] => Self::Npz,
            _ if is_named_npy => Self::Npy,
            [b'P', b'A', b'R', b'1', ..] => Self::Arrow(Container::Parquet),
            b"ARROW1" => Self::Arrow(Container::File),
            [0xff, 0xff, 0xff, 0xff, ..] => Self::Arrow(Container::Stream),
            [0x80, 2..=5, ..] => return Err(Problem::Pickled),
            _ => Self::Text,
        })
    }
}

/// In lower case, and without `.gz`.
pub(crate) fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').unwrap_or_default().1.to_owned()
}

/// `paths`, with each folder replaced by its files, and without those that describe another.
pub(crate) fn expand(paths: Vec<PathBuf>, notes: &mut Notes) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path);
            continue;
        }
        let mut found = Vec::new();
        walk(&path, &mut found)?;
        let (known, others): (Vec<_>, Vec<_>) =
            npy::without_side_files(found).into_iter().partition(|it| EXTENSIONS.contains(&&*extension(it)));
        if known.is_empty() {
            return Err(Problem::EmptyFolder.at(&path));
        }
        if let Some(first) = others.first() {
            notes.warn(
                &path,
                format_args!(
                    "passed over {} of its files for their endings, such as {}",
                    others.len(),
                    first.display()
                ),
            );
        }
        files.extend(known);
    }
    Ok(npy::without_side_files(files))
}

/// Hidden files, and the markers that Spark and its like leave, are passed over.
fn walk(folder: &Path, found: &mut Vec<PathBuf>) -> Result<(), Error> {
    let mut entries: Vec<_> = fs::read_dir(folder).and_then(Iterator::collect).at(folder)?;
    entries
        .sort_by_cached_key(|entry: &fs::DirEntry| (natural(&entry.file_name().to_string_lossy()), entry.file_name()));
    for entry in entries.iter().filter(|entry| !entry.file_name().to_string_lossy().starts_with(['.', '_'])) {
        match entry.file_type().at(folder)?.is_dir() {
            true => walk(&entry.path(), found)?,
            false => found.push(entry.path()),
        }
    }
    Ok(())
}

/// A key by which `part-2` comes before `part-10`.
fn natural(name: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run.to_vec())).collect()
}
