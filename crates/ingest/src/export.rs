use std::{io::ErrorKind, path::Path};

use flyset::Index;
use flyset_formats::SetWriter;

use crate::{Error, Kind, Watch, report, warn};

/// Writes the sets of `index`, with their ids and texts, in the format that `out` ends in.
pub fn export(index: &Index, out: &Path, overwrites: bool, watch: Watch<'_>) -> Result<(), Error> {
    let paths = SetWriter::paths(out)?;
    if let Some(path) = paths.iter().find(|path| !overwrites && path.exists()) {
        let message = format!("{} already exists; choose another --out, or add --force", path.display());
        return Err(Error { kind: Kind::Io(ErrorKind::AlreadyExists), message });
    }
    index.verify_sets()?;
    let has_texts = index.ids().any(|id| index.texts(&id).is_ok_and(|texts| !texts.is_empty()));
    let writes_texts = has_texts && paths.len() == 1;
    if has_texts && !writes_texts {
        warn(watch, "a .npy file has no place for the texts; Parquet and JSON Lines keep them");
    }
    let mut writer = if writes_texts {
        SetWriter::create_with_texts(out, index.dim())
    } else {
        SetWriter::create(out, index.dim())
    }?;
    let (mut done, total) = (0, index.len() as u64);
    index.for_each_set(|id, set| {
        report(watch, "writing", done, total)?;
        done += 1;
        let texts = if writes_texts { index.texts(id)? } else { Vec::new() };
        writer.add_with_texts(id, set, &texts).map_err(Error::from)
    })?;
    Ok(writer.finish()?)
}
