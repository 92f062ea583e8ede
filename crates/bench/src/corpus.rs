//! A folder of base sets and held-out queries.

use std::{
    fs::File,
    io::{BufWriter, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use flyset::{VecSet, VecSets};
use flyset_formats::{ReadOptions, SetReader};
use memmap2::Mmap;
use zerocopy::{FromBytes, IntoBytes};

use crate::generate::MARKER;

/// Sets are long from this many vectors on average, unless they are points.
const LONG_SET: usize = 16;

/// Sets are known by their position. Ids in the folder are ignored.
pub struct Corpus {
    pub name: String,
    pub dir: PathBuf,
    pub synthetic: bool,
    /// A checksum of the base sets, under which what is derived from them is cached.
    pub fingerprint: String,
    pub queries: VecSets,
    file: Mmap,
    header: usize,
    offsets: Vec<usize>,
}

impl Corpus {
    pub fn open(dir: &Path, synthetic: bool) -> Result<Self> {
        let path = dir.join("base.npy");
        let (mut offsets, mut checksum) = (vec![0], crc32fast::Hasher::new());
        let mut reader = SetReader::open([&path], &ReadOptions::new())?;
        while let Some(record) = reader.next_set()? {
            offsets.push(offsets[offsets.len() - 1] + record.set.len());
            checksum.update(record.set.values().as_bytes());
        }
        checksum.update(offsets.as_bytes());

        let mut queries = VecSets::new(reader.dim())?;
        let mut reader = SetReader::open([dir.join("queries.npy")], &ReadOptions::new())?;
        while let Some(record) = reader.next_set()? {
            queries.push(record.set).with_context(|| dir.join("queries.npy").display().to_string())?;
        }
        ensure!(offsets.len() > 100 && !queries.is_empty(), "{}: a corpus needs 100 sets and a query", dir.display());

        let (file, header) = map_values(&path)?;
        let name = dir.canonicalize()?.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let fingerprint = format!("{}x{}-{:08x}", offsets.len() - 1, queries.dim(), checksum.finalize());
        let synthetic = synthetic || dir.join(MARKER).exists();
        Ok(Self { name, dir: dir.into(), synthetic, fingerprint, queries, file, header, offsets })
    }

    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn dim(&self) -> usize {
        self.queries.dim()
    }

    pub fn has_long_sets(&self) -> bool {
        self.offsets[self.len()] >= LONG_SET * self.len() && self.dim() > flyset_hausdorff::MAX_POINT_DIMENSION
    }

    /// Set `i` holds the vectors `offsets[i]..offsets[i + 1]`.
    pub fn offsets(&self) -> &[usize] {
        &self.offsets
    }

    /// Every coordinate of every base set.
    #[inline]
    pub fn values(&self) -> &[f32] {
        let bytes = &self.file[self.header..][..self.offsets[self.len()] * self.dim() * 4];
        <[f32]>::ref_from_bytes(bytes).expect("`map_values` checked the alignment")
    }

    #[inline]
    pub fn set(&self, row: usize) -> VecSet<'_> {
        let values = &self.values()[self.offsets[row] * self.dim()..self.offsets[row + 1] * self.dim()];
        VecSet::from_finite(values, self.dim()).expect("the reader checked every set")
    }

    pub fn sets(&self) -> impl Iterator<Item = VecSet<'_>> {
        (0..self.len()).map(|row| self.set(row))
    }

    /// The name, with a word of warning if the data is not real.
    pub fn label(&self) -> String {
        format!("{}{}", self.name, if self.synthetic { " (synthetic)" } else { "" })
    }
}

/// Maps the values of an array as float32 rows, and returns where they start. If it is not laid out so, a copy is.
fn map_values(path: &Path) -> Result<(Mmap, usize)> {
    let file = map(&File::open(path)?)?;
    let mut rest = &file[..];
    let header = npyz::NpyHeader::from_reader(&mut rest)?;
    let start = file.len() - rest.len();
    ensure!(header.shape().len() == 2, "{}: a corpus must be a 2-D array", path.display());
    if header.dtype().descr() == "'<f4'" && header.order() == npyz::Order::C && start % 4 == 0 {
        return Ok((file, start));
    }
    let mut copy = BufWriter::new(tempfile::tempfile()?);
    let mut reader = SetReader::open([path], &ReadOptions::new())?;
    while let Some(record) = reader.next_set()? {
        copy.write_all(record.set.values().as_bytes())?;
    }
    Ok((map(&copy.into_inner()?)?, 0))
}

#[allow(unsafe_code)]
fn map(file: &File) -> Result<Mmap> {
    // SAFETY: the file must not change while it is mapped, which the manual asks of a corpus that is being measured.
    let mapped = unsafe { Mmap::map(file) }?;
    // Peers rerank from this mapping, so it gets the hint that an index's files get.
    #[cfg(target_os = "linux")]
    let _ = mapped.advise(memmap2::Advice::HugePage);
    Ok(mapped)
}
