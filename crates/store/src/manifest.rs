use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::frame::{MANIFEST_NUMBER, Seal};
use crate::name::MANIFEST;
use crate::{Blob, Error, FileId};

/// One committed state, as it is stored.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    /// Above the number of every file that any commit has listed, so that no reader mistakes a new file for an old.
    pub(crate) next_file: u64,
    pub(crate) files: BTreeMap<FileId, Seal>,
    pub(crate) payload: serde_json::Value,
}

impl Manifest {
    /// Also returns the length of the manifest's own file.
    pub(crate) fn read(dir: &Path) -> Result<(Self, u64), Error> {
        let blob = Blob::open(dir.join(MANIFEST), MANIFEST_NUMBER, None)?;
        blob.verify()?;
        let manifest = serde_json::from_slice(blob.as_ref())
            .map_err(|error| Error::damaged(blob.path(), format!("the manifest is malformed ({error})")))?;
        Ok((manifest, blob.seal().length))
    }
}
