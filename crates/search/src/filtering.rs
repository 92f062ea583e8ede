//! Making filters from ids and from conditions, and working out what they admit in one state of an index.

use std::sync::{Arc, OnceLock};

use crate::{
    Condition, Error, Filter, Index, Search,
    content::{RowSet, Selection},
    query::{IdList, Mask, Masks, Rule, Verdicts},
    segment::Segment,
};

impl Index {
    /// A filter that admits these sets and no others.
    pub fn only(&self, ids: impl IntoIterator<Item = impl AsRef<str>>) -> Filter {
        let (list, listed, unknown) = self.look_up(ids);
        Filter::new(self.identity.clone(), Rule::Only(list), self.verdicts(listed.into_iter().map(Mask::from)), unknown)
    }

    /// A filter that admits all sets but these.
    pub fn except(&self, ids: impl IntoIterator<Item = impl AsRef<str>>) -> Filter {
        let (list, listed, unknown) = self.look_up(ids);
        let others = self.segments.iter().zip(listed).map(|(segment, listed)| others(segment, &listed).into());
        Filter::new(self.identity.clone(), Rule::Except(list), self.verdicts(others), unknown)
    }

    /// A filter that admits each set for which `condition` is true of at least one vector.
    ///
    /// Beside the attributes, a condition sees `id`, `size` and `text`. If an attribute has such a name, write `_id`.
    pub fn matching(&self, condition: &Condition) -> Result<Filter, Error> {
        self.by_condition(condition, Rule::Matching)
    }

    /// The same, and a search measures each set by only those vectors.
    pub fn matching_rows(&self, condition: &Condition) -> Result<Filter, Error> {
        self.by_condition(condition, Rule::MatchingRows)
    }

    fn by_condition(&self, condition: &Condition, rule: fn(Arc<Condition>) -> Rule) -> Result<Filter, Error> {
        // It must fit the attributes even if there is no set to try it on.
        Selection::new(condition, self.attributes())?;
        let rule = rule(Arc::new(condition.clone()));
        let passing = self.segments.iter().map(|segment| self.passing(segment, &rule));
        let verdicts = self.verdicts(passing.collect::<Result<Vec<_>, _>>()?.into_iter());
        Ok(Filter::new(self.identity.clone(), rule, verdicts, 0))
    }

    /// What the filter of `params`, if there is one, admits here.
    pub(crate) fn masks(&self, params: &Search<'_>) -> Result<Option<Masks>, Error> {
        params.filter.map(|filter| self.masks_of(filter)).transpose()
    }

    pub(crate) fn masks_of(&self, filter: &Filter) -> Result<Masks, Error> {
        filter.require_owner(&self.identity)?;
        let known = filter.known();
        if known.state == self.serial {
            return Ok(known.admitted.clone());
        }
        let mut passing = Vec::new();
        for segment in &self.segments {
            passing.push(match known.passing.iter().find(|(serial, _)| *serial == segment.serial) {
                Some((_, rows)) => rows.clone(),
                None => self.passing_all(segment, &filter.rules)?,
            });
        }
        let verdicts = Arc::new(self.verdicts(passing.into_iter()));
        filter.remember(verdicts.clone());
        Ok(verdicts.admitted.clone())
    }

    /// The ids, their rows in each segment, and how many of them name no set.
    fn look_up(&self, ids: impl IntoIterator<Item = impl AsRef<str>>) -> (Arc<IdList>, Vec<RowSet>, usize) {
        let ids: Vec<Box<str>> = ids.into_iter().map(|id| id.as_ref().into()).collect();
        let mut listed: Vec<_> = self.segments.iter().map(|segment| RowSet::none(segment.len())).collect();
        let mut unknown = 0;
        for id in &ids {
            let mut is_known = false;
            // Deleted rows count too, for an earlier state that still has them.
            for (segment, listed) in self.segments.iter().zip(&mut listed) {
                if let Some(row) = segment.content.ids.find(id) {
                    listed.insert(row);
                    is_known |= segment.is_live(row);
                }
            }
            unknown += usize::from(!is_known);
        }
        (Arc::new(IdList { ids, lookup: OnceLock::new() }), listed, unknown)
    }

    fn verdicts(&self, passing: impl Iterator<Item = Mask>) -> Verdicts {
        let mut verdicts = Verdicts { state: self.serial, passing: Vec::new(), admitted: Masks(Vec::new()) };
        for (segment, mask) in self.segments.iter().zip(passing) {
            verdicts.admitted.0.push(segment.live().into_iter().fold(mask.clone(), Mask::among));
            verdicts.passing.push((segment.serial, mask));
        }
        verdicts
    }

    fn passing_all(&self, segment: &Segment, rules: &[Rule]) -> Result<Mask, Error> {
        let all = Mask::from(RowSet::all(segment.len()));
        rules.iter().try_fold(all, |mask, rule| Ok(mask.and(&self.passing(segment, rule)?)))
    }

    fn passing(&self, segment: &Segment, rule: &Rule) -> Result<Mask, Error> {
        let selection = |condition| Selection::new(condition, self.attributes());
        Ok(match rule {
            Rule::Only(list) => listed(segment, list).into(),
            Rule::Except(list) => others(segment, &listed(segment, list)).into(),
            Rule::Matching(condition) => selection(condition)?.sets(&segment.content)?.into(),
            Rule::MatchingRows(condition) => selection(condition)?.vectors(&segment.content)?.into(),
        })
    }
}

/// The rows whose ids are in `list`. It goes through the shorter of the two.
fn listed(segment: &Segment, list: &IdList) -> RowSet {
    let ids = &segment.content.ids;
    let mut rows = RowSet::none(segment.len());
    if list.ids.len() <= segment.len() {
        list.ids.iter().filter_map(|id| ids.find(id)).for_each(|row| rows.insert(row));
    } else {
        let lookup = list.lookup.get_or_init(|| list.ids.iter().map(|id| id.as_bytes().into()).collect());
        (0..segment.len() as u32).filter(|&row| lookup.contains(ids.get(row))).for_each(|row| rows.insert(row));
    }
    rows
}

fn others(segment: &Segment, listed: &RowSet) -> RowSet {
    let mut rows = RowSet::all(segment.len());
    listed.rows().into_iter().for_each(|row| _ = rows.remove(row));
    rows
}
