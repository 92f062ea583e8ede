//! The header and footer around every file's body.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use serde::{Deserialize, Serialize};
use zerocopy::little_endian::{U32, U64};
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes};

use crate::Error;

const MAGIC: [u8; 8] = *b"\x89FLYSET\n";
/// A log has another, so that releases which know of no log take it for someone else's file, and never remove it.
const LOG_MAGIC: [u8; 8] = *b"\x89FLYLOG\n";
const VERSION: u32 = 1;
/// A cache line, so that a body mapped at a page boundary is aligned for any SIMD load.
pub(crate) const HEADER_LEN: usize = size_of::<Header>();
pub(crate) const FOOTER_LEN: usize = size_of::<u32>();
/// The manifest's file number. Data files count from 1.
pub(crate) const MANIFEST_NUMBER: u64 = 0;

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub(crate) struct Header {
    magic: [u8; 8],
    version: U32,
    reserved: U32,
    /// Ties the content to the name, so that a user's renamed copy is not taken for a leftover.
    number: U64,
    padding: [u8; 40],
}

impl Header {
    pub(crate) fn new(number: u64) -> Self {
        Self { magic: MAGIC, version: VERSION.into(), number: number.into(), ..Self::new_zeroed() }
    }

    pub(crate) fn of_log(number: u64) -> Self {
        Self { magic: LOG_MAGIC, ..Self::new(number) }
    }
}

/// What the manifest records to know a file again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Seal {
    /// In bytes, with the header and the footer.
    pub(crate) length: u64,
    pub(crate) checksum: u32,
}

/// Whether the file's first bytes show that it was written here under this number.
pub(crate) fn is_ours(path: &Path, number: u64, partial: bool) -> Result<bool, Error> {
    let mut start = Vec::new();
    match File::open(path).and_then(|file| file.take(HEADER_LEN as u64).read_to_end(&mut start)) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(false),
        result => result.map_err(Error::io("read", path))?,
    };
    Ok(match Header::read_from_bytes(&start) {
        Ok(header) => [MAGIC, LOG_MAGIC].contains(&header.magic) && header.number == number,
        Err(_) => {
            partial && [Header::new(number), Header::of_log(number)].iter().any(|it| it.as_bytes().starts_with(&start))
        }
    })
}

/// Opens a file and checks its frame, against `expected` if the manifest lists it. The body is not read.
pub(crate) fn open(path: &Path, number: u64, expected: Option<Seal>) -> Result<(File, Seal), Error> {
    let failed = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => Error::damaged(path, "this file is missing"),
        io::ErrorKind::UnexpectedEof => Error::damaged(path, "this file is truncated"),
        _ => Error::io("read", path)(error),
    };
    // Opening a named pipe would block.
    if !fs::metadata(path).map_err(failed)?.is_file() {
        return Err(Error::damaged(path, "this is not a regular file"));
    }
    let mut file = File::open(path).map_err(failed)?;
    let mut header = Header::new_zeroed();
    file.read_exact(header.as_mut_bytes()).map_err(failed)?;
    if header.magic == MAGIC && header.version.get() > VERSION {
        return Err(Error::NewerVersion { path: path.into(), found: header.version.get(), supported: VERSION });
    }
    if header.as_bytes() != Header::new(number).as_bytes() {
        return Err(Error::damaged(path, "this file's header is wrong"));
    }
    let length = file.seek(SeekFrom::End(-(FOOTER_LEN as i64))).map_err(failed)? + FOOTER_LEN as u64;
    let mut footer = [0; FOOTER_LEN];
    file.read_exact(&mut footer).map_err(failed)?;
    let seal = Seal { length, checksum: u32::from_le_bytes(footer) };
    match expected {
        Some(Seal { length: written, .. }) if written != length => {
            let change = if length < written { "is truncated" } else { "has grown" };
            Err(Error::damaged(path, format!("this file {change}: it has {length} bytes, but {written} were written")))
        }
        Some(expected) if expected != seal => Err(Error::damaged(path, "this file's checksum is not the manifest's")),
        _ => Ok((file, seal)),
    }
}

/// Checks all the `bytes` of a file against its seal, and gives those between the header and the footer.
pub(crate) fn verified_body<'a>(bytes: &'a [u8], seal: Seal, path: &Path) -> Result<&'a [u8], Error> {
    let (covered, footer) = bytes.split_at(bytes.len().saturating_sub(FOOTER_LEN));
    if footer != seal.checksum.to_le_bytes() || crc32fast::hash(covered) != seal.checksum {
        return Err(Error::damaged(path, "this file does not match its checksum"));
    }
    covered.get(HEADER_LEN..).ok_or_else(|| Error::damaged(path, "this file is truncated"))
}
