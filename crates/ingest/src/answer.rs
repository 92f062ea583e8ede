//! Hits as JSON, for the command and the server. Unstable: for flyset's own crates.

use flyset::{Found, Hit, Index, Match, Metric, Pair, Stretch, Value};
use flyset_formats::Medium;
use serde::{Serialize, Serializer};

use crate::{Contents, Error, Nearness, medium::best_line};

/// What is said of each hit.
#[derive(Clone, Copy)]
pub struct HitFormat<'a> {
    /// The state that found it.
    pub index: &'a Index,
    /// That of the search.
    pub metric: Metric,
    /// The attributes to give.
    pub shown: &'a [String],
    /// Whether to give its matches.
    pub has_matches: bool,
    /// Whether distances have all the digits of a float64.
    pub is_in_full: bool,
}

/// A set that a search found.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = Hit))]
pub struct HitEntry {
    id: String,
    #[serde(flatten)]
    nearness: Nearness,
    /// For sub-frechet: the positions at which the stretch that matched starts and ends.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "openapi", schema(value_type = Option<Vec<f64>>))]
    stretch: Option<[f64; 2]>,
    /// For a document: the line of its best passage.
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<i64>,
    /// Those that were asked for. One that differs within the set is a list.
    #[serde(skip_serializing_if = "NamedValues::is_empty")]
    #[cfg_attr(feature = "openapi", schema(value_type = Option<Object>))]
    attributes: NamedValues,
    /// The row that matched each vector of the query.
    #[serde(skip_serializing_if = "Option::is_none")]
    matches: Option<Vec<MatchEntry>>,
    /// With an explanation: the nearest partner of each vector of the query.
    #[serde(skip_serializing_if = "Option::is_none")]
    partners: Option<Vec<Link>>,
    /// With an explanation: the pair that sets the distance, if one does.
    #[serde(skip_serializing_if = "Option::is_none")]
    decisive: Option<Link>,
}

/// The row of a hit that is nearest to one vector of the query.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = Match))]
pub struct MatchEntry {
    query: usize,
    position: usize,
    #[serde(flatten)]
    nearness: Nearness,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    query_text: Option<String>,
    #[cfg_attr(feature = "openapi", schema(value_type = Object))]
    attributes: NamedValues,
}

/// A vector of the query and one of the set, by their positions.
#[derive(Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
struct Link {
    query: usize,
    set: usize,
    #[serde(flatten)]
    nearness: Nearness,
    #[serde(skip_serializing_if = "Option::is_none")]
    query_text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    set_text: Option<String>,
}

/// Attributes by name, each with one value or one for each vector. In JSON it is an object, in which the latter is a list.
pub struct NamedValues(pub Vec<(String, Vec<Value>)>);

impl NamedValues {
    /// Those of the set `id` that have these `names`.
    pub fn of(index: &Index, id: &str, names: &[String]) -> Result<Self, Error> {
        let named = names.iter().map(|name| Ok((name.clone(), index.attribute(id, name)?)));
        named.collect::<Result<_, Error>>().map(Self)
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Serialize for NamedValues {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        #[serde(untagged)]
        enum OneOrList<'a> {
            One(&'a Value),
            List(&'a [Value]),
        }
        serializer.collect_map(self.0.iter().map(|(name, values)| match &values[..] {
            [value] => (name, OneOrList::One(value)),
            list => (name, OneOrList::List(list)),
        }))
    }
}

impl HitFormat<'_> {
    /// Whether it says at which line of a document each hit is, for which the hits need their matches.
    pub fn has_lines(&self) -> bool {
        Contents::of(self.index).medium == Some(Medium::Documents)
    }

    /// That line.
    pub fn line(&self, hit: &Hit) -> Result<Option<i64>, Error> {
        Ok(if self.has_lines() { best_line(self.index, &self.index.matches(hit)?) } else { None })
    }

    /// The ends of a stretch, to the digits that a position on an edge is good for.
    pub fn ends(&self, stretch: Stretch) -> [f64; 2] {
        [stretch.start, stretch.end]
            .map(|position| if self.is_in_full { position } else { (position * 1e6).round() / 1e6 })
    }

    /// `query_texts` are those of the query, if it has any.
    pub fn entries(&self, found: &Found, query_texts: &[String]) -> Result<Vec<HitEntry>, Error> {
        found.hits.iter().map(|hit| self.entry(hit, found.explanation.is_some(), query_texts)).collect()
    }

    /// Those of one hit.
    pub fn matches(&self, hit: &Hit, query_texts: &[String]) -> Result<Vec<MatchEntry>, Error> {
        let entry = |Match { query, position, distance, text, attributes, .. }| {
            let named =
                self.index.attributes().iter().zip(attributes).map(|(it, value)| (it.name.clone(), vec![value]));
            let query_text = query_texts.get(query).filter(|text| !text.is_empty()).cloned();
            let (nearness, attributes) = (self.nearness(distance), NamedValues(named.collect()));
            MatchEntry { query, position, nearness, text, query_text, attributes }
        };
        Ok(self.index.matches(hit)?.into_iter().map(entry).collect())
    }

    fn entry(&self, hit: &Hit, is_explained: bool, query_texts: &[String]) -> Result<HitEntry, Error> {
        let matching = hit.matching.as_ref().filter(|_| is_explained);
        let own_texts = if matching.is_some() { self.index.texts(&hit.id)? } else { Vec::new() };
        let link = |pair: &Pair| Link {
            query: pair.query,
            set: pair.set,
            nearness: self.nearness(pair.distance),
            query_text: query_texts.get(pair.query).cloned(),
            set_text: own_texts.get(pair.set).cloned(),
        };
        Ok(HitEntry {
            id: hit.id.clone(),
            nearness: self.nearness(hit.distance),
            stretch: hit.stretch.map(|stretch| self.ends(stretch)),
            line: self.line(hit)?,
            attributes: NamedValues::of(self.index, &hit.id, self.shown)?,
            matches: self.has_matches.then(|| self.matches(hit, query_texts)).transpose()?,
            partners: matching.map(|matching| matching.partners.iter().map(link).collect()),
            decisive: matching.and_then(|matching| matching.decisive.as_ref().map(link)),
        })
    }

    fn nearness(&self, distance: f64) -> Nearness {
        if self.is_in_full { Nearness::in_full(self.metric, distance) } else { Nearness::new(self.metric, distance) }
    }
}
