use std::collections::BTreeMap;
use std::io::{Read, Seek};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::frame::{self, MANIFEST_NUMBER, Seal};
use crate::name::MANIFEST;
use crate::{Error, FileId};

/// One committed state, as it is stored.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    /// Above the number of every file that any commit has listed, so that no reader mistakes a new file for an old.
    pub(crate) next_file: u64,
    pub(crate) files: BTreeMap<FileId, Seal>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) log: Option<FileId>,
    pub(crate) payload: serde_json::Value,
}

impl Manifest {
    /// Also returns the seal of the manifest's own file. It is not mapped, since Windows could then not replace it.
    pub(crate) fn read(dir: &Path) -> Result<(Self, Seal), Error> {
        let path = dir.join(MANIFEST);
        let (mut file, seal) = frame::open(&path, MANIFEST_NUMBER, None)?;
        let mut bytes = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut bytes)).map_err(Error::io("read", &path))?;
        let manifest = serde_json::from_slice(frame::verified_body(&bytes, seal, &path)?)
            .map_err(|error| Error::damaged(&path, format!("the manifest is malformed ({error})")))?;
        Ok((manifest, seal))
    }

    pub(crate) fn first_free_number(&self) -> u64 {
        let numbers = self.files.keys().chain(&self.log).map(FileId::number).chain([MANIFEST_NUMBER]);
        numbers.map(|number| number.saturating_add(1)).fold(self.next_file, u64::max)
    }

    /// Its data files and its log.
    pub(crate) fn listed(&self) -> Vec<FileId> {
        self.files.keys().chain(&self.log).cloned().collect()
    }
}
