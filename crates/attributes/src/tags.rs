//! A list of tags, as one value.

use std::fmt;

/// Ends each tag. It never occurs in UTF-8.
const END: u8 = 0xff;

/// Any number of texts, such as a paper's keywords. A condition asks whether one of them matches.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Tags(Vec<u8>);

impl Tags {
    /// The tags, in the order in which they were given.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        split(&self.0)
    }

    pub(crate) fn from_bytes(bytes: &[u8]) -> Self {
        Self(bytes.to_vec())
    }

    /// They are stored so.
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.0
    }
}

/// The tags in a stored list.
pub(crate) fn split(bytes: &[u8]) -> impl Iterator<Item = &str> {
    bytes.split_inclusive(|&byte| byte == END).filter_map(|tag| str::from_utf8(tag.strip_suffix(&[END])?).ok())
}

impl<T: AsRef<str>> FromIterator<T> for Tags {
    fn from_iter<I: IntoIterator<Item = T>>(tags: I) -> Self {
        let mut bytes = Vec::new();
        for tag in tags {
            bytes.extend(tag.as_ref().as_bytes());
            bytes.push(END);
        }
        Self(bytes)
    }
}

/// As a list in JSON.
impl fmt::Display for Tags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&serde_json::Value::from_iter(self.iter()).to_string())
    }
}

impl fmt::Debug for Tags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
