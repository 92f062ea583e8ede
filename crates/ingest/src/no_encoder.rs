//! What stands for the encoder in a build without the feature `text`.

use std::{convert::Infallible, path::Path};

use flyset::{Index, Model};

use crate::{Error, SetOf, Watch, model::ModelChoice};

/// Turns texts into the vectors of an index. In this build none can be loaded.
pub struct Encoder(Infallible);

#[allow(missing_docs, reason = "none of these can be called")]
impl Encoder {
    /// Fails, and names the feature.
    pub fn load(_: &ModelChoice, _: Option<&Index>, _: Watch<'_>) -> Result<Self, Error> {
        Err(Error::input("embedding text needs the Cargo feature `text`, which this build of flyset was made without"))
    }

    pub fn remembering(&self, _: &Path) -> Result<Self, Error> {
        match self.0 {}
    }

    #[doc(hidden)]
    pub fn resuming(&self, _: &Path, _: &Path, _: Watch<'_>) -> Result<Self, Error> {
        match self.0 {}
    }

    #[doc(hidden)]
    #[must_use]
    pub fn for_queries(&self) -> Self {
        match self.0 {}
    }

    pub fn model(&self) -> Model {
        match self.0 {}
    }

    pub fn dim(&self) -> usize {
        match self.0 {}
    }

    pub fn encode(&mut self, _: &[String], _: Watch<'_>) -> Result<Vec<f32>, Error> {
        match self.0 {}
    }

    #[doc(hidden)]
    pub fn encode_of_sets(&mut self, _: &[String], _: SetOf<'_>, _: Watch<'_>) -> Result<Vec<f32>, Error> {
        match self.0 {}
    }

    #[doc(hidden)]
    pub fn finish(&mut self, _: Watch<'_>) {
        match self.0 {}
    }
}
