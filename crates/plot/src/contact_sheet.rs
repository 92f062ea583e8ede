//! The pictures of queries, each above those of its hits.

use base64::{Engine, prelude::BASE64_STANDARD};
use flyset::{Found, Hit, Index, Metric};

use crate::{
    Error, MAX_HITS, MAX_QUERIES, Picture,
    style::{FAINT_INK, INK, PAPER, QUERY, RULE},
    text,
};

/// The side of a picture on the page. It has twice the pixels, for sharp screens.
const SIDE: f64 = 120.0;
const PIXELS: usize = 240;
const COLUMNS: usize = 6;
const GAP: f64 = 8.0;
const MARGIN: f64 = 16.0;
const WIDTH: f64 = 2.0 * MARGIN + COLUMNS as f64 * (SIDE + GAP) - GAP;
const CAPTION_HEIGHT: f64 = 24.0;
/// Where a caption's id starts, and the room at its end for the distance.
const ID_LEFT: f64 = MARGIN + 48.0;
const NOTE_WIDTH: f64 = 220.0;

/// Gives a JPEG of the picture that a row's text names, with no side longer than the number, if it can be had.
pub type Thumbnail<'a> = &'a dyn Fn(&str, usize) -> Option<Vec<u8>>;

/// A page with a row of pictures for each query, and for each of its hits. Those that matched come first, and are framed.
pub struct ContactSheet<'a> {
    index: &'a Index,
    metric: Metric,
    thumbnail: Thumbnail<'a>,
    elements: Vec<String>,
    bottom: f64,
    queries: usize,
    most_hits: usize,
    missing: usize,
}

impl<'a> ContactSheet<'a> {
    /// For an index of pictures.
    pub fn new(index: &'a Index, metric: Metric, thumbnail: Thumbnail<'a>) -> Self {
        Self { index, metric, thumbnail, elements: Vec::new(), bottom: 0.0, queries: 0, most_hits: 0, missing: 0 }
    }

    /// Adds a query that has these `pictures`, and what it found with its matches.
    pub fn add(&mut self, name: &str, pictures: &[String], found: &Found) -> Result<(), Error> {
        self.queries += 1;
        if self.queries > MAX_QUERIES {
            return Ok(());
        }
        self.most_hits = self.most_hits.max(found.hits.len());
        self.bottom += GAP;
        self.row("query", name, String::new(), pictures, 0);
        for (rank, hit) in (1..=MAX_HITS).zip(&found.hits) {
            let (pictures, matched) = self.pictures_of(hit)?;
            let (word, value) =
                if self.metric.is_score() { ("score", -hit.distance) } else { ("distance", hit.distance) };
            self.row(&rank.to_string(), &hit.id, format!("{word} {}", text::number(value)), &pictures, matched);
        }
        Ok(())
    }

    /// The page.
    pub fn finish(self) -> Picture {
        let omissions = [
            (self.queries > MAX_QUERIES).then(|| format!("only the first {MAX_QUERIES} of {} queries", self.queries)),
            (self.most_hits > MAX_HITS).then(|| format!("only the first {MAX_HITS} hits of a query")),
            (self.missing > 0)
                .then(|| format!("empty frames for pictures whose files cannot be read: {}", self.missing)),
        ];
        let size = format!(r#"width="{WIDTH}" height="{}""#, self.bottom + MARGIN);
        let font = format!(r#"font-family="Helvetica, Arial, sans-serif" font-size="12" fill="{INK}""#);
        let spaces = r#"xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink""#;
        let paper = format!(r#"<rect {size} rx="6" fill="{PAPER}"/>"#);
        let svg = format!("<svg {spaces} {size} {font}>\n{paper}\n{}\n</svg>\n", self.elements.join("\n"));
        Picture { svg, omissions: omissions.into_iter().flatten().collect() }
    }

    /// Those that matched first, and how many they are.
    fn pictures_of(&self, hit: &Hit) -> Result<(Vec<String>, usize), Error> {
        let matched: Vec<usize> = hit.matching.iter().flat_map(|it| &it.partners).map(|pair| pair.set).collect();
        let rows = self.index.texts(&hit.id)?.into_iter().enumerate();
        let (first, rest): (Vec<_>, Vec<_>) = rows.partition(|(row, _)| matched.contains(row));
        let count = first.len();
        Ok((first.into_iter().chain(rest).map(|(_, picture)| picture).collect(), count))
    }

    fn row(&mut self, lead: &str, id: &str, mut note: String, pictures: &[String], framed: usize) {
        let baseline = self.bottom + CAPTION_HEIGHT - GAP / 2.0;
        let top = self.bottom + CAPTION_HEIGHT + GAP / 4.0;
        if pictures.len() > COLUMNS {
            note += &format!(" ({COLUMNS} of {} pictures)", pictures.len());
        }
        self.elements.extend([
            format!(r#"<text class="rank" x="{MARGIN}" y="{baseline}" font-weight="bold">{lead}</text>"#),
            text::id(id, ID_LEFT, baseline, WIDTH - ID_LEFT - NOTE_WIDTH),
            format!(
                r#"<text x="{}" y="{baseline}" text-anchor="end" fill="{FAINT_INK}">{note}</text>"#,
                WIDTH - MARGIN
            ),
        ]);
        for (column, picture) in pictures.iter().take(COLUMNS).enumerate() {
            let area =
                format!(r#"x="{}" y="{top}" width="{SIDE}" height="{SIDE}""#, MARGIN + column as f64 * (SIDE + GAP));
            match (self.thumbnail)(picture, PIXELS).map(|jpeg| BASE64_STANDARD.encode(jpeg)) {
                Some(data) => {
                    self.elements.push(format!(r#"<image {area} xlink:href="data:image/jpeg;base64,{data}"/>"#))
                }
                None => self.missing += 1,
            }
            let (colour, width) = if column < framed { (QUERY.colour, 3) } else { (RULE, 1) };
            self.elements.push(format!(r#"<rect {area} fill="none" stroke="{colour}" stroke-width="{width}"/>"#));
        }
        self.bottom = top + SIDE;
    }
}
