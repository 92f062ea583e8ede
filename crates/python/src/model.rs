//! A model's record, which in Python is a tuple.

use flyset::Model;

/// A [`Model`]'s name, pooling, checksum, token limit and revision.
pub type ModelFields = (String, String, String, Option<usize>, Option<String>);

pub fn model_fields(model: Model) -> ModelFields {
    (model.name, model.pooling, model.checksum, model.token_limit, model.revision)
}

pub fn model((name, pooling, checksum, token_limit, revision): ModelFields) -> Model {
    let mut model = Model::new(name, pooling, checksum);
    model.token_limit = token_limit;
    model.revision = revision;
    model
}
