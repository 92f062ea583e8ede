#![doc = include_str!("../README.md")]

mod assign;
mod bounder;
mod codebook;
mod codes;
mod encoder;
mod error;
mod estimate;
mod frame;
mod kernel;
mod levels;
mod lists;
mod math;
mod panel;
mod skim;
mod table;
mod train;

pub use bounder::{Bounder, SetEntries, Wanted};
#[doc(hidden)]
pub use codebook::CodebookUnion;
pub use codebook::{Codebook, MAX_CENTROIDS};
pub use codes::{Codes, Head};
pub use encoder::{Encoded, Encoder, Original};
pub use error::Error;
#[doc(hidden)]
pub use estimate::{CentroidEntries, Gains};
pub use flyset_simd::Backend;
pub use flyset_vecset::{Entries, VecSet};
pub use levels::Bits;
#[doc(hidden)]
pub use lists::{Lists, ListsBuilder, SETS_PER_BLOCK};
#[doc(hidden)]
pub use skim::{SkimTable, Skimmer};
pub use table::Table;
pub use train::Trainer;
