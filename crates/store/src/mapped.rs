//! Files mapped into memory: the crate's only unsafe code.

use std::fmt;
use std::fs::File;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::ptr::NonNull;
use std::sync::Arc;

use memmap2::Mmap;
use zerocopy::{FromBytes, Immutable};

use crate::Error;
use crate::buffer::Buffer;
use crate::frame::{self, FOOTER_LEN, HEADER_LEN, Seal};

/// The size of a huge page on x86-64, and on ARM with 4 KiB pages.
pub(crate) const HUGE_PAGE: usize = 2 << 20;

/// The body of one file, mapped and 64-byte aligned. Clones share the mapping, which outlives the file's deletion.
#[derive(Clone, Debug)]
pub struct Blob(Arc<Mapping>);

#[derive(Debug)]
struct Mapping {
    bytes: Bytes,
    path: PathBuf,
}

#[derive(Debug)]
enum Bytes {
    /// The whole file: never shorter than a header and a footer.
    Mapped(Mmap, Seal),
    /// A file that was held in memory. Its body starts at this offset.
    Held(Buffer, usize),
}

impl Blob {
    pub(crate) fn open(path: PathBuf, number: u64, expected: Seal) -> Result<Self, Error> {
        let (file, seal) = frame::open(&path, number, Some(expected))?;
        Self::map(&file, path, seal)
    }

    pub(crate) fn map(file: &File, path: PathBuf, seal: Seal) -> Result<Self, Error> {
        // SAFETY: the file must not change while it is mapped. A store never writes to a finished file, only unlinks
        // it, and the crate's documentation asks the same of other programs.
        let bytes = unsafe { Mmap::map(file) }.map_err(Error::io("map the file", &path))?;
        if bytes.len() < HEADER_LEN + FOOTER_LEN {
            return Err(Error::damaged(&path, "this file is truncated"));
        }
        #[cfg(target_os = "linux")]
        if bytes.len() >= HUGE_PAGE {
            // Only a hint, which a kernel without transparent huge pages refuses.
            let _ = bytes.advise(memmap2::Advice::HugePage);
        }
        Ok(Self(Arc::new(Mapping { bytes: Bytes::Mapped(bytes, seal), path })))
    }

    /// `bytes` are a header's length of room, and then the body, which is moved up to an aligned address.
    pub(crate) fn hold(mut bytes: Buffer, path: PathBuf) -> Self {
        let start = bytes.as_ptr().addr().wrapping_neg() % HEADER_LEN;
        bytes.copy_within(HEADER_LEN.., start);
        bytes.truncate(bytes.len() - HEADER_LEN + start);
        Self(Arc::new(Mapping { bytes: Bytes::Held(bytes, start), path }))
    }

    /// Whether both are the same mapping. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Where the file is, or will be once it is committed.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// Views the body as values of `T`, without reading it. Fails unless it holds a whole number of them.
    ///
    /// `T` must have a size, and an alignment of at most 64; others do not compile.
    pub fn cast<T: FromBytes + Immutable>(self) -> Result<Array<T>, Error> {
        const { assert!(align_of::<T>() <= HEADER_LEN, "a body is only 64-byte aligned") };
        let body = self.as_ref();
        let items = <[T]>::ref_from_bytes(body).map(NonNull::from).map_err(|_| {
            let (length, size) = (body.len(), size_of::<T>());
            Error::damaged(self.path(), format!("its {length} bytes are not a whole number of {size}-byte values"))
        })?;
        Ok(Array { items, blob: self })
    }

    /// A file that was held in memory has none.
    pub(crate) fn seal(&self) -> Option<Seal> {
        match self.0.bytes {
            Bytes::Mapped(_, seal) => Some(seal),
            Bytes::Held(..) => None,
        }
    }

    /// Reads every byte of the file, and checks it against its checksum.
    pub fn verify(&self) -> Result<(), Error> {
        match &self.0.bytes {
            Bytes::Mapped(bytes, seal) => frame::verified_body(bytes, *seal, self.path()).map(drop),
            Bytes::Held(..) => Ok(()),
        }
    }
}

impl AsRef<[u8]> for Blob {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        match &self.0.bytes {
            Bytes::Mapped(bytes, _) => &bytes[HEADER_LEN..bytes.len() - FOOTER_LEN],
            Bytes::Held(bytes, start) => &bytes[*start..],
        }
    }
}

/// A [`Blob`] seen as a slice of `T`. Clones share the mapping.
pub struct Array<T> {
    /// Points into the mapping of `blob`, and was checked by zerocopy.
    items: NonNull<[T]>,
    blob: Blob,
}

impl<T> Array<T> {
    /// Where the file is, or will be once it is committed.
    pub fn path(&self) -> &Path {
        self.blob.path()
    }
}

impl<T> Deref for Array<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: `items` was a valid `&[T]` into bytes that never change, which `self.blob` keeps alive and in place.
        unsafe { self.items.as_ref() }
    }
}

// SAFETY: an array is a `&[T]`, which may be sent if `T: Sync`, and a `Blob`, which is `Send`.
unsafe impl<T: Sync> Send for Array<T> {}
// SAFETY: an array is a `&[T]`, which may be shared if `T: Sync`, and a `Blob`, which is `Sync`.
unsafe impl<T: Sync> Sync for Array<T> {}

impl<T> Clone for Array<T> {
    fn clone(&self) -> Self {
        Self { items: self.items, blob: self.blob.clone() }
    }
}

impl<T> fmt::Debug for Array<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Array").field("path", &self.path()).field("len", &self.len()).finish()
    }
}
