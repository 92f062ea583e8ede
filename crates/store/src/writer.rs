use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;
use std::{fmt, io};

use zerocopy::{Immutable, IntoBytes};

use crate::frame::{Header, Seal};
use crate::mapped::HUGE_PAGE;
use crate::name::PARTIAL;
use crate::{Blob, Error, FileId, disk};

/// Writes one new file. Nothing of it is kept unless it is finished and then listed in a commit.
///
/// Writes are buffered until [`finish`](Self::finish), and `flush` does nothing. After one fails, so does all else.
pub struct FileWriter {
    id: FileId,
    draft: Draft,
    transaction: Sender<(FileId, Finished)>,
}

impl FileWriter {
    pub(crate) fn new(id: FileId, draft: Draft, transaction: Sender<(FileId, Finished)>) -> Self {
        Self { id, draft, transaction }
    }

    /// Appends the bytes of `values`.
    pub fn write_slice<T: IntoBytes + Immutable>(&mut self, values: &[T]) -> Result<(), Error> {
        self.draft.append(values.as_bytes())
    }

    /// Appends what `write` writes, for code that takes an [`io::Write`].
    pub fn write_with(&mut self, write: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<(), Error> {
        write(self).map_err(|error| error.downcast().unwrap_or_else(Error::io("write", &self.draft.partial)))
    }

    /// Ends the file and maps it, so that it can be read before the commit.
    pub fn finish(self) -> Result<(FileId, Blob), Error> {
        let finished = self.draft.finish()?.map()?;
        let blob = finished.blob.clone();
        match self.transaction.send((self.id.clone(), finished)) {
            Ok(()) => Ok((self.id, blob)),
            Err(_) => Err(Error::io("finish the file", blob.path())(io::Error::other("its transaction has ended"))),
        }
    }
}

impl io::Write for FileWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.draft.append(bytes).map(|()| bytes.len()).map_err(|error| match &error {
            Error::Io { cause, .. } => io::Error::new(cause.kind(), error),
            _ => io::Error::other(error),
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl fmt::Debug for FileWriter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FileWriter").field("path", &self.draft.partial).finish_non_exhaustive()
    }
}

/// The name that `path` has until a commit has synced it.
pub(crate) fn partial_path(path: &Path) -> PathBuf {
    let mut partial = path.as_os_str().to_owned();
    partial.push(PARTIAL);
    partial.into()
}

/// A framed file on its way to the disk.
///
/// Each write but the last covers whole huge pages of the file, so that the page cache can hold it in large folios.
pub(crate) struct Draft {
    file: File,
    path: PathBuf,
    partial: PathBuf,
    /// Less than a huge page, and grown on demand so that a small file stays cheap.
    buffer: Vec<u8>,
    written: u64,
    checksum: crc32fast::Hasher,
    /// Set while the file may lack bytes that were handed in.
    broken: bool,
}

impl Draft {
    pub(crate) fn create(path: PathBuf, number: u64) -> Result<Self, Error> {
        let partial = partial_path(&path);
        let file = disk::create_file(&partial)?;
        let buffer = Header::new(number).as_bytes().to_vec();
        Ok(Self { file, path, partial, buffer, written: 0, checksum: crc32fast::Hasher::new(), broken: false })
    }

    pub(crate) fn append(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.check()?;
        let Some((fill, rest)) = bytes.split_at_checked(HUGE_PAGE - self.buffer.len()) else {
            self.buffer.extend_from_slice(bytes);
            return Ok(());
        };
        let (pages, tail) = rest.split_at(rest.len() - rest.len() % HUGE_PAGE);
        self.broken = true;
        self.buffer.extend_from_slice(fill);
        for page in std::iter::once(&self.buffer[..]).chain(pages.chunks(HUGE_PAGE)) {
            self.checksum.update(page);
            disk::append(&self.file, &self.partial, page)?;
            self.written += page.len() as u64;
        }
        self.buffer.clear();
        self.buffer.extend_from_slice(tail);
        self.broken = false;
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<Written, Error> {
        self.check()?;
        self.checksum.update(&self.buffer);
        let checksum = self.checksum.finalize();
        self.buffer.extend_from_slice(&checksum.to_le_bytes());
        disk::append(&self.file, &self.partial, &self.buffer)?;
        let seal = Seal { length: self.written + self.buffer.len() as u64, checksum };
        Ok(Written { seal, file: self.file, path: self.path, partial: self.partial })
    }

    fn check(&self) -> Result<(), Error> {
        if self.broken {
            return Err(Error::io("write", &self.partial)(io::Error::other("an earlier write to it failed")));
        }
        Ok(())
    }
}

/// A complete file that still has its partial name.
pub(crate) struct Written {
    pub(crate) seal: Seal,
    /// Kept open, since a sync through a later handle can miss an error in writing back.
    file: File,
    path: PathBuf,
    partial: PathBuf,
}

impl Written {
    /// Syncs the file, then gives it its final name.
    pub(crate) fn publish(&self) -> Result<(), Error> {
        disk::sync_file(&self.file, &self.partial)?;
        disk::rename(&self.partial, &self.path)
    }

    fn map(self) -> Result<Finished, Error> {
        Ok(Finished { blob: Blob::map(&self.file, self.path.clone(), self.seal)?, written: self })
    }
}

/// A data file, which can be read before it is committed.
pub(crate) struct Finished {
    pub(crate) blob: Blob,
    pub(crate) written: Written,
}
