//! Changing an index.
//!
//! ```text
//! take a turn, which holds the writer's lock                          folder.rs
//! stage deletes and records on a private state of the index           writer.rs, staging.rs
//! if they fit in the log:  append one frame, and sync                 commit.rs
//! otherwise:               write the log and them as a segment,       commit.rs, rewrite.rs
//!                          and swap the manifest
//! ```
//!
//! `policy.rs` says what fits, and which segments are merged.

mod calibrate;
mod calibrations;
mod commit;
mod folder;
mod policy;
mod rewrite;
mod staging;
mod writer;

pub(crate) use calibrate::calibrate;
pub(crate) use commit::Merges;
pub(crate) use folder::{Folder, OnWait};
pub(crate) use policy::{Pace, flush_start};
pub(crate) use rewrite::{Rewrite, next_manifest, with_deletes};
pub use staging::Savepoint;
pub use writer::{DeletedRows, IndexWriter};
