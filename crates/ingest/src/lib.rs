#![doc = include_str!("../README.md")]

mod answer;
mod create;
mod embedding;
#[cfg_attr(not(feature = "text"), path = "no_encoder.rs")]
mod encoder;
mod error;
mod export;
mod folder;
mod geometry;
mod input;
mod item;
#[cfg_attr(not(feature = "text"), allow(dead_code, reason = "a commit still removes one"))]
mod journal;
mod judge;
mod length;
#[cfg_attr(not(feature = "text"), allow(dead_code, reason = "nothing is listed"))]
mod listing;
mod medium;
mod message;
mod metadata;
mod metric;
mod model;
mod nearness;
#[cfg_attr(not(feature = "text"), allow(dead_code, reason = "no piece is embedded"))]
mod piece;
mod shown;
mod survey;
mod sync;
mod table_pieces;
mod target;

use std::ops::ControlFlow;

#[doc(hidden)]
pub use answer::{HitEntry, HitFormat, MatchEntry, NamedValues};
#[doc(hidden)]
pub use create::create;
pub use encoder::Encoder;
#[doc(hidden)]
pub use encoder::thumbnail;
pub use error::{Error, Kind};
pub use export::export;
#[doc(hidden)]
pub use flyset_store::sync_folder;
#[doc(hidden)]
pub use geometry::{check_geometries, geometry};
#[doc(hidden)]
pub use input::Source;
pub use input::{Input, InputOptions};
pub use item::Item;
#[doc(hidden)]
pub use item::WholeItem;
#[doc(hidden)]
pub use judge::{Trial, judge, metrics_for, paired_ids};
#[doc(hidden)]
pub use length::Length;
#[doc(hidden)]
pub use medium::{Contents, HEADING, LINE, PASSAGE, pictures_folder};
#[doc(hidden)]
pub use message::brief;
#[doc(hidden)]
pub use metric::{calibrate, metric_advice, set_metric};
pub use model::ModelChoice;
#[doc(hidden)]
pub use nearness::Nearness;
#[doc(hidden)]
pub use piece::{Draft, EncodedSet, Piece};
#[doc(hidden)]
pub use shown::shown_attributes;
#[doc(hidden)]
pub use survey::{Survey, survey};
#[doc(hidden)]
pub use sync::{Synced, sync};
pub use target::Target;

/// Something for the user to see.
#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    /// A stage, how much of it is done, and how much there is, or 0 if that is not known.
    Progress(&'static str, u64, u64),
    /// What does not stop the work.
    Warning(&'a str),
}

impl From<flyset::Progress> for Event<'_> {
    fn from(progress: flyset::Progress) -> Self {
        Self::Progress(progress.stage.name(), progress.done, progress.total)
    }
}

/// Shows events, and may break to cancel the work.
pub type Watch<'a> = &'a mut dyn FnMut(Event<'_>) -> ControlFlow<()>;

fn report(watch: Watch<'_>, stage: &'static str, done: u64, total: u64) -> Result<(), Error> {
    if watch(Event::Progress(stage, done, total)).is_break() { Err(flyset::Error::Cancelled.into()) } else { Ok(()) }
}

fn warn(watch: Watch<'_>, warning: &str) {
    // The next report sees any wish to stop.
    _ = watch(Event::Warning(warning));
}
