use std::{
    fs::{self, File},
    io::{self, BufWriter, Seek, Write},
    path::{Path, PathBuf},
};

use flyset_vecset::VecSet;
use tempfile::TempPath;
use zerocopy::IntoBytes;

use super::{IDS, LENGTHS, beside, header::MAGIC};
use crate::{Error, Problem, error::At, ids};

/// In bytes. It has room for any two 64-bit sides, so the shape can be filled in last.
const HEADER: usize = 128;

/// Streams sets to `NAME.npy` as float32, with `NAME.lengths.npy` and, if they have ids, `NAME.ids.txt`.
///
/// The files take their names in [`finish`](Self::finish). A writer that is dropped before then leaves nothing behind.
pub struct SetWriter {
    vectors: Draft,
    lengths: Draft,
    ids: Option<Draft>,
    dim: usize,
    sets: usize,
    rows: usize,
}

impl SetWriter {
    /// Starts writing vectors of dimension `dim` to `path`, whose folder must exist.
    pub fn create(path: impl AsRef<Path>, dim: usize) -> Result<Self, Error> {
        let path = path.as_ref();
        if dim == 0 {
            return Err(flyset_vecset::Error::ZeroDimension).at(path);
        }
        let (mut vectors, mut lengths) = (Draft::create(path.to_owned())?, Draft::create(beside(path, LENGTHS))?);
        vectors.write(&[0; HEADER])?;
        lengths.write(&[0; HEADER])?;
        Ok(Self { vectors, lengths, ids: None, dim, sets: 0, rows: 0 })
    }

    /// The files that writing to `path` makes or replaces.
    pub fn paths(path: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        let path = path.as_ref();
        Ok(vec![path.to_owned(), beside(path, LENGTHS), beside(path, IDS)])
    }

    /// Appends a set, to a file whose sets have no ids.
    pub fn add(&mut self, set: VecSet<'_>) -> Result<(), Error> {
        self.append(None, set)
    }

    /// Appends a set, to a file whose sets all have ids. An id is one line of text that is not blank.
    pub fn add_with_id(&mut self, id: &str, set: VecSet<'_>) -> Result<(), Error> {
        self.append(Some(id), set)
    }

    fn append(&mut self, id: Option<&str>, set: VecSet<'_>) -> Result<(), Error> {
        let path = &self.vectors.path;
        if set.dim() != self.dim {
            return Err(flyset_vecset::Error::Dimension { expected: self.dim, found: set.dim() }).at(path);
        }
        if self.sets > 0 && id.is_some() != self.ids.is_some() {
            return Err(Problem::MixedIds { set: self.sets }.at(path));
        }
        if let Some(id) = id {
            if !ids::fits_a_line(id) {
                return Err(Problem::UnwritableId { set: self.sets, id: id.to_owned() }.at(path));
            }
            let ids = match &mut self.ids {
                Some(ids) => ids,
                none => none.insert(Draft::create(beside(path, IDS))?),
            };
            ids.write(id.as_bytes())?;
            ids.write(b"\n")?;
        }
        self.vectors.write(set.values().as_bytes())?;
        self.lengths.write((set.len() as i64).as_bytes())?;
        self.sets += 1;
        self.rows += set.len();
        Ok(())
    }

    /// Puts the files in place of any that have their names. If the sets have no ids, an earlier `NAME.ids.txt` is
    /// removed, since a reader would take it for theirs.
    pub fn finish(mut self) -> Result<(), Error> {
        self.vectors.write_header("f4", &format!("{}, {}", self.rows, self.dim))?;
        self.lengths.write_header("i8", &format!("{},", self.sets))?;
        let ids_path = beside(&self.vectors.path, IDS);
        match self.ids {
            Some(ids) => ids.publish()?,
            None if ids_path.exists() => fs::remove_file(&ids_path).at(&ids_path)?,
            None => {}
        }
        self.lengths.publish()?;
        self.vectors.publish()
    }
}

/// A file that is written under a temporary name beside `path`.
struct Draft {
    path: PathBuf,
    file: BufWriter<File>,
    temporary: TempPath,
}

impl Draft {
    fn create(path: PathBuf) -> Result<Self, Error> {
        let folder = path.parent().unwrap_or(Path::new("."));
        // tempfile's own files are private to their owner; these get the usual permissions.
        let file = tempfile::Builder::new().make_in(folder, |name| File::create_new(name)).at(&path)?;
        let (file, temporary) = file.into_parts();
        Ok(Self { path, file: BufWriter::with_capacity(1 << 18, file), temporary })
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.file.write_all(bytes).at(&self.path)
    }

    /// npyz can fill in a length afterwards only for arrays of one axis.
    fn write_header(&mut self, dtype: &str, shape: &str) -> Result<(), Error> {
        let order = if cfg!(target_endian = "big") { '>' } else { '<' };
        let fields = format!("{{'descr': '{order}{dtype}', 'fortran_order': False, 'shape': ({shape}), }}");
        let text = format!("{fields:<width$}\n", width = HEADER - 11);
        self.file.rewind().at(&self.path)?;
        self.write(&[MAGIC, &[1, 0], &(text.len() as u16).to_le_bytes(), text.as_bytes()].concat())
    }

    fn publish(self) -> Result<(), Error> {
        self.file.into_inner().map_err(io::Error::from).and_then(|file| file.sync_all()).at(&self.path)?;
        self.temporary.persist(&self.path).map_err(io::Error::from).at(&self.path)
    }
}
