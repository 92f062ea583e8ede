//! Making filters from ids and from conditions.

use crate::{Condition, Error, Filter, Index, content::RowSet, segment::Segment};

impl Index {
    /// A filter that admits these sets and no others.
    pub fn only(&self, ids: impl IntoIterator<Item = impl AsRef<str>>) -> Filter {
        let masks = self.segments.iter().map(|segment| RowSet::none(segment.len())).collect();
        self.filter(masks, ids, RowSet::insert)
    }

    /// A filter that admits all sets but these.
    pub fn except(&self, ids: impl IntoIterator<Item = impl AsRef<str>>) -> Filter {
        let masks = self.segments.iter().map(Segment::live_rows).collect();
        self.filter(masks, ids, |mask, row| _ = mask.remove(row))
    }

    /// A filter that admits each set for which `condition` is true of at least one vector.
    pub fn matching(&self, condition: &Condition) -> Result<Filter, Error> {
        let selector = condition.bind(self.attributes())?;
        let mut masks = Vec::new();
        for Segment { content, live, .. } in &self.segments {
            let mut mask = content.attributes.select(&selector, self.attributes(), &content.sets)?;
            live.iter().for_each(|live| mask.intersect(live));
            masks.push(mask);
        }
        Ok(Filter::new(self.identity.clone(), masks, 0))
    }

    /// Applies `change` to the row of each id, in the mask of its segment.
    fn filter(
        &self,
        mut masks: Vec<RowSet>,
        ids: impl IntoIterator<Item = impl AsRef<str>>,
        change: impl Fn(&mut RowSet, u32),
    ) -> Filter {
        let mut unknown = 0;
        for id in ids {
            match self.locate(id.as_ref()) {
                Some((segment, row)) => change(&mut masks[segment], row),
                None => unknown += 1,
            }
        }
        Filter::new(self.identity.clone(), masks, unknown)
    }
}
