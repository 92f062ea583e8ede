use std::path::Path;

use flyset::{Attribute, BuildOptions, Index};

use crate::{Encoder, Error, ModelChoice, Watch};

/// Makes an index without sets. If `model` says anything, that model is recorded, and fixes the dimension. Unstable: for
/// flyset's own crates.
pub fn create(
    dir: &Path,
    mut options: BuildOptions,
    model: &ModelChoice,
    attributes: &[Attribute],
    watch: Watch<'_>,
) -> Result<Index, Error> {
    if model.name.is_some() || model.pooling.is_some() {
        let encoder = Encoder::load(model, None, watch)?;
        let model = encoder.model();
        if let Some(stated) = options.stated_dimension().filter(|&stated| stated != encoder.dim()) {
            return Err(Error::input(format!(
                "the model {} gives dimension {}, not {stated}",
                model.name,
                encoder.dim()
            )));
        }
        options = options.model(model).dimension(encoder.dim());
    }
    Ok(Index::create_with_attributes(dir, &options, attributes)?)
}
