#![doc = include_str!("../README.md")]

mod crs;

use std::borrow::Cow;

pub use crs::Crs;
use flyset_attributes::Value;
pub use flyset_vecset::Part;
use flyset_vecset::VecSet;

/// One set, with all that belongs to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Record<'a> {
    /// Without one, the index gives it a number.
    pub id: Option<Cow<'a, str>>,
    /// Its vectors.
    pub set: VecSet<'a>,
    /// The points, lines and rings that the vectors make up, in order. It is empty where that is not known.
    pub parts: Vec<Part>,
    /// One for each vector, or none.
    pub texts: Cow<'a, [String]>,
    /// Each name with one value, or with one for each vector. The others of the index are null here.
    pub attributes: Vec<(Cow<'a, str>, Cow<'a, [Value]>)>,
    /// Fields of a later release, by name, which this one only passes on. Unstable: for flyset's own crates.
    #[doc(hidden)]
    pub unknown_fields: Vec<(&'a str, &'a [u8])>,
}

impl<'a> Record<'a> {
    /// One that has only these vectors, and any parts that they carry.
    pub fn new(set: VecSet<'a>) -> Self {
        Self {
            id: None,
            set,
            parts: set.parts().to_vec(),
            texts: Cow::Borrowed(&[]),
            attributes: Vec::new(),
            unknown_fields: Vec::new(),
        }
    }

    /// Gives it an id.
    pub fn with_id(self, id: impl Into<Cow<'a, str>>) -> Self {
        Self { id: Some(id.into()), ..self }
    }

    /// Says which points, lines and rings its vectors make up.
    pub fn with_parts(self, parts: impl IntoIterator<Item = Part>) -> Self {
        Self { parts: parts.into_iter().collect(), ..self }
    }

    /// Gives it a text for each vector.
    pub fn with_texts(self, texts: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { texts: texts.into_iter().map(Into::into).collect(), ..self }
    }

    /// Gives it one value of the attribute `name`, or one for each vector.
    pub fn with_attribute(
        mut self,
        name: impl Into<Cow<'a, str>>,
        values: impl IntoIterator<Item = impl Into<Value>>,
    ) -> Self {
        self.attributes.push((name.into(), values.into_iter().map(Into::into).collect()));
        self
    }
}
