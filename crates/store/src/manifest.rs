use std::collections::BTreeMap;
use std::io::{Read, Seek};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::frame::{self, MANIFEST_NUMBER, Seal};
use crate::name::MANIFEST;
use crate::{Error, FileId};

/// One committed state, as it is stored.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    /// Above the number of every file that any commit has listed, so that no reader mistakes a new file for an old.
    pub(crate) next_file: u64,
    pub(crate) files: BTreeMap<FileId, Seal>,
    pub(crate) payload: serde_json::Value,
}

impl Manifest {
    /// Also returns the length of the manifest's own file. It is not mapped, since Windows could then not replace it.
    pub(crate) fn read(dir: &Path) -> Result<(Self, u64), Error> {
        let path = dir.join(MANIFEST);
        let (mut file, seal) = frame::open(&path, MANIFEST_NUMBER, None)?;
        let mut bytes = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut bytes)).map_err(Error::io("read", &path))?;
        let manifest = serde_json::from_slice(frame::verified_body(&bytes, seal, &path)?)
            .map_err(|error| Error::damaged(&path, format!("the manifest is malformed ({error})")))?;
        Ok((manifest, seal.length))
    }
}
