//! The sets of some tables, read back from the temporary file.

use std::{
    fs::File,
    io::{Read, Seek, SeekFrom},
    path::{Path, PathBuf},
    sync::Arc,
};

use zerocopy::{FromBytes, IntoBytes};

use super::heights::drop_z;
use crate::{
    Error, Place, Record,
    error::At,
    parts::{Part, Parts},
    source::Source,
    values::{Buffer, keeps_f64},
};

/// Ends each text. It never occurs in UTF-8.
pub(super) const END: u8 = 0xff;

/// The temporary files: of values, of parts, of texts and of cells.
pub(super) const SPOOLS: usize = 4;

/// For each of those: where some rows start, and their bytes.
pub(super) type Spans = [(u64, u64); SPOOLS];

/// Rows that follow one another in the temporary files, and belong to one set.
pub(super) struct Run {
    pub set: usize,
    /// Values are float64 in low dimensions.
    pub spans: Spans,
}

pub(super) struct Origin {
    pub id: Option<Arc<str>>,
    pub file: usize,
    pub place: Place,
    /// Its position among the sets, counting those that were skipped.
    pub position: usize,
}

/// What is where in the temporary files.
#[derive(Default)]
pub(super) struct Contents {
    pub files: Vec<PathBuf>,
    pub dim: Option<usize>,
    /// The vectors, or else the texts.
    pub items: u64,
    pub runs: Vec<Run>,
    pub origins: Vec<Origin>,
    pub positions: usize,
    /// Whether any file holds features or a cloud.
    pub has_geometry: bool,
    /// Whether the vectors were written with a z of 0 that they are not given out with.
    pub drops_z: bool,
}

impl Contents {
    /// Its rows must be the last run. It keeps its position.
    pub fn forget_last_set(&mut self) {
        let dim = self.dim.unwrap_or(1);
        let width = if keeps_f64(dim) { size_of::<f64>() } else { size_of::<f32>() };
        let bytes = self.runs.pop().map_or(0, |Run { spans: [(_, bytes), ..], .. }| bytes);
        self.items -= bytes / (dim * width) as u64;
        self.origins.pop();
        if self.origins.is_empty() {
            self.dim = None;
        }
    }
}

/// The sets, in the order of their first rows.
pub(crate) struct Gathered {
    spools: [File; SPOOLS],
    contents: Contents,
    /// The runs that have been read.
    done: usize,
    values: Buffer,
    parts: Parts,
    texts: Vec<String>,
    cells: Vec<u8>,
}

impl Gathered {
    pub(super) fn new(spools: [File; SPOOLS], mut contents: Contents) -> Self {
        // A stable sort keeps each set's vectors in the order of their rows.
        contents.runs.sort_by_key(|run| run.set);
        Self {
            spools,
            contents,
            done: 0,
            values: Buffer::default(),
            parts: Parts::default(),
            texts: Vec::new(),
            cells: Vec::new(),
        }
    }

    /// The id, position and texts of the set that `advance` moved to.
    pub fn labels(&self) -> (Option<&str>, usize, &[String]) {
        let Origin { id, position, .. } = &self.contents.origins[self.contents.runs[self.done - 1].set];
        (id.as_deref(), *position, &self.texts)
    }
}

fn append_span<T: FromBytes + IntoBytes + Clone>(
    mut file: &File,
    (start, bytes): (u64, u64),
    items: &mut Vec<T>,
) -> std::io::Result<()> {
    if bytes == 0 {
        return Ok(());
    }
    let end = items.len();
    items.resize(end + bytes as usize / size_of::<T>(), T::new_zeroed());
    file.seek(SeekFrom::Start(start))?;
    file.read_exact(items[end..].as_mut_bytes())
}

impl Source for Gathered {
    fn path(&self) -> &Path {
        self.contents.files.first().map_or(Path::new(""), |file| file)
    }

    fn dim(&self) -> usize {
        self.contents.dim.unwrap_or(0) - usize::from(self.contents.drops_z)
    }

    fn counts(&self) -> (u64, u64) {
        (self.contents.origins.len() as u64, self.contents.items)
    }

    fn positions(&self) -> usize {
        self.contents.positions
    }

    fn advance(&mut self) -> Result<bool, Error> {
        let Contents { runs, files, .. } = &self.contents;
        let [value_file, part_file, text_file, cell_file] = &self.spools;
        let mut row_parts = Vec::<Part>::new();
        let mut bytes = Vec::<u8>::new();
        let set = runs.get(self.done).map(|run| run.set);
        let is_f64 = keeps_f64(self.dim());
        self.values.rounded.clear();
        self.values.exact.clear();
        self.cells.clear();
        while let Some(Run { spans: [values, parts, texts, cells], .. }) =
            runs.get(self.done).filter(|run| Some(run.set) == set)
        {
            if is_f64 {
                append_span(value_file, *values, &mut self.values.exact).at(&files[0])?;
            } else {
                append_span(value_file, *values, &mut self.values.rounded).at(&files[0])?;
            }
            append_span(part_file, *parts, &mut row_parts).at(&files[0])?;
            append_span(text_file, *texts, &mut bytes).at(&files[0])?;
            append_span(cell_file, *cells, &mut self.cells).at(&files[0])?;
            self.done += 1;
        }
        if self.contents.drops_z {
            drop_z(&mut self.values.exact);
        }
        if is_f64 {
            self.values.round();
        }
        let vectors = self.values.rounded.len().checked_div(self.dim()).unwrap_or(0);
        self.parts = Parts::of_set(&row_parts, vectors);
        let texts = bytes.split_inclusive(|&byte| byte == END);
        self.texts = texts.map(|text| String::from_utf8_lossy(&text[..text.len() - 1]).into()).collect();
        // Only some of the rows that were joined may have had texts.
        if self.dim() > 0 && self.texts.len() != vectors {
            self.texts.clear();
        }
        Ok(set.is_some())
    }

    fn current(&self) -> Result<Record<'_>, Error> {
        let (id, position, texts) = self.labels();
        let set = self.values.set(0..self.values.rounded.len(), self.dim()).at(self.path())?;
        Ok(Record {
            id,
            position,
            set,
            parts: &self.parts.starts,
            part_kinds: &self.parts.kinds,
            texts,
            attributes: &[],
        })
    }

    fn cells(&self) -> &[u8] {
        &self.cells
    }

    fn may_be_padded(&self) -> bool {
        !self.contents.has_geometry
    }

    fn place(&self, position: usize) -> String {
        let Contents { origins, files, .. } = &self.contents;
        let origin = origins.get(origins.partition_point(|it| it.position < position));
        origin.map_or_else(|| format!("set {position}"), |it| format!("{} of {}", it.place, files[it.file].display()))
    }
}
