//! Rows on their way into temporary files, with the sets that each is in.

use std::{
    collections::HashMap,
    fs::File,
    io::{self, BufWriter, Write},
    path::Path,
    sync::Arc,
};

use super::gathered::{Contents, END, Gathered, Origin, Run, SPOOLS, Spans};
use crate::Place;

const BUFFER_BYTES: usize = 1 << 18;

pub(super) struct Spool {
    /// For values, parts, texts and cells: a temporary file, and its length.
    files: [(BufWriter<File>, u64); SPOOLS],
    pub contents: Contents,
    /// The sets that later rows may join.
    pub open: HashMap<Option<Arc<str>>, usize>,
}

impl Spool {
    pub fn new(folder: &Path) -> io::Result<Self> {
        let file = || tempfile::tempfile_in(folder).map(|file| (BufWriter::with_capacity(BUFFER_BYTES, file), 0));
        Ok(Self { files: [file()?, file()?, file()?, file()?], contents: Contents::default(), open: HashMap::new() })
    }

    pub fn write(&mut self, values: &[u8], parts: &[u8], texts: &[String], cells: &[u8]) -> io::Result<Spans> {
        let texts: Vec<u8> = texts.iter().flat_map(|text| text.bytes().chain([END])).collect();
        let mut spans = Spans::default();
        for (((file, len), bytes), span) in self.files.iter_mut().zip([values, parts, &texts, cells]).zip(&mut spans) {
            file.write_all(bytes)?;
            *span = (*len, bytes.len() as u64);
            *len += bytes.len() as u64;
        }
        Ok(spans)
    }

    /// The number of the set that rows with this id join. It is the next one if there is none yet.
    pub fn joined(&mut self, id: Option<Arc<str>>) -> usize {
        *self.open.entry(id).or_insert(self.contents.origins.len())
    }

    /// Puts a row of so many `items` in `set`, which may be the next one.
    pub fn assign(&mut self, set: usize, id: Option<Arc<str>>, place: Place, spans: Spans, items: u64) {
        let contents = &mut self.contents;
        if set == contents.origins.len() {
            contents.origins.push(Origin { id, file: contents.files.len() - 1, place, position: contents.positions });
            contents.positions += 1;
        }
        match contents.runs.last_mut().filter(|run| run.set == set) {
            Some(run) => run.spans.iter_mut().zip(spans).for_each(|(span, more)| span.1 += more.1),
            None => contents.runs.push(Run { set, spans }),
        }
        contents.items += items;
    }

    pub fn finish(self) -> io::Result<Gathered> {
        let [values, parts, texts, cells] = self.files.map(|(file, _)| file.into_inner().map_err(io::Error::from));
        Ok(Gathered::new([values?, parts?, texts?, cells?], self.contents))
    }
}
