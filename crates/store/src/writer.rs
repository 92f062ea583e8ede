use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::{fmt, io};

use zerocopy::{Immutable, IntoBytes};

use crate::buffer::Buffer;
use crate::draft::Draft;
use crate::drafts::Drafts;
use crate::frame::{HEADER_LEN, Header};
use crate::{Blob, Error, FileId};

/// Writes one new file. Nothing of it is kept unless it is finished and then listed in a commit.
///
/// Writes are buffered until [`finish`](Self::finish), and `flush` does nothing. After one fails, so does all else.
pub struct FileWriter {
    /// While it is in memory, only its label counts.
    id: FileId,
    sink: Sink,
    drafts: Arc<Drafts>,
}

enum Sink {
    /// Room for a header, then the body, which goes to the disk if it grows past `limit` bytes.
    Memory {
        bytes: Buffer,
        limit: usize,
    },
    Disk(Draft),
    /// It could not be moved to the disk.
    Lost,
}

impl FileWriter {
    pub(crate) fn on_disk(drafts: Arc<Drafts>, label: &str) -> Result<Self, Error> {
        let (id, draft) = drafts.start(label, Header::new)?;
        Ok(Self { id, sink: Sink::Disk(draft), drafts })
    }

    pub(crate) fn in_memory(drafts: Arc<Drafts>, label: &str, limit: usize) -> Result<Self, Error> {
        let sink = Sink::Memory { bytes: Buffer::Heap(vec![0; HEADER_LEN]), limit };
        Ok(Self { id: FileId::new(0, label)?, sink, drafts })
    }

    /// Appends the bytes of `values`.
    pub fn write_slice<T: IntoBytes + Immutable>(&mut self, values: &[T]) -> Result<(), Error> {
        let added = values.as_bytes();
        if let Sink::Memory { bytes, limit } = &mut self.sink
            && bytes.len() + added.len() <= *limit
        {
            bytes.extend_from_slice(added);
            return Ok(());
        }
        let mut draft = self.take_draft()?;
        let appended = draft.append(added);
        self.sink = Sink::Disk(draft);
        appended
    }

    /// Appends what `write` writes, for code that takes an [`io::Write`].
    pub fn write_with(&mut self, write: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<(), Error> {
        write(self).map_err(|error| error.downcast().unwrap_or_else(Error::io("write", self.path())))
    }

    /// Ends the file and maps it, so that it can be read before the commit.
    pub fn finish(mut self) -> Result<(FileId, Blob), Error> {
        if let Sink::Memory { bytes, .. } = &mut self.sink
            && self.drafts.holds_in_memory.load(Relaxed)
        {
            return Ok((self.id, Blob::hold(std::mem::take(bytes), self.drafts.dir.clone())));
        }
        let (written, seal) = self.take_draft()?.finish()?;
        let finished = written.map(seal)?;
        let blob = finished.blob.clone();
        self.drafts.enter(self.id.clone(), finished)?;
        Ok((self.id, blob))
    }

    /// Moves the file to the disk, if it is not there yet.
    fn take_draft(&mut self) -> Result<Draft, Error> {
        match std::mem::replace(&mut self.sink, Sink::Lost) {
            Sink::Disk(draft) => Ok(draft),
            Sink::Memory { bytes, .. } => {
                let (id, mut draft) = self.drafts.start(self.id.label(), Header::new)?;
                self.id = id;
                draft.append(&bytes[HEADER_LEN..])?;
                Ok(draft)
            }
            Sink::Lost => Err(Error::io("write", self.path())(io::Error::other("an earlier write to it failed"))),
        }
    }

    fn path(&self) -> &std::path::Path {
        match &self.sink {
            Sink::Disk(draft) => draft.partial(),
            Sink::Memory { .. } | Sink::Lost => &self.drafts.dir,
        }
    }
}

impl io::Write for FileWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_slice(bytes).map(|()| bytes.len()).map_err(|error| match &error {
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
        f.debug_struct("FileWriter").field("path", &self.path()).finish_non_exhaustive()
    }
}
