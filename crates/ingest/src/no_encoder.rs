//! What stands for the module `encoder` in a build without the feature `text`.

use std::{
    convert::Infallible,
    path::{Path, PathBuf},
};

use flyset::{Index, Model, Provenance};
use flyset_formats::Medium;

use crate::{Draft, EncodedSet, Error, Piece, Watch, listing::Listing, model::ModelChoice};

/// Turns texts or pictures into the vectors of an index. In this build none can be loaded.
pub struct Encoder {
    never: Infallible,
    pub(crate) embedded: u64,
    pub(crate) skipped: u64,
}

fn missing_feature() -> Error {
    Error::input("embedding text needs the Cargo feature `text`, which this build of flyset was made without")
}

#[allow(missing_docs, reason = "none of these can be called")]
impl Encoder {
    /// Fails, and names the feature.
    pub fn load(_: &ModelChoice, _: Option<&Index>, _: Watch<'_>) -> Result<Self, Error> {
        Err(missing_feature())
    }

    #[doc(hidden)]
    pub fn load_for(_: bool, _: &ModelChoice, _: Option<&Index>, _: Watch<'_>) -> Result<Self, Error> {
        Err(missing_feature())
    }

    pub fn remembering(&self, _: &Path) -> Result<Self, Error> {
        match self.never {}
    }

    #[doc(hidden)]
    pub fn resuming(&self, _: &Path, _: &Path, _: Watch<'_>) -> Result<Self, Error> {
        match self.never {}
    }

    #[doc(hidden)]
    #[must_use]
    pub fn for_queries(&self) -> Self {
        match self.never {}
    }

    pub fn model(&self) -> Model {
        match self.never {}
    }

    #[doc(hidden)]
    pub fn provenance(&self) -> Provenance {
        match self.never {}
    }

    pub fn dim(&self) -> usize {
        match self.never {}
    }

    pub fn encode(&mut self, _: &[String], _: Watch<'_>) -> Result<Vec<f32>, Error> {
        match self.never {}
    }

    #[doc(hidden)]
    pub fn encode_one(&mut self, _: Vec<Piece>, _: Watch<'_>) -> Result<EncodedSet, Error> {
        match self.never {}
    }

    #[doc(hidden)]
    pub fn encode_sets(&mut self, _: &[Draft], _: bool, _: Watch<'_>) -> Result<Vec<EncodedSet>, Error> {
        match self.never {}
    }

    #[doc(hidden)]
    pub fn finish(&mut self, _: Watch<'_>) {
        match self.never {}
    }

    #[doc(hidden)]
    pub fn chunk_len(&self) -> usize {
        match self.never {}
    }

    pub(crate) fn identified_by(&self) -> Option<&'static str> {
        match self.never {}
    }

    pub(crate) fn splitter(&self) -> Splitter {
        match self.never {}
    }

    pub(crate) fn reuse<'a>(&mut self, _: impl Iterator<Item = &'a str>) -> Result<(), Error> {
        match self.never {}
    }

    pub(crate) fn leave_out(&mut self, _: Error, _: bool, _: Watch<'_>) -> Result<(), Error> {
        match self.never {}
    }
}

type Splitter = Box<dyn Fn(&str, &str) -> Vec<(String, usize, Option<String>)> + Sync>;

pub(crate) fn list(_: &[PathBuf], _: Medium, _: bool, _: Watch<'_>) -> Result<Listing, Error> {
    Err(missing_feature())
}

/// This build can read no picture. Unstable: for flyset's own crates.
pub fn thumbnail(_: &str, _: &Path, _: usize) -> Option<Vec<u8>> {
    None
}
