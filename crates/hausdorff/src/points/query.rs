//! One set of points against many others.
//!
//! ```text
//! if one far point rules a set out:  look for one, among a few points from all over each set
//! if none does, and sets are many:   bound the metric by grids, and by parts of the query
//! if both sets are large:            find nearest points by k-d trees
//! if they are of middling size:      for the Hausdorff distance, leave each point once it proves not to be the farthest
//! otherwise:                         go through all pairs, and give up at a point that is too far
//! ```

use flyset_simd::Backend;

use super::{
    clouds::Clouds,
    kd_tree::squared_distance,
    loops::{AllPairs, EarlyBreak, Overall, Screen, WITH_GREATEST, WITHOUT_GREATEST},
    shortcuts::Shortcuts,
    space::Space,
    transposed::Transposed,
};
use crate::{
    Decider, Entries, Error, Monotone, Properties, Summary, VecSet,
    summary::{NEGATED_DOTS, SQUARED_DISTANCES, WITH_TOTAL, WITHOUT_TOTAL},
};

/// The greatest dimension of a [`PointQuery`]. Above it, trees prune little, and a vector fills the lanes as well as a
/// set does.
pub const MAX_POINT_DIMENSION: usize = flyset_vecset::MAX_F64_DIMENSION;

/// The tries that each direction gets at ruling a set out. Of the sets that a search measures and rejects, most fail
/// within these, and the rest would need nearly all.
const SCREEN_TRIES: usize = 4;
/// The pairs that a query goes through before it turns to shortcuts. That is about what filling their grids costs.
const PAIRS_BEFORE_SHORTCUTS: usize = 1 << 19;
/// Between two sets with fewer pairs, a shortcut costs as much as it saves.
const FEWEST_PAIRS_FOR_SHORTCUTS: usize = 256;
/// Early breaks cost about as much for each point as this many pairs do.
const PAIRS_PER_POINT_FOR_BREAKS: usize = 40;
/// They give up after one pair in this many, since theirs cost more.
const PAIRS_PER_TRIED_PAIR: usize = 4;

/// A set of points in few dimensions, ready to be measured against many others by one metric.
///
/// It works in float64, with one point to a SIMD lane. Large sets cost about n log n, unless the metric reads the mean
/// of all pairs.
#[derive(Clone)]
pub struct PointQuery<'a> {
    metric: &'a dyn Monotone,
    properties: Properties,
    entries: Entries,
    covers_forward: bool,
    covers_backward: bool,
    backend: Backend,
    space: Space,
    /// The coordinates of a point as it is given.
    given_dim: usize,
    /// The Euclidean coordinates, point by point, and laid out for the lanes.
    points: Vec<f64>,
    in_order: Transposed,
    /// Made when a limit first allows a screen.
    scattered: Option<Transposed>,
    pairs_so_far: usize,
    shortcuts: Option<Box<Shortcuts<'a>>>,
    summary: Summary,
    embedded: Vec<f64>,
}

impl<'a> PointQuery<'a> {
    /// Fails if the dimension is past [`MAX_POINT_DIMENSION`], or if the points or the metric do not suit `space`.
    pub fn new(backend: Backend, metric: &'a dyn Monotone, space: Space, query: VecSet<'_>) -> Result<Self, Error> {
        if query.dim() > MAX_POINT_DIMENSION {
            return Err(Error::NotPoints { dim: query.dim() });
        }
        space.check(query)?;
        if space != Space::Flat && metric.entries() != Entries::Distances {
            return Err(Error::DotsOnGlobe);
        }
        let points = space.embed(&query.to_f64(), &mut Vec::new()).to_vec();
        let is_of_distances = metric.entries() == Entries::Distances;
        Ok(Self {
            metric,
            properties: metric.properties(),
            entries: metric.entries(),
            covers_forward: is_of_distances && metric.covers_forward(),
            covers_backward: is_of_distances && metric.covers_backward(),
            backend,
            space,
            given_dim: query.dim(),
            in_order: Transposed::in_order(backend, &points, space.euclidean_dim(query.dim())),
            points,
            scattered: None,
            pairs_so_far: 0,
            shortcuts: None,
            summary: Summary::default(),
            embedded: Vec::new(),
        })
    }

    /// The distance to the set whose points lie end to end in `set`, if that is at most `limit`. Otherwise it may stop
    /// early, with infinity.
    pub fn distance_or_above(&mut self, set: &[f64], limit: f64) -> Result<f64, Error> {
        if set.is_empty() || !set.len().is_multiple_of(self.given_dim) {
            return Err(Error::Points { found: set.len(), dim: self.given_dim });
        }
        let mut embedded = std::mem::take(&mut self.embedded);
        let distance = self.measure(self.space.embed(set, &mut embedded), limit);
        self.embedded = embedded;
        Ok(distance.unwrap_or(f64::INFINITY))
    }

    /// Gives `None` for a set that is past the limit.
    fn measure(&mut self, set: &[f64], limit: f64) -> Option<f64> {
        let squared_reach = self.space.reach(limit).powi(2).max(f64::MIN_POSITIVE);
        let dim = self.in_order.dim;
        let set_len = set.len() / dim;
        let is_large = self.entries == Entries::Distances
            && !self.properties.reads_mean
            && Clouds::are_large(self.in_order.len, set_len, dim);
        if squared_reach < f64::INFINITY && self.has_far_point(set, squared_reach, is_large) {
            return None;
        }
        if squared_reach < f64::INFINITY && !is_large && self.is_past_by_shortcuts(set, set_len, limit) {
            return None;
        }
        if !is_large && let Some(farthest) = self.by_early_breaks(set, set_len, squared_reach) {
            return (farthest <= squared_reach).then(|| self.space.distance(farthest.sqrt()));
        }
        if is_large {
            let clouds = Clouds { query: &self.points, set, dim };
            if let Some(decider) = self.properties.decided_by {
                return Some(self.space.distance(clouds.decisive_entry(self.backend, decider).sqrt()));
            }
            clouds.summarize(self.properties, &mut self.summary);
        } else {
            self.go_through_pairs(set, set_len, squared_reach)?;
        }
        Some(self.reduce())
    }

    fn has_far_point(&mut self, set: &[f64], squared_reach: f64, is_large: bool) -> bool {
        if !self.covers_forward && !self.covers_backward {
            return false;
        }
        // The loop over all pairs gives up soon enough by itself.
        if self.properties.decided_by == Some(Decider::GreatestEntry) && !is_large {
            return false;
        }
        let backward_tries = if self.covers_backward { SCREEN_TRIES } else { 0 };
        let forward_tries = if !self.covers_forward {
            0
        } else if self.covers_backward || is_large {
            SCREEN_TRIES
        } else {
            // That loop knows no forward entry until its end, so nothing else could stop early.
            usize::MAX
        };
        let query =
            self.scattered.get_or_insert_with(|| Transposed::scattered(self.backend, &self.points, self.in_order.dim));
        query.dispatch(Screen { query, set, forward_tries, backward_tries, squared_reach })
    }

    /// The squared Hausdorff distance, or some value past the reach. Gives `None` for another metric, and where going
    /// through all pairs is quicker.
    fn by_early_breaks(&mut self, set: &[f64], set_len: usize, squared_reach: f64) -> Option<f64> {
        let decider = self.properties.decided_by.filter(|_| self.entries == Entries::Distances)?;
        let Transposed { dim, len, .. } = self.in_order;
        let pays = len * set_len > PAIRS_PER_POINT_FOR_BREAKS * (len + set_len);
        if !pays || !matches!(decider, Decider::FarthestOfEither | Decider::FarthestOfQuery) {
            return None;
        }
        let most_pairs = len * set_len / PAIRS_PER_TRIED_PAIR;
        let mut farthest = 0.0;
        let break_early = |from: &[f64], to: &Transposed, farthest: &mut f64| {
            to.dispatch(EarlyBreak { from, to, farthest, most_pairs, squared_reach }).then_some(())
        };
        if decider == Decider::FarthestOfEither {
            let query = self.scattered.get_or_insert_with(|| Transposed::scattered(self.backend, &self.points, dim));
            break_early(set, query, &mut farthest)?;
        }
        if farthest <= squared_reach {
            break_early(&self.points, &Transposed::scattered(self.backend, set, dim), &mut farthest)?;
        }
        Some(farthest)
    }

    fn is_past_by_shortcuts(&mut self, set: &[f64], set_len: usize, limit: f64) -> bool {
        let pairs = self.in_order.len * set_len;
        let has_own_exits = self.covers_forward || self.covers_backward;
        if self.entries != Entries::Distances || has_own_exits || pairs < FEWEST_PAIRS_FOR_SHORTCUTS {
            return false;
        }
        if self.pairs_so_far < PAIRS_BEFORE_SHORTCUTS {
            self.pairs_so_far += pairs;
            return false;
        }
        let prepare = || {
            let scattered = Transposed::scattered(self.backend, &self.points, self.in_order.dim);
            Box::new(Shortcuts::new(self.metric, self.space, &self.points, scattered))
        };
        self.shortcuts.get_or_insert_with(prepare).rule_out(set, limit)
    }

    /// Writes the summary, with distances squared.
    fn go_through_pairs(&mut self, set: &[f64], set_len: usize, squared_reach: f64) -> Option<()> {
        let Properties { reads_mean, reads_greatest, .. } = self.properties;
        let sums_in_lanes = reads_mean && self.space == Space::Flat;
        self.summary.reset(self.in_order.len.next_multiple_of(self.in_order.width), set_len, reads_mean);
        let overall = match self.entries {
            Entries::Distances if sums_in_lanes => {
                self.all_pairs::<SQUARED_DISTANCES, WITH_GREATEST, WITH_TOTAL>(set, squared_reach)
            }
            Entries::Distances if reads_greatest => {
                self.all_pairs::<SQUARED_DISTANCES, WITH_GREATEST, WITHOUT_TOTAL>(set, squared_reach)
            }
            Entries::Distances => {
                self.all_pairs::<SQUARED_DISTANCES, WITHOUT_GREATEST, WITHOUT_TOTAL>(set, squared_reach)
            }
            _ if reads_mean || reads_greatest => {
                self.all_pairs::<NEGATED_DOTS, WITH_GREATEST, WITH_TOTAL>(set, f64::INFINITY)
            }
            _ => self.all_pairs::<NEGATED_DOTS, WITHOUT_GREATEST, WITHOUT_TOTAL>(set, f64::INFINITY),
        }?;
        self.summary.forward.truncate(self.in_order.len);
        self.summary.greatest = overall.greatest;
        self.summary.total = if reads_mean && !sums_in_lanes { self.total_on_globe(set) } else { overall.total };
        Some(())
    }

    fn all_pairs<const DOTS: bool, const GREATEST: bool, const TOTAL: bool>(
        &mut self,
        set: &[f64],
        squared_reach: f64,
    ) -> Option<Overall> {
        let reach_if = |applies: bool| if applies { squared_reach } else { f64::INFINITY };
        self.in_order.dispatch(AllPairs::<DOTS, GREATEST, TOTAL> {
            query: &self.in_order,
            set,
            forward: &mut self.summary.forward,
            backward: &mut self.summary.backward,
            backward_reach: reach_if(self.covers_backward),
            greatest_reach: reach_if(self.properties.decided_by == Some(Decider::GreatestEntry)),
        })
    }

    /// The sum of all great-circle distances, which takes an arcsine for each pair.
    fn total_on_globe(&self, set: &[f64]) -> f64 {
        let mut total = 0.0;
        for own in self.points.as_chunks::<3>().0 {
            for other in set.as_chunks::<3>().0 {
                total += self.space.distance(squared_distance(own, other).sqrt());
            }
        }
        total
    }

    /// The metric's value, from a summary whose distances are squared.
    fn reduce(&mut self) -> f64 {
        let Self { metric, space, summary, .. } = self;
        if self.entries != Entries::Distances {
            return metric.reduce(summary);
        }
        // The pair that decides among the squares decides among the distances, so one root is enough.
        if self.properties.decided_by.is_some() {
            return space.distance(metric.reduce(summary).sqrt());
        }
        let unsquare = |entries: &mut [f64]| entries.iter_mut().for_each(|entry| *entry = space.distance(entry.sqrt()));
        unsquare(&mut summary.forward);
        if self.properties.reads_backward {
            unsquare(&mut summary.backward);
        }
        unsquare(std::slice::from_mut(&mut summary.greatest));
        metric.reduce(summary)
    }
}

impl std::fmt::Debug for PointQuery<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("PointQuery")
            .field("points", &self.in_order.len)
            .field("space", &self.space)
            .finish_non_exhaustive()
    }
}
