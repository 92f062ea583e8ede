//! Sets as NumPy files: the vectors in `NAME.npy`, with their lengths and ids beside them.

mod archive;
mod array;
mod element;
mod header;
mod ids;
mod open;
mod sets;

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
};

pub(crate) use header::MAGIC;
pub(crate) use open::open;
pub(crate) use sets::Sets;

pub(crate) const LENGTHS: &str = "lengths.npy";
/// ColBERT's name for the lengths.
const DOCLENS: &str = "doclens.npy";
pub(crate) const IDS: &str = "ids.txt";
const ID_ARRAY: &str = "ids.npy";

/// `NAME.suffix` for `NAME.npy` or `NAME.npz`, or for a `NAME` with any other ending.
pub(crate) fn beside(vectors: &Path, suffix: &str) -> PathBuf {
    let is_npy =
        vectors.extension().is_some_and(|extension| ["npy", "npz"].iter().any(|it| extension.eq_ignore_ascii_case(it)));
    let mut name = if is_npy { vectors.with_extension("") } else { vectors.to_owned() }.into_os_string();
    name.push(format!(".{suffix}"));
    name.into()
}

pub(crate) fn without_side_files(mut paths: Vec<PathBuf>) -> Vec<PathBuf> {
    let side_files: HashSet<_> =
        paths.iter().flat_map(|path| [LENGTHS, DOCLENS, IDS, ID_ARRAY].map(|suffix| beside(path, suffix))).collect();
    paths.retain(|path| !side_files.contains(path));
    paths
}
