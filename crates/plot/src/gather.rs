//! Collecting the answers that a picture shows.

use flyset::{
    Error as IndexError, Found, Hit, Index, Matching, Method, Metric, Monotone, Part, PartKind, Search, VecSet, VecSets,
};

use super::{
    error::Error,
    lines::Figure,
    page::{Page, Row},
    panel::Panel,
    projection::Scene,
    text,
};

/// More rows than these make a picture that nobody can take in, and a file that a browser is slow to open.
pub const MAX_QUERIES: usize = 10;
/// The same for the panels of a row.
pub const MAX_HITS: usize = 20;

/// The answers so far.
pub struct Plot<'a> {
    index: &'a Index,
    metric: Metric,
    edges: bool,
    /// Whether the index scales a query's vectors to length 1 before it measures.
    normalizes: bool,
    rows: Vec<Row>,
    /// With those that are not drawn.
    queries: usize,
    /// The most hits of a query that is drawn.
    most_hits: usize,
    has_lines: bool,
}

/// One that is finished.
pub struct Picture {
    /// The whole file.
    pub svg: String,
    /// What it leaves out, such as "only the first 20 hits of a query".
    pub omissions: Vec<String>,
}

impl<'a> Plot<'a> {
    /// For searches by `metric`, along `edges` or not. Fails if the index cannot be drawn.
    pub fn new(index: &'a Index, metric: Metric, edges: bool) -> Result<Self, Error> {
        if index.dim() != 2 {
            return Err(Error::Dimension { dir: index.dir().into(), dim: index.dim() });
        }
        let normalizes = index.info().normalize;
        Ok(Self { index, metric, edges, normalizes, rows: Vec::new(), queries: 0, most_hits: 0, has_lines: false })
    }

    /// Adds the answer to one query. Under a filter on rows, its hits must have their matchings.
    pub fn add(&mut self, name: &str, query: VecSet<'_>, found: &Found) -> Result<(), Error> {
        self.queries += 1;
        if self.rows.len() == MAX_QUERIES {
            return Ok(());
        }
        self.most_hits = self.most_hits.max(found.hits.len());
        let measured = if self.normalizes { normalized(query)? } else { query.into() };
        let mut panels = Vec::new();
        for (rank, hit) in (1..=MAX_HITS).zip(&found.hits) {
            let stored = self.index.get(&hit.id)?;
            let Scene { query: of_query, hit: of_hit, centre } =
                Scene::new(measured.set(0), stored.set(0), self.index.geo());
            let matching = self.matching(query, hit)?;
            let panel = Panel {
                rank,
                id: &hit.id,
                metric: self.metric,
                distance: hit.distance,
                query: Figure { points: of_query, parts: self.drawn_parts(query) },
                hit: Figure { points: of_hit, parts: self.drawn_parts(stored.set(0)) },
                centre,
                pair: matching.and_then(|matching| matching.decisive_positions),
                stretch: hit.stretch,
            };
            self.has_lines |= panel.query.has_lines() || panel.hit.has_lines();
            panels.push(panel.draw());
        }
        self.rows.push(Row { name: name.to_owned(), panels });
        Ok(())
    }

    /// Draws the page.
    pub fn finish(self) -> Picture {
        let omissions = self.omissions();
        let page = Page {
            rows: &self.rows,
            metric: self.metric,
            edges: self.edges,
            has_pairs: self.has_pairs(),
            has_lines: self.has_lines,
            is_map: self.index.geo().is_some(),
            omissions: &omissions,
        };
        Picture { svg: page.svg(), omissions }
    }

    /// A set without parts may be a cloud, so it is drawn as a line only if it was measured as one.
    fn drawn_parts(&self, set: VecSet<'_>) -> Vec<Part> {
        let is_line = self.edges || Metric::ORDERED.contains(&self.metric);
        if set.parts().is_empty() && !is_line { vec![Part::new(0, PartKind::Points)] } else { set.parts().to_vec() }
    }

    fn has_pairs(&self) -> bool {
        self.metric.properties().decided_by.is_some() || matches!(self.metric, Metric::Frechet | Metric::SubFrechet)
    }

    /// It comes from a search of the hit alone, so that hits which are not drawn cost nothing more.
    fn matching(&self, query: VecSet<'_>, hit: &Hit) -> Result<Option<Matching>, Error> {
        if hit.matching.is_some() || !self.has_pairs() {
            return Ok(hit.matching.clone());
        }
        let alone = self.index.only([&hit.id]);
        let params =
            Search::new(1).method(Method::Scan).metric(&self.metric).edges(self.edges).filter(&alone).matches(true);
        Ok(self.index.search(query, &params)?.hits.into_iter().find_map(|hit| hit.matching))
    }

    fn omissions(&self) -> Vec<String> {
        let mut omissions = Vec::new();
        if self.queries > MAX_QUERIES {
            omissions.push(format!("only the first {MAX_QUERIES} of {} queries", text::grouped(self.queries as u64)));
        }
        if self.most_hits > MAX_HITS {
            omissions.push(format!("only the first {MAX_HITS} hits of a query"));
        }
        omissions
    }
}

/// A zero vector stays zero, as it does in the index.
fn normalized(set: VecSet<'_>) -> Result<VecSets, IndexError> {
    let mut values = set.to_f64();
    for [x, y] in values.as_chunks_mut().0 {
        let length = x.hypot(*y);
        if length > 0.0 {
            *x /= length;
            *y /= length;
        }
    }
    Ok(VecSets::from_f64(values, set.dim(), &[set.len()])?)
}
