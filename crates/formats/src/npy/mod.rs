//! Sets as NumPy files: the vectors in `NAME.npy`, with their lengths and ids beside them.

mod array;
mod element;
mod header;
mod sets;
mod writer;

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
};

pub(crate) use sets::Sets;
pub use writer::SetWriter;

pub(crate) const LENGTHS: &str = "lengths.npy";
/// ColBERT's name for the lengths.
const DOCLENS: &str = "doclens.npy";
pub(crate) const IDS: &str = "ids.txt";

/// `NAME.suffix` for `NAME.npy`, or for a `NAME` with any other ending.
fn beside(vectors: &Path, suffix: &str) -> PathBuf {
    let is_npy = vectors.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("npy"));
    let mut name = if is_npy { vectors.with_extension("") } else { vectors.to_owned() }.into_os_string();
    name.push(format!(".{suffix}"));
    name.into()
}

pub(crate) fn without_side_files(mut paths: Vec<PathBuf>) -> Vec<PathBuf> {
    let side_files: HashSet<_> =
        paths.iter().flat_map(|path| [LENGTHS, DOCLENS, IDS].map(|suffix| beside(path, suffix))).collect();
    paths.retain(|path| !side_files.contains(path));
    paths
}
