#![doc = include_str!("../README.md")]
#![cfg_attr(not(all(feature = "arrow", feature = "geo")), allow(dead_code, reason = "some helpers serve one format"))]

mod archive;
mod attributes;
mod crs;
mod error;
mod file;
mod folder;
mod format;
mod ids;
mod input;
mod inputs;
mod judgments;
mod limits;
mod metadata;
mod notes;
mod npy;
mod options;
mod ordering;
mod panics;
mod parts;
mod places;
mod printed_lists;
mod reader;
mod recalled;
mod setting;
mod source;
mod spreadsheet;
mod table;
mod text;
mod text_reader;
mod values;
mod write;

pub use attributes::StatedType;
#[doc(hidden)]
pub use attributes::{GivenCell, GivenColumn};
#[doc(hidden)]
pub use crs::StatedCrs;
pub use error::{Error, Flaw, Place, Problem};
pub use flyset_attributes::{Attribute, AttributeType, Tags, Value};
pub use flyset_record::Crs;
pub use ids::IdList;
pub use judgments::Judgments;
pub use metadata::Metadata;
#[doc(hidden)]
pub use options::Medium;
pub use options::{Padding, ReadOptions};
pub use panics::quiet_caught_panics;
pub use reader::SetReader;
#[doc(hidden)]
pub use setting::Setting;
pub use source::Record;
#[doc(hidden)]
#[cfg(feature = "geo")]
pub use table::{FlatGeometry, Heights};
#[doc(hidden)]
pub use text::{Text, decode as decode_text};
pub use text_reader::{TextReader, TextRecord};
#[doc(hidden)]
pub use write::Geometry;
pub use write::{SetWriter, WriteOptions};
