//! The values of a `.npy` file, a block at a time.

use std::{
    fs::File,
    io::{Read, Seek, SeekFrom},
    ops::Range,
    path::PathBuf,
};

use half::{f16, slice::HalfFloatSliceExt};
use zerocopy::{FromBytes, IntoBytes};

use super::header::Header;
use crate::{
    Error, Problem,
    error::At,
    file::{InputFile, Stored},
    values::{Buffer, keeps_f64},
};

/// An array in a file, which may hold others too.
#[derive(Clone)]
pub(super) struct ArrayFile {
    /// What messages call it.
    pub name: PathBuf,
    pub stored: Stored,
    pub header: Header,
}

impl ArrayFile {
    pub fn npy(file: &InputFile) -> Result<Self, Error> {
        let header = Header::read(&file.stored).at(&file.name)?;
        Ok(Self { name: file.name.clone(), stored: file.stored.clone(), header })
    }

    pub fn open(&self) -> Result<Array, Problem> {
        let file = self.stored.open()?;
        Ok(Array { file, header: self.header.clone(), bytes: Vec::new(), halves: Vec::new() })
    }
}

/// An open array, with scratch space for converting it.
pub(super) struct Array {
    file: File,
    header: Header,
    bytes: Vec<u8>,
    halves: Vec<f16>,
}

impl Array {
    /// Every element as it is stored.
    pub fn read_bytes(mut self) -> Result<Vec<u8>, Problem> {
        resize(&mut self.bytes, self.header.shape.iter().product::<usize>() * self.header.element.size)?;
        self.seek(0)?;
        self.file.read_exact(&mut self.bytes)?;
        Ok(self.bytes)
    }

    /// Every value, in stored order.
    pub fn read_all(mut self) -> Result<Vec<f64>, Problem> {
        let count = self.header.shape.iter().product();
        let mut values = Vec::new();
        resize(&mut values, count)?;
        self.seek(0)?;
        self.read_f64(&mut values)?;
        Ok(values)
    }

    /// NumPy's `array[range]`, in C order. The array has two or three axes.
    pub fn read_block(&mut self, range: Range<usize>, out: &mut Buffer) -> Result<(), Problem> {
        if !keeps_f64(self.header.shape[self.header.shape.len() - 1]) {
            return self.read_runs(range, &mut out.rounded, Self::read_f32);
        }
        self.read_runs(range, &mut out.exact, Self::read_f64)?;
        resize(&mut out.rounded, out.exact.len())?;
        out.round();
        Ok(())
    }

    /// `read` fills a buffer with consecutive stored elements, from the file's position on.
    fn read_runs<T: FromBytes + Copy>(
        &mut self,
        range: Range<usize>,
        out: &mut Vec<T>,
        read: fn(&mut Self, &mut [T]) -> Result<(), Problem>,
    ) -> Result<(), Problem> {
        let shape = &self.header.shape;
        let height = shape[0];
        let dim = shape[shape.len() - 1];
        let width: usize = shape[1..].iter().product();
        resize(out, range.len() * width)?;
        if !self.header.is_fortran {
            self.seek(range.start * width)?;
            return read(self, out);
        }
        // In Fortran order the first index runs fastest, and the coordinate slowest.
        let rows = width / dim;
        let mut run = Vec::new();
        resize(&mut run, range.len())?;
        for stored in 0..width {
            self.seek(stored * height + range.start)?;
            read(self, &mut run)?;
            let row = stored % rows;
            let column = stored / rows;
            out[row * dim + column..].iter_mut().step_by(width).zip(&run).for_each(|(out, &x)| *out = x);
        }
        Ok(())
    }

    fn seek(&mut self, element: usize) -> Result<(), Problem> {
        self.file.seek(SeekFrom::Start(self.header.start + (element * self.header.element.size) as u64))?;
        Ok(())
    }

    fn read_f64(&mut self, out: &mut [f64]) -> Result<(), Problem> {
        resize(&mut self.bytes, out.len() * self.header.element.size)?;
        self.file.read_exact(&mut self.bytes)?;
        self.header.element.decode(&self.bytes, out, |x| x);
        Ok(())
    }

    fn read_f32(&mut self, out: &mut [f32]) -> Result<(), Problem> {
        let element = self.header.element;
        if element.is_native_float::<f32>() {
            self.file.read_exact(out.as_mut_bytes())?;
        } else if element.is_native_float::<f16>() {
            resize(&mut self.halves, out.len())?;
            self.file.read_exact(self.halves.as_mut_bytes())?;
            self.halves.convert_to_f32_slice(out);
        } else {
            resize(&mut self.bytes, out.len() * element.size)?;
            self.file.read_exact(&mut self.bytes)?;
            element.decode(&self.bytes, out, |x| x as f32);
        }
        Ok(())
    }
}

/// One set may be as large as its file, and so larger than memory.
fn resize<T: FromBytes + Clone>(buffer: &mut Vec<T>, values: usize) -> Result<(), Problem> {
    buffer.try_reserve_exact(values.saturating_sub(buffer.len())).map_err(|_| Problem::Memory { values })?;
    buffer.resize(values, T::new_zeroed());
    Ok(())
}
