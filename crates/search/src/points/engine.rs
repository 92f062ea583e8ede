//! The structures of one segment, open.

use flyset_points::{Landmarks, SetTree};
use flyset_store::{Array, Snapshot};

use super::{ends::EndsCache, leaf_cache::LeafCache, runs::Extents};
use crate::{
    Error,
    content::{Sets, open_table},
    format::PointsFiles,
};

pub(crate) struct PointsEngine {
    pub(super) landmarks: Landmarks,
    pub(super) ends: EndsCache,
    pub(super) runs: LeafCache<Extents>,
    nodes: Array<f64>,
    codes: Array<u8>,
    rows: Array<u32>,
}

impl PointsEngine {
    pub fn open(snapshot: &Snapshot, files: &PointsFiles, sets: &Sets) -> Result<Self, Error> {
        let values: Array<f64> = snapshot.blob(&files.landmarks)?.cast()?;
        let landmarks = Landmarks::from_values(sets.space().euclidean_dim(sets.dim()), &values);
        let this = Self {
            landmarks: landmarks.map_err(|error| Error::damaged(values.path(), error))?,
            ends: EndsCache::default(),
            runs: LeafCache::default(),
            nodes: snapshot.blob(&files.nodes)?.cast()?,
            codes: snapshot.blob(&files.codes)?.cast()?,
            rows: open_table(snapshot, &files.rows, sets.len(), 1)?,
        };
        this.tree()?;
        Ok(this)
    }

    pub fn rows_in_tree_order(&self) -> &[u32] {
        &self.rows
    }

    pub(super) fn tree(&self) -> Result<SetTree<'_>, Error> {
        let tree = SetTree::new(self.landmarks.len(), &self.nodes, &self.codes, &self.rows);
        tree.map_err(|error| Error::damaged(self.nodes.path(), error))
    }
}
