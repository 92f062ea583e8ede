use crate::{
    Decider, Entries, Error, Kernel, MAX_POINT_DIMENSION, Monotone, Pair, SetMetric, Space, Stretch, VecSet,
    points::{Partners, find_partners},
    summary::WITHOUT_TOTAL,
};

/// Why a set is as near to a query as it is. Of equally good vectors it names the first.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Matching {
    /// Each vector of the query, in order, with its nearest in the set.
    pub partners: Vec<Pair>,
    /// The pair whose distance is the metric's value, if it declares one: Hausdorff, directed Hausdorff, `min`, `max`
    /// and the two Fréchet distances do.
    pub decisive: Option<Pair>,
    /// Where that pair lies in the query and in the set. On edges a position may be between two vectors, as 2.5 is
    /// halfway along the edge that leaves vector 2. Every [`Pair`] names the vector that such an edge leaves.
    pub decisive_positions: Option<[f64; 2]>,
    /// For [`Metric::SubFrechet`](crate::Metric::SubFrechet), the stretch of the set that matched.
    pub stretch: Option<Stretch>,
}

impl Kernel {
    /// Pairs the vectors of `query` with those of `set`.
    pub fn matching<M: SetMetric + ?Sized>(
        &mut self,
        metric: &M,
        query: VecSet<'_>,
        set: VecSet<'_>,
    ) -> Result<Matching, Error> {
        if let Some(mut curve) = self.curve_query(metric, query, set)? {
            let points = set.to_f64();
            let distance = curve.distance_or_above(&points, set.parts(), f64::INFINITY);
            return Ok(curve.matching(&points, set.parts(), distance));
        }
        self.check(query, set)?;
        let entries = metric.as_monotone().map_or(Entries::Distances, Monotone::entries);
        let decider = metric.as_monotone().and_then(|metric| metric.properties().decided_by);
        let Partners { forward, backward, widest } = match entries {
            Entries::Distances if query.dim() <= MAX_POINT_DIMENSION => {
                find_partners(self.space, &query.to_f64(), &set.to_f64(), query.dim(), decider)
            }
            _ if self.space != Space::Flat => return Err(Error::DotsOnGlobe),
            _ => self.partners_by_rows(entries, query, set),
        };
        let decisive = match decider {
            Some(Decider::FarthestOfEither) => forward.iter().copied().chain(backward).reduce(farther),
            Some(Decider::FarthestOfQuery) => forward.iter().copied().reduce(farther),
            Some(Decider::LeastEntry) => forward.iter().copied().reduce(nearer),
            Some(Decider::GreatestEntry) => widest,
            None => None,
        };
        let decisive_positions = decisive.map(|pair| [pair.query as f64, pair.set as f64]);
        Ok(Matching { partners: forward, decisive, decisive_positions, stretch: None })
    }

    /// Measures one vector of the query at a time against the whole set.
    fn partners_by_rows(&mut self, entries: Entries, query: VecSet<'_>, set: VecSet<'_>) -> Partners {
        let unseen = |query, set| Pair { query, set, distance: f64::INFINITY };
        let mut forward = Vec::with_capacity(query.len());
        let mut backward: Vec<Pair> = (0..set.len()).map(|column| unseen(0, column)).collect();
        let mut widest = Pair { query: 0, set: 0, distance: f64::NEG_INFINITY };
        for (row, vector) in query.iter().enumerate() {
            let Ok(alone) = VecSet::from_finite(vector, query.dim()) else { continue };
            self.summary.reset(1, set.len(), WITHOUT_TOTAL);
            self.summarize(entries, alone, set);
            let mut partner = unseen(row, 0);
            for (column, &distance) in self.summary.backward.iter().enumerate() {
                let pair = Pair { query: row, set: column, distance };
                partner = nearer(partner, pair);
                backward[column] = nearer(backward[column], pair);
                widest = farther(widest, pair);
            }
            forward.push(partner);
        }
        Partners { forward, backward, widest: Some(widest) }
    }
}

fn nearer(first: Pair, second: Pair) -> Pair {
    if second.distance < first.distance { second } else { first }
}

fn farther(first: Pair, second: Pair) -> Pair {
    if second.distance > first.distance { second } else { first }
}
