//! A file that has been recognised, before its vectors are read.

use crate::{
    Error, Problem, ReadOptions,
    archive::{self, Archive},
    error::At,
    file::InputFile,
    format::{Format, MapFormat},
    notes::Notes,
    npy::{self, Division},
    table::{self, Gatherer},
};

pub(crate) enum Input {
    Sets(Box<npy::Sets>),
    /// An array whose rows join the sets that their ids name.
    Rows(Box<npy::Sets>),
    Table(Box<InputFile>, Format),
}

pub(crate) fn open_all(files: Vec<InputFile>, options: &ReadOptions, notes: &mut Notes) -> Result<Vec<Input>, Error> {
    let open = |files: &[InputFile], notes: &mut Notes| -> Result<Vec<Input>, Error> {
        let opened = files.iter().map(|file| open(file, options, notes)).collect::<Result<Vec<_>, _>>()?;
        Ok(opened.into_iter().flatten().collect())
    };
    let before = notes.clone();
    let inputs = open(&files, notes)?;
    // Among arrays that have lengths, one that has none has more likely lost them than it is one set.
    let has = |test: fn(Division) -> bool| inputs.iter().filter_map(Input::division).any(test);
    if has(|it| it == Division::File) && has(|it| it != Division::File) {
        *notes = before;
        return open(&files.into_iter().map(|file| file.named(None)).collect::<Vec<_>>(), notes);
    }
    Ok(inputs)
}

/// A file with an array for each set gives several.
fn open(file: &InputFile, options: &ReadOptions, notes: &mut Notes) -> Result<Vec<Input>, Error> {
    let format = file.format().at(&file.name)?;
    let archive = (format == Format::Zip).then(|| archive::kind(&file.stored)).transpose().at(&file.name)?;
    let format = if archive == Some(Archive::Map) { Format::Map(MapFormat::Archive) } else { format };
    let is_array = archive == Some(Archive::Arrays) || matches!(format, Format::Npy | Format::Safetensors);
    if !is_array {
        return match options.lengths.as_ref().or(options.ids.as_ref()) {
            Some(side_file) => Err(Problem::NotForTables { table: file.name.clone() }.at(side_file)),
            None => Ok(vec![Input::Table(file.clone().into(), format)]),
        };
    }
    if options.text_column.is_some() {
        return Err(Problem::NoTextColumn.at(&file.name));
    }
    let as_input = |sets: npy::Sets| match sets.division() {
        Division::Ids => Input::Rows(sets.into()),
        _ => Input::Sets(sets.into()),
    };
    Ok(npy::open(file, format, options, notes)?.into_iter().map(as_input).collect())
}

impl Input {
    pub fn gather(self, gatherer: &mut Gatherer<'_>) -> Result<(), Error> {
        match self {
            Self::Sets(sets) | Self::Rows(sets) => sets.gather(gatherer),
            Self::Table(file, format) => table::read(&file, format, gatherer),
        }
    }

    fn division(&self) -> Option<Division> {
        match self {
            Self::Sets(sets) | Self::Rows(sets) => Some(sets.division()),
            Self::Table(..) => None,
        }
    }
}
