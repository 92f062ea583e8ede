//! The start of the bytes: where each list lies, and its checksum. The README gives the layout.

use std::{io, ops::Range};

use zerocopy::{
    FromBytes, Immutable, IntoBytes, KnownLayout,
    little_endian::{U32, U64},
};

use crate::{Error, MAX_LISTS, list::List};

const MAGIC: [u8; 8] = *b"FLYLISTS";
const VERSION: u32 = 1;

#[derive(FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
struct Header {
    magic: [u8; 8],
    version: U32,
    lists: U32,
}

#[derive(FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
struct Entry {
    length: U64,
    checksum: U32,
}

/// Where a list is stored.
pub(crate) struct Extent {
    range: Range<usize>,
    checksum: u32,
}

impl Extent {
    pub(crate) fn load(&self, bytes: &[u8]) -> Result<List, Error> {
        let bytes = bytes.get(self.range.clone()).filter(|bytes| crc32fast::hash(bytes) == self.checksum);
        let bytes = bytes.ok_or_else(|| damaged(self.range.start, "a list does not match its checksum"))?;
        List::decode(bytes).map_err(|cause| damaged(self.range.start, cause))
    }
}

/// Writes `lists`, of which the last is the list of every set.
pub(crate) fn write(lists: &[List], mut writer: impl io::Write) -> io::Result<()> {
    let header = Header { magic: MAGIC, version: VERSION.into(), lists: (lists.len() as u32 - 1).into() };
    let mut directory = header.as_bytes().to_vec();
    // Each list is encoded twice, which needs neither a seek nor a second copy of them all.
    let mut encoded = Vec::new();
    for list in lists {
        list.encode(&mut encoded)?;
        let entry = Entry { length: (encoded.len() as u64).into(), checksum: crc32fast::hash(&encoded).into() };
        directory.extend_from_slice(entry.as_bytes());
    }
    directory.extend(crc32fast::hash(&directory).to_le_bytes());
    writer.write_all(&directory)?;
    for list in lists {
        list.encode(&mut encoded)?;
        writer.write_all(&encoded)?;
    }
    writer.flush()
}

/// The extent of each list that [`write`] was given, so at least one.
pub(crate) fn read(bytes: &[u8]) -> Result<Vec<Extent>, Error> {
    let cut = || damaged(0, "the directory is cut short");
    let (header, rest) = Header::ref_from_prefix(bytes).map_err(|_| cut())?;
    if header.magic != MAGIC {
        return Err(damaged(0, "the bytes do not start with FLYLISTS"));
    }
    if header.version != VERSION {
        return Err(Error::Version { found: header.version.get(), supported: VERSION });
    }
    let lists = header.lists.get() as usize;
    if lists > MAX_LISTS {
        return Err(damaged(0, format!("the directory claims {lists} lists")));
    }
    let (entries, rest) = <[Entry]>::ref_from_prefix_with_elems(rest, lists + 1).map_err(|_| cut())?;
    let (checksum, body) = U32::read_from_prefix(rest).map_err(|_| cut())?;
    if checksum != crc32fast::hash(&bytes[..bytes.len() - rest.len()]) {
        return Err(damaged(0, "the directory does not match its checksum"));
    }
    let expected: u128 = entries.iter().map(|entry| u128::from(entry.length.get())).sum();
    let mut end = bytes.len() - body.len();
    if expected != body.len() as u128 {
        return Err(damaged(end, format!("the lists should take {expected} bytes but there are {}", body.len())));
    }
    let extents = entries.iter().map(|entry| {
        let start = end;
        end += entry.length.get() as usize;
        Extent { range: start..end, checksum: entry.checksum.get() }
    });
    Ok(extents.collect())
}

fn damaged(offset: usize, cause: impl Into<String>) -> Error {
    Error::Damaged { offset, cause: cause.into() }
}
