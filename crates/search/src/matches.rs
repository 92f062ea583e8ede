//! The rows of a hit that matched the query.

use crate::{Error, Hit, Index, Value};

/// The row of a set that is nearest to one vector of the query.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Match {
    /// The position of that vector in the query.
    pub query: usize,
    /// The position of the row in the whole set.
    pub position: usize,
    /// How far apart the two are. For MaxSim it is minus their dot product.
    pub distance: f64,
    /// The row's text, if it has one.
    pub text: Option<String>,
    /// Its value of each of [`Index::attributes`].
    pub attributes: Vec<Value>,
}

impl Index {
    /// A match for each vector of the query, for a `hit` that this state found with
    /// [`Search::matches`](crate::Search::matches). Any other hit has none.
    pub fn matches(&self, hit: &Hit) -> Result<Vec<Match>, Error> {
        let Some(matching) = &hit.matching else { return Ok(Vec::new()) };
        let (segment, row) = self.require(&hit.id)?;
        let content = &self.segments[segment].content;
        let texts = content.texts_of(row);
        let mut matches = Vec::new();
        for pair in &matching.partners {
            let mut attributes = Vec::new();
            for attribute in self.attributes() {
                let value = content.attributes.value(&attribute.name, &content.sets, row, pair.set)?;
                attributes.push(value.converted(attribute.kind).unwrap_or_default());
            }
            let text = texts.get(pair.set).filter(|text| !text.is_empty()).cloned();
            matches.push(Match { query: pair.query, position: pair.set, distance: pair.distance, text, attributes });
        }
        Ok(matches)
    }
}
