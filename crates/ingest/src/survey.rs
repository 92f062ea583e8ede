//! Reading sets as an index would get them, for a caller that stores them elsewhere. Texts are not embedded.

use flyset::{Attribute, Provenance, Value, VecSet};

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
            "an index in shards cannot read documents or pictures; build one index, and export it",
        ));
    }
    let (survey, warnings) = match Opened::new(source, options, None)? {
        Opened::Vectors(mut reader) => {
            while let Some(record) = reader.next_set()? {
                each(record.id, Some(record.set), record.texts, record.attributes);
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
