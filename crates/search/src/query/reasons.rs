//! Why each hit matched: its stretch, and the pairs of its vectors with the query's.

use flyset_hausdorff::{Coupling, CurveQuery, Kernel, Space};

use super::{measurer::Query, top_k::Hit};
use crate::{
    Error, Monotone, VecSet,
    content::{Content, Picked, VectorMask},
};

pub(crate) struct Reasons<'a> {
    query: Query<'a>,
    kernel: Kernel,
    curve: Option<CurveQuery<'a>>,
    picked: Picked,
    buffer: Vec<f32>,
}

impl<'a> Reasons<'a> {
    /// Gives `None` if a hit needs none.
    pub fn new(query: Query<'a>, space: Space) -> Result<Option<Self>, Error> {
        let has_stretches = query.metric.declared().and_then(Monotone::coupling) == Some(Coupling::SubFrechet);
        if !has_stretches && !query.params.wants_matching() {
            return Ok(None);
        }
        let curve = CurveQuery::new(query.backend, query.metric, space, query.set, query.params.edges)?;
        let kernel = Kernel::new(query.backend).in_space(space);
        Ok(Some(Self { query, kernel, curve, picked: Picked::default(), buffer: Vec::new() }))
    }

    /// `hit` is the set in `row`, and `accepted` the query as its segment measures it.
    pub fn add(
        &mut self,
        accepted: VecSet<'_>,
        content: &Content,
        row: u32,
        mask: Option<&VectorMask>,
        hit: &mut Hit,
    ) -> Result<(), Error> {
        let set = self.picked.masked(&content.sets, row, mask, &mut self.buffer)?;
        match &mut self.curve {
            None => hit.matching = Some(self.kernel.matching(self.query.metric, accepted, set)?),
            Some(curve) if self.query.params.wants_matching() => {
                let matching = curve.matching(&set.to_f64(), &content.masked_parts(row, mask)?, hit.distance);
                hit.stretch = matching.stretch;
                hit.matching = Some(matching);
            }
            Some(curve) => hit.stretch = curve.stretch(&set.to_f64(), &content.masked_parts(row, mask)?, hit.distance),
        }
        if let Some(mask) = mask {
            place_in_whole_set(hit, &mask.positions(row, true).collect::<Vec<_>>());
        }
        Ok(())
    }
}

/// The hit was measured by only its vectors at these `positions`.
fn place_in_whole_set(hit: &mut Hit, positions: &[usize]) {
    let place = |position: &mut f64| *position = positions[*position as usize] as f64 + position.fract();
    for stretch in hit.stretch.iter_mut().chain(hit.matching.iter_mut().flat_map(|matching| &mut matching.stretch)) {
        place(&mut stretch.start);
        place(&mut stretch.end);
    }
    if let Some(matching) = &mut hit.matching {
        matching.partners.iter_mut().chain(&mut matching.decisive).for_each(|pair| pair.set = positions[pair.set]);
        matching.decisive_positions.iter_mut().for_each(|[_, of_set]| place(of_set));
    }
}
