//! The frames of a write-ahead log, and how they are read. The crate's README has the layout.
//!
//! Reading stops at the first frame that fails its checksum. If no later frame says that this one had been synced, it
//! was never reported as saved: it is torn, or still being written, and is dropped. Otherwise the log is damaged.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use zerocopy::little_endian::{U32, U64};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::Error;
use crate::frame::{HEADER_LEN, Header};

#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct FrameHeader {
    /// Its own place in the file, by which a header can be found again after damage.
    offset: U64,
    /// How much of the file had been synced when it was written.
    synced: U64,
    body_len: U64,
    /// The CRC-32 of this body and all before it.
    body_checksum: U32,
    /// That of the fields above.
    checksum: U32,
}

const FRAME_HEADER_LEN: usize = size_of::<FrameHeader>();

impl FrameHeader {
    fn own_checksum(&self) -> u32 {
        crc32fast::hash(&self.as_bytes()[..FRAME_HEADER_LEN - size_of::<U32>()])
    }

    /// The sound header that `bytes` start with, if they are from this offset of the file.
    fn parse(bytes: &[u8], offset: u64) -> Option<Self> {
        let (header, _) = Self::read_from_prefix(bytes).ok()?;
        (header.offset == offset && header.checksum == header.own_checksum()).then_some(header)
    }

    fn end(&self) -> u64 {
        (self.offset.get() + FRAME_HEADER_LEN as u64).saturating_add(self.body_len.get())
    }
}

/// A place between two frames of a log. The default is its start. Unstable: for flyset's own crates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LogPosition {
    /// Its checksum stands for all that comes before.
    last: Option<FrameHeader>,
}

impl LogPosition {
    /// The length of the file up to here.
    pub fn offset(self) -> u64 {
        self.last.map_or(HEADER_LEN as u64, |last| last.end())
    }

    /// Appends to `bytes` the frame that has `body` and starts here, and gives the position after it.
    pub(crate) fn frame(self, body: &[u8], synced: u64, bytes: &mut Vec<u8>) -> Self {
        let mut header = FrameHeader {
            offset: self.offset().into(),
            synced: synced.into(),
            body_len: (body.len() as u64).into(),
            body_checksum: self.checksum_with(body).into(),
            checksum: 0.into(),
        };
        header.checksum = header.own_checksum().into();
        bytes.reserve(FRAME_HEADER_LEN + body.len());
        bytes.extend_from_slice(header.as_bytes());
        bytes.extend_from_slice(body);
        Self { last: Some(header) }
    }

    fn checksum_with(self, body: &[u8]) -> u32 {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.last.map_or(0, |last| last.body_checksum.get()));
        hasher.update(body);
        hasher.finalize()
    }
}

/// The whole frames of a log from some position on. Unstable: for flyset's own crates.
#[derive(Debug, Default)]
pub struct Frames {
    bytes: Vec<u8>,
    bodies: Vec<Range<usize>>,
    end: LogPosition,
}

impl Frames {
    /// Their bodies, oldest first.
    pub fn bodies(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.bodies.iter().map(|body| &self.bytes[body.clone()])
    }

    /// The position after the last.
    pub fn end(&self) -> LogPosition {
        self.end
    }
}

/// The frames after `from`, or `None` if the log does not have that position.
pub(crate) fn read(path: &Path, number: u64, from: LogPosition) -> Result<Option<Frames>, Error> {
    // A writer may cut off a torn frame and append others during a read, which then looks like damage.
    read_once(path, number, from).or_else(|_| read_once(path, number, from))
}

fn read_once(path: &Path, number: u64, from: LogPosition) -> Result<Option<Frames>, Error> {
    let failed = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => Error::damaged(path, "the log is missing"),
        _ => Error::io("read", path)(error),
    };
    let metadata = fs::metadata(path).map_err(failed)?;
    // Opening a named pipe would block.
    if !metadata.is_file() {
        return Err(Error::damaged(path, "this is not a regular file"));
    }
    let mut file = File::open(path).map_err(failed)?;
    match from.last {
        None if has_at(&mut file, 0, Header::of_log(number).as_bytes()).map_err(failed)? => {}
        None => return Err(Error::damaged(path, "the log's header is wrong")),
        Some(last) if has_at(&mut file, last.offset.get(), last.as_bytes()).map_err(failed)? => {}
        Some(_) => return Ok(None),
    }
    let mut bytes = Vec::new();
    // A live index asks before every search, and mostly nothing has been added.
    if metadata.len() != from.offset() {
        file.seek(SeekFrom::Start(from.offset())).and_then(|_| file.read_to_end(&mut bytes)).map_err(failed)?;
    }

    let frames = split(bytes, from);
    let rest = &frames.bytes[(frames.end.offset() - from.offset()) as usize..];
    if was_synced(rest, frames.end.offset()) {
        let reason = format!("the log's frame at byte {} does not match its checksum", frames.end.offset());
        return Err(Error::damaged(path, reason));
    }
    Ok(Some(frames))
}

fn has_at(file: &mut File, offset: u64, expected: &[u8]) -> io::Result<bool> {
    let mut found = vec![0; expected.len()];
    file.seek(SeekFrom::Start(offset))?;
    match file.read_exact(&mut found) {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Ok(false),
        read => read.map(|()| found == expected),
    }
}

/// Takes frames off `bytes`, which start at `from`, for as long as they are whole.
fn split(bytes: Vec<u8>, from: LogPosition) -> Frames {
    let mut bodies = Vec::new();
    let mut end = from;
    let mut start = 0;
    while let Some(header) = FrameHeader::parse(&bytes[start..], end.offset()) {
        let body_start = start + FRAME_HEADER_LEN;
        let body = body_start..body_start.saturating_add(header.body_len.get() as usize);
        if bytes.get(body.clone()).is_none_or(|body| header.body_checksum != end.checksum_with(body)) {
            break;
        }
        start = body.end;
        bodies.push(body);
        end = LogPosition { last: Some(header) };
    }
    Frames { bytes, bodies, end }
}

/// Whether a later header proves that the bad frame which `rest` starts with, at `offset`, had been synced.
fn was_synced(rest: &[u8], offset: u64) -> bool {
    // A body is a user's data, and may look like anything.
    let skipped = FrameHeader::parse(rest, offset).map_or(1, |header| (header.end() - offset) as usize);
    let mut later = (skipped..rest.len()).filter_map(|at| FrameHeader::parse(&rest[at..], offset + at as u64));
    later.any(|header| header.synced.get() > offset)
}
