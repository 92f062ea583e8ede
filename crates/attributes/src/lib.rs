#![doc = include_str!("../README.md")]

mod attribute;
mod bind;
mod cell;
mod column;
mod condition;
mod encode;
mod error;
mod like;
mod row_set;
mod select;
#[cfg(feature = "sql")]
mod sql;
mod tags;
mod time;
mod value;

pub use attribute::Attribute;
pub use cell::append_cell;
#[doc(hidden)]
pub use cell::take_cell;
pub use column::Column;
pub use condition::{Condition, Operand, column};
pub use encode::encode_column;
pub use error::Error;
#[doc(hidden)]
pub use row_set::RowSet;
pub use select::Selector;
#[cfg(feature = "sql")]
pub use sql::Parameters;
pub use tags::Tags;
pub use value::{AttributeType, Value};
