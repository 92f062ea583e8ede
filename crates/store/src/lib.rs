#![doc = include_str!("../README.md")]

#[cfg(target_endian = "big")]
compile_error!("flyset-store maps little-endian files in place, so it needs a little-endian target");

mod buffer;
mod disk;
mod draft;
mod drafts;
mod error;
#[cfg(any(test, feature = "failpoints"))]
pub mod failpoints;
mod folder;
mod frame;
mod lock;
mod log;
mod log_writer;
mod lull;
mod manifest;
#[allow(unsafe_code)]
mod mapped;
mod name;
mod snapshot;
mod transaction;
mod writer;

#[doc(hidden)]
pub use disk::sync_folder;
pub use error::Error;
#[doc(hidden)]
pub use lock::{Latch, Lock};
#[doc(hidden)]
pub use log::{Frames, LogPosition};
#[doc(hidden)]
pub use log_writer::LogWriter;
#[doc(hidden)]
pub use lull::{Lull, Stamp};
pub use mapped::{Array, Blob};
pub use name::FileId;
pub use snapshot::Snapshot;
#[doc(hidden)]
pub use transaction::NextLog;
pub use transaction::Transaction;
pub use writer::FileWriter;
