/// Why a picture cannot be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Error {
    #[error("it is not a JPEG, PNG or WebP picture")]
    Format,
    #[error("it has {width} by {height} pixels, but the limit is {} million", limit / 1_000_000)]
    TooLarge { width: u32, height: u32, limit: u64 },
    #[error("the picture is damaged ({reason})")]
    Damaged { reason: String },
}

#[doc(hidden)]
impl From<image::ImageError> for Error {
    fn from(error: image::ImageError) -> Self {
        Self::Damaged { reason: error.to_string().split_whitespace().collect::<Vec<_>>().join(" ") }
    }
}
