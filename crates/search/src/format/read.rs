use flyset_store::Snapshot;
use serde::Deserialize;

use super::{
    manifest::{FORMAT_VERSION, Manifest},
    v1,
};
use crate::Error;

#[derive(Deserialize)]
struct Version {
    format_version: u32,
}

/// The manifest of any released format, in today's terms. It writes nothing.
pub(crate) fn read_manifest(snapshot: &Snapshot) -> Result<Manifest, Error> {
    let manifest: Manifest = match snapshot.payload::<Version>()?.format_version {
        ..=1 => snapshot.payload::<v1::Manifest>()?.into(),
        // Format 2 has the same keys, but for those that have defaults.
        2..=FORMAT_VERSION => snapshot.payload()?,
        found => {
            let path = snapshot.dir().into();
            return Err(flyset_store::Error::NewerVersion { path, found, supported: FORMAT_VERSION }.into());
        }
    };
    if let Some(feature) = manifest.requires.first() {
        return Err(Error::NewerFeature { dir: snapshot.dir().into(), feature: feature.clone() });
    }
    if manifest.format_version == FORMAT_VERSION && snapshot.log_path().is_none() {
        return Err(Error::damaged(snapshot.dir(), "its manifest names no log"));
    }
    Ok(manifest)
}
