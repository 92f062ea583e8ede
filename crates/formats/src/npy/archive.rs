//! `.npz`: its arrays are unpacked to temporary files, and read as if they lay side by side.

use std::{
    fs::File,
    io,
    path::{Path, PathBuf},
};

use tempfile::TempDir;
use zip::ZipArchive;

use super::header::Header;
use crate::{Error, Problem, ReadOptions, error::At};

const VECTORS: &[&str] = &["vectors", "embeddings", "embedding", "vector", "data", "x", "sets"];
const LENGTHS: &[&str] = &["lengths", "doclens", "lens", "sizes", "counts"];
const IDS: &[&str] = &["ids", "id", "set_ids", "set_id", "doc_ids", "names", "labels", "keys"];

pub(super) struct Unpacked {
    archive: PathBuf,
    /// The name of each array, and where it now is.
    members: Vec<(String, PathBuf)>,
    pub vectors: PathBuf,
    pub lengths: Option<PathBuf>,
    pub ids: Option<PathBuf>,
    _folder: TempDir,
}

impl Unpacked {
    pub fn new(path: &Path, options: &ReadOptions) -> Result<Self, Error> {
        let folder = tempfile::tempdir_in(options.scratch_folder()).at(&options.scratch_folder())?;
        let members = unpack(path, folder.path()).at(path)?;
        let columns = members.iter().map(|(name, _)| format!("{name:?}")).collect::<Vec<_>>().join(", ");
        let fail =
            |reason: &str, flag| Problem::Column { reason: reason.into(), flag, columns: columns.clone() }.at(path);
        let find = |names: &[&str]| {
            names
                .iter()
                .find_map(|name| members.iter().find(|it| it.0.eq_ignore_ascii_case(name)))
                .map(|it| it.1.clone())
        };
        let named =
            |name: &String, flag| find(&[name]).ok_or_else(|| fail(&format!("no array is named {name:?}"), flag));
        // One that cannot be read counts, so that its own error is reported.
        let matrices: Vec<_> = members
            .iter()
            .filter(|it| Header::read(&it.1).map_or(members.len() == 1, |it| it.shape.len() > 1))
            .collect();
        let vectors = match (&options.vector_column, find(VECTORS), &matrices[..]) {
            (Some(name), ..) => named(name, "--vector-column")?,
            (None, Some(usual), _) => usual,
            (None, None, [only]) => only.1.clone(),
            _ => return Err(fail("it is not clear which array holds the vectors", "--vector-column")),
        };
        let ids = options.id_column.as_ref().map(|name| named(name, "--id-column")).transpose()?.or_else(|| find(IDS));
        let lengths = find(LENGTHS);
        Ok(Self { archive: path.to_owned(), members, vectors, lengths, ids, _folder: folder })
    }

    /// The arrays that are not read.
    pub fn unused(&self) -> Vec<&str> {
        let is_used = |path| [Some(&self.vectors), self.lengths.as_ref(), self.ids.as_ref()].contains(&Some(path));
        self.members.iter().filter(|it| !is_used(&it.1)).map(|it| &*it.0).collect()
    }

    /// What to call `path` in a message.
    pub fn label(&self, path: &Path) -> PathBuf {
        let member = self.members.iter().find(|member| member.1 == path);
        member.map_or(path.to_owned(), |(name, _)| format!("{}[{name:?}]", self.archive.display()).into())
    }
}

fn unpack(path: &Path, folder: &Path) -> Result<Vec<(String, PathBuf)>, Problem> {
    let damaged = |error: zip::result::ZipError| Problem::Damaged { reason: error.to_string() };
    let (mut archive, mut members) = (ZipArchive::new(File::open(path)?).map_err(damaged)?, Vec::new());
    for at in 0..archive.len() {
        let mut member = archive.by_index(at).map_err(damaged)?;
        let name = String::from_utf8_lossy(member.name_raw()).into_owned();
        if let Some(name) = name.strip_suffix(".npy") {
            // A member's own name is never used as a path.
            let file = folder.join(format!("{at}.npy"));
            io::copy(&mut member, &mut File::create(&file)?)?;
            members.push((name.to_owned(), file));
        }
    }
    if members.is_empty() { Err(Problem::UnknownFormat) } else { Ok(members) }
}
