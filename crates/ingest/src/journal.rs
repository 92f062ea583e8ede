//! The vectors of the texts or pictures that were embedded so far, in a file that outlives a build that is stopped.
//!
//! After the magic number come blocks. Each has a [`BlockHeader`], a key for each text, their vectors, and the CRC-32
//! of all that. Numbers are in the machine's byte order. A block that a crash cut short is dropped, with all after it.

use std::{
    collections::HashMap,
    fs::{self, File},
    io::{self, BufReader, Read, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
};

use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes};

const MAGIC: &[u8; 16] = b"\x89FLYSET texts 1\n";

/// A hash of a text and of the model that embeds it.
pub(crate) type Key = [u8; 16];

#[derive(Clone, Copy, FromBytes, Immutable, IntoBytes)]
#[repr(C)]
struct BlockHeader {
    texts: u32,
    /// The values of each text, in all its vectors.
    dim: u32,
    /// How many of the texts were cut at the model's token limit.
    cut: u32,
}

struct Block {
    vectors_start: u64,
    dim: usize,
    /// The cut texts that have not been reported.
    cut: usize,
}

pub(crate) struct Journal {
    file: File,
    /// `None` for a temporary file.
    path: Option<PathBuf>,
    /// Fewer texts take a few seconds to embed again, which is not worth a file that the user did not ask for.
    worth_keeping: usize,
    end: u64,
    blocks: Vec<Block>,
    /// The block of each text, and its place there.
    places: HashMap<Key, (u32, u32)>,
}

impl Journal {
    /// One that ends with the process.
    pub fn temporary(scratch: &Path) -> io::Result<Self> {
        Ok(Self::empty(tempfile::tempfile_in(scratch)?))
    }

    /// The one beside the index `dir`. There is none if that place cannot be written, holds a file of another kind, or
    /// is in use by another build.
    pub fn beside(dir: &Path, worth_keeping: usize) -> Option<Self> {
        let path = path_beside(dir)?;
        create_durable_folder(path.parent()?).ok()?;
        let mut file = File::options().read(true).write(true).create_new(true).open(&path);
        if let Ok(new) = &mut file {
            new.write_all(MAGIC).ok()?;
        }
        let file = file.or_else(|_| File::options().read(true).write(true).open(&path)).ok()?;
        file.try_lock().ok()?;
        if !starts_with_magic(&file) {
            return None;
        }
        let mut journal = Self::empty(file);
        journal.replay().ok()?;
        journal.path = Some(path);
        journal.worth_keeping = worth_keeping;
        Some(journal)
    }

    /// Removes the one beside `dir`. If that fails, it only takes up space.
    pub fn remove_beside(dir: &Path) {
        let is_journal = |path: &PathBuf| path.is_file() && File::open(path).is_ok_and(|file| starts_with_magic(&file));
        if let Some(path) = path_beside(dir).filter(is_journal) {
            _ = fs::remove_file(path);
        }
    }

    fn empty(file: File) -> Self {
        Self { file, path: None, worth_keeping: 0, end: MAGIC.len() as u64, blocks: Vec::new(), places: HashMap::new() }
    }

    /// Where it is, unless it is temporary.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The number of texts.
    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn contains(&self, key: &Key) -> bool {
        self.places.contains_key(key)
    }

    /// Adds the vectors of each key, of whose texts so many were `cut`.
    pub fn append_each(&mut self, keys: &[Key], vectors: &[Vec<f32>], mut cut: usize) -> io::Result<()> {
        let mut entries: Vec<(Key, &[f32])> = keys.iter().copied().zip(vectors.iter().map(Vec::as_slice)).collect();
        entries.sort_by_key(|(_, vectors)| vectors.len());
        for block in entries.chunk_by(|a, b| a.1.len() == b.1.len()) {
            let (keys, vectors): (Vec<Key>, Vec<&[f32]>) = block.iter().copied().unzip();
            self.append(&keys, &vectors.concat(), std::mem::take(&mut cut))?;
        }
        Ok(())
    }

    /// The same as one block, in which all have as many values.
    fn append(&mut self, keys: &[Key], vectors: &[f32], cut: usize) -> io::Result<()> {
        let header =
            BlockHeader { texts: keys.len() as u32, dim: (vectors.len() / keys.len()) as u32, cut: cut as u32 };
        let mut bytes = [header.as_bytes(), keys.as_bytes(), vectors.as_bytes()].concat();
        bytes.extend(crc32fast::hash(&bytes).to_ne_bytes());
        self.file.seek(SeekFrom::Start(self.end))?;
        self.file.write_all(&bytes)?;
        self.enter(header, keys);
        Ok(())
    }

    /// Reads the vectors of a key that it contains. The first text of a block gives the number of that block's cut texts.
    pub fn read(&mut self, key: &Key) -> io::Result<(Vec<f32>, usize)> {
        let (block, place) = self.places[key];
        let block = &mut self.blocks[block as usize];
        let mut vectors = vec![0.0_f32; block.dim];
        self.file.seek(SeekFrom::Start(block.vectors_start + u64::from(place) * size_of_val(&vectors[..]) as u64))?;
        self.file.read_exact(vectors.as_mut_bytes())?;
        Ok((vectors, std::mem::take(&mut block.cut)))
    }

    /// Notes the block that starts at the end so far.
    fn enter(&mut self, header: BlockHeader, keys: &[Key]) {
        let number = self.blocks.len() as u32;
        self.places.extend(keys.iter().zip(0..).map(|(&key, place)| (key, (number, place))));
        let vectors_start = self.end + (size_of::<BlockHeader>() + size_of_val(keys)) as u64;
        self.blocks.push(Block { vectors_start, dim: header.dim as usize, cut: header.cut as usize });
        self.end += (size_of::<BlockHeader>() + size_of::<u32>()) as u64 + header.body_len();
    }

    /// Enters the whole blocks of the file, and cuts off the rest.
    fn replay(&mut self) -> io::Result<()> {
        let length = self.file.metadata()?.len();
        let mut reader = BufReader::new(self.file.try_clone()?);
        reader.seek(SeekFrom::Start(self.end))?;
        while let Some((header, keys)) = read_block(&mut reader, length - self.end)? {
            self.enter(header, &keys);
        }
        self.file.set_len(self.end)
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        if let Some(path) = self.path.as_ref().filter(|_| self.len() < self.worth_keeping) {
            _ = fs::remove_file(path);
        }
    }
}

impl BlockHeader {
    /// The bytes of the keys and the vectors.
    fn body_len(self) -> u64 {
        let each = size_of::<Key>() as u64 + u64::from(self.dim) * size_of::<f32>() as u64;
        each.saturating_mul(self.texts.into())
    }
}

/// The next block, if it is whole and within the bytes that are `left`.
fn read_block(reader: &mut impl Read, left: u64) -> io::Result<Option<(BlockHeader, Vec<Key>)>> {
    let Some(room) = left.checked_sub((size_of::<BlockHeader>() + size_of::<u32>()) as u64) else { return Ok(None) };
    let mut header = BlockHeader::new_zeroed();
    reader.read_exact(header.as_mut_bytes())?;
    if header.body_len() > room {
        return Ok(None);
    }
    let mut body = vec![0; header.body_len() as usize];
    reader.read_exact(&mut body)?;
    let mut stored = 0_u32;
    reader.read_exact(stored.as_mut_bytes())?;
    let mut checksum = crc32fast::Hasher::new();
    checksum.update(header.as_bytes());
    checksum.update(&body);
    let keys = body.as_chunks().0[..header.texts as usize].to_vec();
    Ok((checksum.finalize() == stored).then_some((header, keys)))
}

/// The index will be in it, and will not know that it is new.
fn create_durable_folder(folder: &Path) -> io::Result<()> {
    let missing: Vec<_> = folder.ancestors().take_while(|path| *path != Path::new("") && !path.exists()).collect();
    fs::create_dir_all(folder)?;
    missing.iter().filter_map(|path| path.parent()).try_for_each(flyset_store::sync_folder)
}

/// `DIR.embeddings`.
fn path_beside(dir: &Path) -> Option<PathBuf> {
    let dir = std::path::absolute(dir).ok()?;
    let mut name = dir.file_name()?.to_owned();
    name.push(".embeddings");
    Some(dir.with_file_name(name))
}

fn starts_with_magic(mut file: &File) -> bool {
    let mut start = [0; MAGIC.len()];
    file.rewind().and_then(|()| file.read_exact(&mut start)).is_ok() && start == *MAGIC
}

#[cfg(test)]
mod tests {
    use super::*;

    fn keys(numbers: std::ops::Range<u128>) -> Vec<Key> {
        numbers.map(u128::to_le_bytes).collect()
    }

    fn append(journal: &mut Journal, numbers: std::ops::Range<u128>) {
        let vectors: Vec<_> = numbers.clone().flat_map(|number| [number as f32, -1.0]).collect();
        journal.append(&keys(numbers), &vectors, 3).unwrap();
    }

    #[test]
    fn whole_blocks_survive_a_cut_or_damage_anywhere_after_them() {
        let folder = tempfile::tempdir().unwrap();
        let dir = folder.path().join("index");
        let path = folder.path().join("index.embeddings");
        let mut journal = Journal::beside(&dir, 1000).unwrap();
        append(&mut journal, 0..1000);
        let first_end = journal.end as usize;
        append(&mut journal, 1000..1002);
        drop(journal);
        let whole = fs::read(&path).unwrap();
        assert_eq!(Journal::beside(&dir, 1000).unwrap().len(), 1002);

        for at in first_end..whole.len() {
            let mut damaged = whole.clone();
            damaged[at] ^= 0x80;
            for bytes in [&whole[..at], &damaged] {
                fs::write(&path, bytes).unwrap();
                let mut journal = Journal::beside(&dir, 1000).unwrap();
                assert_eq!(journal.len(), 1000, "byte {at}");
                append(&mut journal, 2000..2001);
                for (number, cut) in [(999, 3), (7, 0), (2000, 3)] {
                    assert_eq!(journal.read(&u128::to_le_bytes(number)).unwrap(), (vec![number as f32, -1.0], cut));
                }
            }
        }
        Journal::remove_beside(&dir);
        assert!(!path.exists());
    }

    #[test]
    fn a_file_of_the_users_or_of_another_build_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let (dir, path) = (folder.path().join("index"), folder.path().join("index.embeddings"));
        let first = Journal::beside(&dir, 1000).unwrap();
        assert!(Journal::beside(&dir, 1000).is_none());
        assert!(path.exists());
        drop(first);
        assert!(!path.exists(), "it held too little to keep");

        for content in ["", "my own embeddings, in a form of my own"] {
            fs::write(&path, content).unwrap();
            assert!(Journal::beside(&dir, 1000).is_none());
            Journal::remove_beside(&dir);
            assert_eq!(fs::read_to_string(&path).unwrap(), content);
        }
    }
}
