//! The connected groups of near pairs, by union-find.

use std::{
    collections::{BTreeMap, HashMap},
    ops::ControlFlow,
};

use crate::{Error, Pairs, Progress, Stage, index::Place, progress::Reporter};

/// Once a set has so many neighbours, listing the pairs among those would take longer than all else.
const CROWD: usize = 256;

impl Pairs<'_> {
    /// The ids of each group of two or more sets that the remaining pairs connect, directly or through others. Groups
    /// and their members are in the order in which the sets were added.
    pub fn groups(self) -> Result<Vec<Vec<String>>, Error> {
        self.groups_with(|_| ControlFlow::Continue(()))
    }

    /// As [`groups`](Self::groups), and calls `on_progress` now and then, which may break to cancel the work.
    pub fn groups_with(
        mut self,
        mut on_progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Vec<Vec<String>>, Error> {
        let mut reporter = Reporter(&mut on_progress);
        let mut forest = Forest::default();
        while let Some(pairs) = self.next() {
            let mut neighbours = BTreeMap::<Place, Vec<Place>>::new();
            for pair in pairs? {
                let (a, b) = (self.index.require(&pair.a)?, self.index.require(&pair.b)?);
                forest.join(a, b);
                neighbours.entry(a).or_default().push(b);
                neighbours.entry(b).or_default().push(a);
            }
            let mut spread_roots = Vec::new();
            for (hub, crowd) in neighbours.iter().filter(|(_, neighbours)| neighbours.len() >= CROWD) {
                let is_new = spread_roots.iter().all(|&root| forest.root(root) != forest.root(*hub));
                if self.is_range && is_new {
                    spread_roots.push(*hub);
                    let (done, total) = (self.done(), self.total());
                    self.spread_from(crowd, |reached| {
                        reached.iter().for_each(|&place| forest.join(*hub, place));
                        reporter.report(Stage::Pairing, done, total)
                    })?;
                }
            }
            reporter.report(Stage::Pairing, self.done(), self.total())?;
        }
        let ids = |group: Vec<Place>| group.into_iter().map(|place| self.index.id(place).into_owned()).collect();
        Ok(forest.into_groups().map(ids).collect())
    }
}

/// The root of each tree is its first set.
#[derive(Default)]
struct Forest {
    /// Of every set that is in a pair and is no root.
    parents: HashMap<Place, Place>,
}

impl Forest {
    fn join(&mut self, a: Place, b: Place) {
        let roots = [self.root(a), self.root(b)];
        if roots[0] != roots[1] {
            self.parents.insert(roots[0].max(roots[1]), roots[0].min(roots[1]));
        }
    }

    /// On its way it halves the path, which keeps later ones short.
    fn root(&mut self, mut place: Place) -> Place {
        while let Some(&parent) = self.parents.get(&place) {
            let grandparent = self.parents.get(&parent).copied().unwrap_or(parent);
            self.parents.insert(place, grandparent);
            place = grandparent;
        }
        place
    }

    fn into_groups(mut self) -> impl Iterator<Item = Vec<Place>> {
        let mut members: Vec<Place> = self.parents.keys().copied().collect();
        members.sort_unstable();
        let mut groups = BTreeMap::new();
        for member in members {
            let root = self.root(member);
            groups.entry(root).or_insert_with(|| vec![root]).push(member);
        }
        groups.into_values()
    }
}
