use std::{io, path::PathBuf};

/// Why a picture cannot be drawn or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message shows what its fields mean")]
pub enum Error {
    #[error("{}: a plot draws 2-D and geographic indexes, but this one has dimension {dim}", dir.display())]
    Dimension { dir: PathBuf, dim: usize },
    #[error("{}: a plot is SVG, so the name must end in .svg", path.display())]
    Ending { path: PathBuf },
    #[error("{}: this exists and is not an SVG file; give the plot another name", path.display())]
    Occupied { path: PathBuf },
    #[error("{}: cannot write the plot: {error}", path.display())]
    Io { path: PathBuf, error: io::Error },
    #[error(transparent)]
    Index(#[from] flyset::Error),
}
