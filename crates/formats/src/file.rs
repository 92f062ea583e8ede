//! One input file: where its bytes are, and what its path says of its rows.

use std::{
    fs::{self, File},
    io::{self, Cursor, Read, Seek},
    ops::Range,
    path::{Path, PathBuf},
    sync::Arc,
};

use percent_encoding::percent_decode_str;

use crate::{
    Error, Problem, ReadOptions,
    error::At,
    format::{Format, SIGNATURE_BYTES, extension},
};

const STANDARD_INPUT: &str = "standard input";
/// What Hive, Spark and pyarrow write for a key that is null.
const NULL_KEY: &str = "__HIVE_DEFAULT_PARTITION__";

/// Where a file's bytes are.
#[derive(Clone)]
pub(crate) enum Stored {
    At(PathBuf),
    /// It has no name, so a kill leaves nothing. All who open it share one position, and so must take turns.
    Temporary(Arc<File>),
}

impl Stored {
    /// Also gives the file to fill it by.
    pub fn temporary(options: &ReadOptions) -> Result<(Self, File), Error> {
        let scratch = options.scratch_folder();
        let file = tempfile::tempfile_in(&scratch).at(&scratch)?;
        Ok((Self::Temporary(file.try_clone().at(&scratch)?.into()), file))
    }

    pub fn open(&self) -> io::Result<File> {
        match self {
            Self::At(path) => File::open(path),
            Self::Temporary(file) => file.try_clone().and_then(|mut file| file.rewind().map(|()| file)),
        }
    }

    pub fn metadata(&self) -> io::Result<fs::Metadata> {
        match self {
            Self::At(path) => fs::metadata(path),
            Self::Temporary(file) => file.metadata(),
        }
    }
}

/// A folder's name such as `year=2020`, which holds for every row under it.
#[derive(Clone)]
pub(crate) struct Key {
    pub name: String,
    pub value: Option<String>,
}

#[derive(Clone)]
pub(crate) struct InputFile {
    /// What messages call it.
    pub name: PathBuf,
    pub stored: Stored,
    /// If it is text on standard input, the bytes that have been taken from there.
    piped_start: Option<Vec<u8>>,
    /// The id of its set, if it may be a file for one set.
    pub set_name: Option<String>,
    /// Whether two inputs have the same name in different folders, so that clouds go by their paths.
    pub has_namesakes: bool,
    /// Whether it is one of several, so that it may be empty.
    pub is_part: bool,
    /// Of Parquet, only the row groups that start among these bytes are read.
    pub share: Range<u64>,
}

impl InputFile {
    pub fn new(path: PathBuf) -> Self {
        let stored = Stored::At(path.clone());
        Self {
            name: path,
            stored,
            piped_start: None,
            set_name: None,
            has_namesakes: false,
            is_part: false,
            share: 0..u64::MAX,
        }
    }

    pub fn named(self, set_name: Option<String>) -> Self {
        Self { set_name, ..self }
    }

    /// Text streams from there. Other formats need to seek, so they are copied to a temporary file.
    pub fn standard_input(options: &ReadOptions) -> Result<Self, Error> {
        let this = Self::new(STANDARD_INPUT.into());
        let start = signature(io::stdin()).at(&this.name)?;
        if Format::of(&this.name, &start).at(&this.name)? == Format::Text {
            return Ok(Self { piped_start: Some(start), ..this });
        }
        let (stored, mut copy) = Stored::temporary(options)?;
        io::copy(&mut Cursor::new(start).chain(io::stdin()), &mut copy).at(&this.name)?;
        Ok(Self { stored, ..this })
    }

    pub fn format(&self) -> Result<Format, Problem> {
        if self.piped_start.is_some() {
            return Ok(Format::Text);
        }
        // A named pipe can be read only once, which suits text alone.
        if !self.stored.metadata()?.is_file() {
            return Ok(if extension(&self.name) == "npy" { Format::Npy } else { Format::Text });
        }
        Format::of(&self.name, &signature(self.stored.open()?)?)
    }

    pub fn open(&self) -> io::Result<Box<dyn Read>> {
        Ok(match &self.piped_start {
            Some(start) => Box::new(Cursor::new(start.clone()).chain(io::stdin())),
            None => Box::new(self.stored.open()?),
        })
    }

    /// The keys in the folders above it, the nearest first.
    pub fn keys(&self) -> Vec<Key> {
        let decode = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let key = |folder: &Path| {
            let (name, value) = folder.file_name()?.to_str()?.split_once('=')?;
            Some(Key { name: decode(name), value: (value != NULL_KEY).then(|| decode(value)) })
        };
        self.name.ancestors().skip(1).filter_map(key).collect()
    }
}

fn signature(bytes: impl Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    bytes.take(SIGNATURE_BYTES).read_to_end(&mut start)?;
    Ok(start)
}
