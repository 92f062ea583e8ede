use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::Error;

pub(crate) const MANIFEST: &str = "manifest.flyset";
/// Ends the name of a file that no commit has synced yet.
pub(crate) const PARTIAL: &str = "-partial";
const EXTENSION: &str = ".flyset";

/// Names one file of a store, and can be embedded in the payload. It can never point outside the folder.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId {
    number: u64,
    label: String,
}

impl FileId {
    pub(crate) fn new(number: u64, label: &str) -> Result<Self, Error> {
        let plain = label.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte));
        if !plain || !(1..=64).contains(&label.len()) {
            return Err(Error::BadLabel { label: label.into() });
        }
        Ok(Self { number, label: label.into() })
    }

    /// Accepts only the exact spelling that [`Self::name`] gives.
    pub(crate) fn parse(name: &str) -> Option<Self> {
        let (number, label) = name.strip_suffix(EXTENSION)?.split_once('-')?;
        Self::new(number.parse().ok()?, label).ok().filter(|id| id.name() == name)
    }

    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    pub(crate) fn label(&self) -> &str {
        &self.label
    }

    pub(crate) fn name(&self) -> String {
        format!("{:06}-{}{EXTENSION}", self.number, self.label)
    }
}

impl Serialize for FileId {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.name())
    }
}

impl<'de> Deserialize<'de> for FileId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Self::parse(&name).ok_or_else(|| de::Error::custom(format!("{name:?} is not the name of an index file")))
    }
}
