//! A file from its creation under a partial name to its final one.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use zerocopy::IntoBytes;

use crate::buffer::Buffer;
use crate::frame::{Header, Seal};
use crate::mapped::HUGE_PAGE;
use crate::name::PARTIAL;
use crate::{Blob, Error, disk};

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
    buffer: Buffer,
    written: u64,
    checksum: crc32fast::Hasher,
    /// Set while the file may lack bytes that were handed in.
    broken: bool,
}

impl Draft {
    pub(crate) fn create(path: PathBuf, header: Header) -> Result<Self, Error> {
        let partial = partial_path(&path);
        let file = disk::create_file(&partial)?;
        // Other writers remove a partial file that is not locked. Where there are no locks, none of them can run.
        let _ = file.lock();
        let buffer = Buffer::Heap(header.as_bytes().to_vec());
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
        self.buffer.truncate(0);
        self.buffer.extend_from_slice(tail);
        self.broken = false;
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<(Written, Seal), Error> {
        self.check()?;
        self.checksum.update(&self.buffer);
        let checksum = self.checksum.clone().finalize();
        self.buffer.extend_from_slice(&checksum.to_le_bytes());
        let seal = Seal { length: self.written + self.buffer.len() as u64, checksum };
        Ok((self.finish_without_footer()?, seal))
    }

    /// For a log, which goes on growing.
    pub(crate) fn finish_without_footer(self) -> Result<Written, Error> {
        self.check()?;
        disk::append(&self.file, &self.partial, &self.buffer)?;
        Ok(Written { file: self.file, path: self.path, partial: self.partial, is_synced: false })
    }

    pub(crate) fn partial(&self) -> &Path {
        &self.partial
    }

    fn check(&self) -> Result<(), Error> {
        if self.broken {
            return Err(Error::io("write", &self.partial)(io::Error::other("an earlier write to it failed")));
        }
        Ok(())
    }
}

/// A complete file that still has its partial name.
#[derive(Debug)]
pub(crate) struct Written {
    /// Kept open, since a sync through a later handle can miss an error in writing back.
    file: File,
    path: PathBuf,
    partial: PathBuf,
    is_synced: bool,
}

impl Written {
    pub(crate) fn sync(&mut self) -> Result<(), Error> {
        if !self.is_synced {
            disk::sync_file(&self.file, &self.partial)?;
            self.is_synced = true;
        }
        Ok(())
    }

    /// Syncs the file, then gives it its final name.
    pub(crate) fn publish(mut self) -> Result<(), Error> {
        self.sync()?;
        // On Windows the lock would shut readers out.
        let _ = self.file.unlock();
        disk::rename(&self.partial, &self.path)
    }

    pub(crate) fn map(self, seal: Seal) -> Result<Finished, Error> {
        Ok(Finished { blob: Blob::map(&self.file, self.path.clone(), seal)?, written: self })
    }
}

/// A data file, which can be read before it is committed.
#[derive(Debug)]
pub(crate) struct Finished {
    pub(crate) blob: Blob,
    pub(crate) written: Written,
}
