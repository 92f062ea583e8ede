use std::{
    fs::File,
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use tempfile::TempPath;

use crate::{Error, error::At};

/// A file that is written under a temporary name beside `path`.
pub(super) struct Draft {
    pub path: PathBuf,
    pub file: BufWriter<File>,
    temporary: TempPath,
}

impl Draft {
    pub fn create(path: PathBuf) -> Result<Self, Error> {
        let folder = path.parent().unwrap_or(Path::new("."));
        // tempfile's own files are private to their owner; these get the usual permissions.
        let file = tempfile::Builder::new().make_in(folder, |name| File::create_new(name)).at(&path)?;
        let (file, temporary) = file.into_parts();
        Ok(Self { path, file: BufWriter::with_capacity(1 << 18, file), temporary })
    }

    pub fn put(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.file.write_all(bytes).at(&self.path)
    }

    pub fn publish(self) -> Result<(), Error> {
        self.file.into_inner().map_err(io::Error::from).and_then(|file| file.sync_all()).at(&self.path)?;
        self.temporary.persist(&self.path).map_err(io::Error::from).at(&self.path)?;
        self.path.parent().map_or(Ok(()), flyset_store::sync_folder).at(&self.path)
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
