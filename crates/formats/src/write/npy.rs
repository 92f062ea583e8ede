use std::{fs, io::Seek, path::Path};

use flyset_vecset::VecSet;
use zerocopy::IntoBytes;

use super::{draft::Draft, options::WriteOptions};
use crate::{
    Error, Problem,
    error::At,
    ids,
    npy::{IDS, LENGTHS, MAGIC, beside},
};

/// In bytes. It has room for any two 64-bit sides, so the shape can be filled in last.
const HEADER: usize = 128;

pub(super) struct Writer {
    vectors: Draft,
    lengths: Draft,
    ids: Option<Draft>,
    rows: usize,
    is_f64: bool,
}

impl Writer {
    pub fn create(path: &Path, options: WriteOptions) -> Result<Self, Error> {
        let mut vectors = Draft::create(path.to_owned())?;
        let mut lengths = Draft::create(beside(path, LENGTHS))?;
        vectors.put(&[0; HEADER])?;
        lengths.put(&[0; HEADER])?;
        Ok(Self { vectors, lengths, ids: None, rows: 0, is_f64: options.is_f64 })
    }

    pub fn append(&mut self, number: usize, id: Option<&str>, set: VecSet<'_>) -> Result<(), Error> {
        if let Some(id) = id {
            if !ids::fits_a_line(id) {
                return Err(Problem::UnwritableId { set: number, id: id.to_owned() }.at(&self.vectors.path));
            }
            let ids = match &mut self.ids {
                Some(ids) => ids,
                none => none.insert(Draft::create(beside(&self.vectors.path, IDS))?),
            };
            ids.put(id.as_bytes())?;
            ids.put(b"\n")?;
        }
        if self.is_f64 {
            self.vectors.put(set.to_f64().as_bytes())?;
        } else {
            self.vectors.put(set.values().as_bytes())?;
        }
        self.rows += set.len();
        self.lengths.put((set.len() as i64).as_bytes())
    }

    pub fn finish(mut self, sets: usize, dim: usize) -> Result<(), Error> {
        let dtype = if self.is_f64 { "f8" } else { "f4" };
        write_header(&mut self.vectors, dtype, &format!("{}, {dim}", self.rows))?;
        write_header(&mut self.lengths, "i8", &format!("{sets},"))?;
        let ids_path = beside(&self.vectors.path, IDS);
        match self.ids {
            Some(ids) => ids.publish()?,
            None if ids_path.exists() => fs::remove_file(&ids_path).at(&ids_path)?,
            None => {}
        }
        self.lengths.publish()?;
        self.vectors.publish()
    }
}

/// npyz can fill in a length afterwards only for arrays of one axis.
fn write_header(draft: &mut Draft, dtype: &str, shape: &str) -> Result<(), Error> {
    let order = if cfg!(target_endian = "big") { '>' } else { '<' };
    let fields = format!("{{'descr': '{order}{dtype}', 'fortran_order': False, 'shape': ({shape}), }}");
    let text = format!("{fields:<width$}\n", width = HEADER - 11);
    draft.file.rewind().at(&draft.path)?;
    draft.put(&[MAGIC, &[1, 0], &(text.len() as u16).to_le_bytes(), text.as_bytes()].concat())
}
