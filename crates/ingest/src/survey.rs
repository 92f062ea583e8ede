//! Reading sets as an index would get them, for a caller that stores them elsewhere. Texts are not embedded.

use flyset::{Attribute, Part, Provenance, Value, VecSet};

use crate::{
    Error, InputOptions, Watch,
    input::{Opened, Source},
    metadata, warn,
};

/// What an input says beside its sets.
#[derive(Debug)]
pub struct Survey {
    /// What was taken for what.
    pub description: Option<String>,
    /// What a new index of them should record. Only an export names a model.
    pub provenance: Provenance,
    /// Whether other inputs may have more rows of the same sets.
    pub joins_rows: bool,
    /// The columns that are kept.
    pub attributes: Vec<Attribute>,
}

/// Gives each set's id, vectors, texts and attributes to `each`.
pub fn survey(
    source: Source<'_>,
    options: &InputOptions,
    watch: Watch<'_>,
    mut each: impl FnMut(Option<&str>, Option<VecSet<'_>>, &[String], &[Vec<Value>]),
) -> Result<Survey, Error> {
    if options.read.given_medium().is_some() {
        return Err(Error::input(
            "documents and pictures are read only for one index on this machine; build that, and export it",
        ));
    }
    let (survey, warnings) = match Opened::new(source, options, None)? {
        Opened::Vectors(mut reader) => {
            while let Some(record) = reader.next_set()? {
                let parts = record.parts.iter().zip(record.part_kinds).map(|(&start, &kind)| Part::new(start, kind));
                let parts: Vec<Part> = parts.collect();
                let set = record.set.with_parts(&parts).map_err(flyset::Error::from)?;
                each(record.id, Some(set), record.texts, record.attributes);
            }
            let survey = Survey {
                description: reader.description(),
                provenance: metadata::provenance(reader.metadata(), metadata::model(reader.metadata())),
                joins_rows: reader.joins_rows(),
                attributes: reader.metadata().attributes.clone(),
            };
            (survey, reader.take_warnings())
        }
        Opened::Texts(mut reader) => {
            while let Some(record) = reader.next_set()? {
                each(record.id, None, record.texts, record.attributes);
            }
            let survey = Survey {
                description: reader.description(),
                provenance: metadata::provenance(reader.metadata(), None),
                joins_rows: reader.joins_rows(),
                attributes: reader.attributes().to_vec(),
            };
            (survey, reader.take_warnings())
        }
    };
    warnings.iter().for_each(|warning| warn(watch, warning));
    Ok(survey)
}
