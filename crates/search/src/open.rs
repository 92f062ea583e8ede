//! Reading an index from its folder, and following it to later commits.

use std::{path::Path, sync::Arc};

use flyset_store::{LogPosition, Snapshot};

use crate::{
    Backend, Error, Index,
    format::{SegmentFiles, read_manifest},
    index::Stored,
    segment::Segment,
    serial::Serial,
};

impl Index {
    /// Opens the index in `dir`. It needs no write access.
    pub fn open(dir: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load(Snapshot::open(dir.as_ref())?, None)
    }

    /// Moves on to the latest commit, and says whether that is another. On an error it stays as it is.
    pub fn reload(&mut self) -> Result<bool, Error> {
        Ok(self.successor()?.map(|latest| *self = latest).is_some())
    }

    /// Checks every byte of the index in `dir` against its checksum. The error names the first damaged file.
    pub fn verify(dir: impl AsRef<Path>) -> Result<(), Error> {
        // Checksums come first, since one damaged file can make another look wrong. Any open checks those of the log.
        let snapshot = Snapshot::open(dir.as_ref())?;
        snapshot.verify()?;
        Self::load(snapshot, None).map(drop)
    }

    /// The latest state in the folder, unless it is this one. It reads only what is new.
    pub(crate) fn successor(&self) -> Result<Option<Self>, Error> {
        let snapshot = &self.stored.snapshot;
        if snapshot.is_latest()
            && let Ok(Some(frames)) = snapshot.read_log(self.log_end)
        {
            return if frames.end() == self.log_end { Ok(None) } else { self.clone().replay(&frames).map(Some) };
        }
        Self::load(snapshot.reopen()?, Some(self)).map(Some)
    }

    /// The state that `snapshot` and its log hold. It shares the segments that it has in common with an `earlier` one.
    pub(crate) fn load(mut snapshot: Snapshot, earlier: Option<&Self>) -> Result<Self, Error> {
        let frames = loop {
            match snapshot.read_log(LogPosition::default()) {
                // A flush has removed the log since the manifest was read.
                Err(_) if !snapshot.is_latest() => snapshot = snapshot.reopen()?,
                frames => break frames?.unwrap_or_default(),
            }
        };
        let manifest = read_manifest(&snapshot)?;
        let open = |files: &SegmentFiles| match earlier.and_then(|earlier| earlier.segment_with(&snapshot, files)) {
            Some(segment) => segment.reopen(&snapshot, files.deleted.as_ref()),
            None => Segment::open(&snapshot, &manifest.schema, files),
        };
        let segments = manifest.segments.iter().map(open).collect::<Result<_, _>>()?;
        let identity = match earlier {
            Some(earlier) => earlier.identity.clone(),
            None => snapshot.dir().canonicalize().unwrap_or_else(|_| snapshot.dir().into()).into(),
        };
        let before_log = Self {
            schema: Arc::new(manifest.schema.clone()),
            next_id: manifest.next_id,
            segments,
            log_end: LogPosition::default(),
            logged_changes: 0,
            serial: Serial::next(),
            backend: Backend::active()?,
            identity,
            stored: Stored { snapshot, manifest }.into(),
        };
        before_log.replay(&frames)
    }

    /// Its segment that is made of these very files.
    fn segment_with(&self, snapshot: &Snapshot, files: &SegmentFiles) -> Option<&Segment> {
        let Stored { snapshot: own_snapshot, manifest } = &*self.stored;
        let ids = files.immutable();
        let number = manifest.segments.iter().position(|own| own.immutable() == ids)?;
        let is_same = |id| own_snapshot.blob(id).is_ok_and(|own| snapshot.blob(id).is_ok_and(|it| it.is_same(&own)));
        ids.into_iter().all(is_same).then(|| &self.segments[number])
    }
}
