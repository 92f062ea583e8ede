//! Groups that do not chain: every member is within the range of one representative.
//!
//! The set with the most free neighbours takes them all, then the next, and so on, which is the greedy cover. That needs
//! every pair. Where they are too many, as among copies, each free set in turn takes those that it finds.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, HashMap},
    ops::ControlFlow,
};

use crate::{Error, Pairs, Progress, Stage, batch::LARGEST_GROUP, index::Place, progress::Reporter};

/// The pairs are kept while they are at most this many for each set, or so few that any machine holds them.
const PAIRS_PER_SET: usize = 64;
const FEW_PAIRS: usize = 1 << 20;

impl Pairs<'_> {
    /// Puts every set into one cluster, alone if need be. The first id of each is its representative, from which a search
    /// within the same distance finds all the others. Larger clusters come first, and every run gives the same.
    ///
    /// It needs [`Search::within`](crate::Search::within), a k of `usize::MAX`, and that no pair has been taken yet.
    pub fn clusters(self) -> Result<Vec<Vec<String>>, Error> {
        self.clusters_with(|_| ControlFlow::Continue(()))
    }

    /// As [`clusters`](Self::clusters), and calls `on_progress` now and then, which may break to cancel the work.
    pub fn clusters_with(
        mut self,
        mut on_progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Vec<Vec<String>>, Error> {
        if !self.is_range || self.done() > 0 {
            return Err(Error::parameter(
                "the search for clusters",
                "another",
                "for all pairs within a distance, with no k",
            ));
        }
        let mut reporter = Reporter(&mut on_progress);
        let mut places = self.queries.clone();
        places.sort_unstable();
        let mut clusters = match self.neighbours(&places, &mut reporter)? {
            Some(neighbours) => {
                let places_of = |cluster: Vec<u32>| cluster.into_iter().map(|at| places[at as usize]).collect();
                greedy_cover(&neighbours).into_iter().map(places_of).collect()
            }
            None => self.cover_in_turn(&places, &mut reporter)?,
        };
        clusters.iter_mut().for_each(|cluster| cluster[1..].sort_unstable());
        clusters.sort_unstable_by_key(|cluster| (Reverse(cluster.len()), cluster[0]));
        let ids = |cluster: Vec<Place>| cluster.into_iter().map(|place| self.index.id(place).into_owned()).collect();
        Ok(clusters.into_iter().map(ids).collect())
    }

    /// Those that each of `places` finds, by their positions there. Gives `None` if they are too many.
    fn neighbours(&mut self, places: &[Place], reporter: &mut Reporter<'_>) -> Result<Option<Vec<Vec<u32>>>, Error> {
        let index = self.index;
        let positions: HashMap<_, u32> = places.iter().map(|&place| index.id(place)).zip(0..).collect();
        let mut neighbours = vec![Vec::new(); places.len()];
        let mut room = FEW_PAIRS.max(PAIRS_PER_SET * places.len());
        while let Some(pairs) = self.next().transpose()? {
            let Some(left) = room.checked_sub(pairs.len()) else { return Ok(None) };
            room = left;
            for pair in pairs {
                let [a, b] = [pair.a, pair.b].map(|id| positions[id.as_str()]);
                neighbours[a as usize].push(b);
                if self.is_symmetric() {
                    neighbours[b as usize].push(a);
                }
            }
            reporter.report(Stage::Pairing, self.done(), self.total())?;
        }
        Ok(Some(neighbours))
    }

    fn cover_in_turn(&self, places: &[Place], reporter: &mut Reporter<'_>) -> Result<Vec<Vec<Place>>, Error> {
        let mut free = self.admitted.clone();
        let mut clusters = Vec::new();
        let mut rest = places.iter().copied();
        loop {
            let is_free = |&(segment, row): &Place| free.of(segment).contains(row);
            let group: Vec<Place> = rest.by_ref().filter(is_free).take(LARGEST_GROUP).collect();
            if group.is_empty() {
                return Ok(clusters);
            }
            for (&place, found) in group.iter().zip(self.reach(&group, &free)?) {
                if free.take(place) {
                    let mut cluster = vec![place];
                    for hit in found.hits {
                        cluster.extend(Some(self.index.require(&hit.id)?).filter(|&member| free.take(member)));
                    }
                    clusters.push(cluster);
                }
            }
            reporter.report(Stage::Pairing, places.len() - free.len(), places.len())?;
        }
    }
}

/// Counts only fall, so one that is still right when it comes to the top of the heap is the greatest.
fn greedy_cover(neighbours: &[Vec<u32>]) -> Vec<Vec<u32>> {
    let mut is_free = vec![true; neighbours.len()];
    let mut heap: BinaryHeap<_> = neighbours.iter().zip(0_u32..).map(|(own, set)| (own.len(), Reverse(set))).collect();
    let mut clusters = Vec::new();
    while let Some((count, Reverse(set))) = heap.pop() {
        if !is_free[set as usize] {
            continue;
        }
        let members: Vec<u32> = neighbours[set as usize].iter().copied().filter(|&it| is_free[it as usize]).collect();
        if members.len() < count {
            heap.push((members.len(), Reverse(set)));
            continue;
        }
        let cluster = [vec![set], members].concat();
        cluster.iter().for_each(|&member| is_free[member as usize] = false);
        clusters.push(cluster);
    }
    clusters
}
