//! All that needs a model, or the libraries for documents and pictures. `no_encoder.rs` stands for it without them.

mod cut_texts;
mod handle;
mod loaded;
mod sets;
mod stored;
mod thumbnail;
mod walk;

pub use handle::Encoder;
pub use thumbnail::thumbnail;
pub(crate) use walk::list;
