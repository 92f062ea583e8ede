//! One hit, with the query over it.

use flyset::{Metric, Stretch};

use super::{
    frame::Frame,
    lines::Figure,
    projection::{Place, Point},
    style::{
        self, CAPTION_HEIGHT, COLUMN_WIDTH, FAINT_INK, FOOTER_HEIGHT, HIT, INK, MONOSPACE, PANEL_HEIGHT, PANEL_WIDTH,
        PAPER, QUERY, RING_RADIUS, RULE,
    },
    text,
};

/// Between the edge of the panel and its text.
const INSET: f64 = 10.0;
/// Where the id and the distance start, after a rank of two digits.
const CAPTION_LEFT: f64 = 36.0;
const ID_BASELINE: f64 = 18.0;
const DISTANCE_BASELINE: f64 = 34.0;
const FOOTER_BASELINE: f64 = PANEL_HEIGHT - 9.0;
/// The height of the ticks that end the scale bar, and the gap before its label.
const TICK: f64 = 5.0;
const LABEL_HEIGHT: f64 = 16.0;
/// From the middle of the pair's label down to its baseline.
const LABEL_DROP: f64 = 4.0;
/// Where that label is tried, from the middle of the segment: above, below, right, left, and then at the corners.
const LABEL_SIDES: [Point; 8] =
    [[0.0, -1.0], [0.0, 1.0], [1.0, 0.0], [-1.0, 0.0], [1.0, -1.0], [-1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
/// The points of the segment that its label keeps clear of, each of which counts as a dot does.
const SEGMENT_SAMPLES: usize = 100;

pub struct Panel<'a> {
    pub rank: usize,
    pub id: &'a str,
    pub metric: Metric,
    pub distance: f64,
    pub query: Figure,
    pub hit: Figure,
    /// The place at the origin, if this is a map.
    pub centre: Option<Place>,
    /// The positions in the two whose distance is the metric's value, if it has such.
    pub pair: Option<[f64; 2]>,
    pub stretch: Option<Stretch>,
}

impl Panel<'_> {
    /// Its elements, from the origin to ([`PANEL_WIDTH`], [`PANEL_HEIGHT`]).
    pub fn draw(&self) -> String {
        let frame = Frame::around(&self.query.points, &self.hit.points, self.centre.is_some());
        let hit = frame.dots(&self.hit.points);
        let query = frame.dots(&self.query.points);
        let dots = [hit.as_slice(), query.as_slice()].concat();

        let in_pixels = |lines: Vec<Vec<Point>>| lines.iter().map(|line| frame.line(line)).collect::<Vec<_>>();
        let mut elements = vec![border()];
        elements.extend(self.stretch.map(|stretch| style::stretch(&in_pixels(self.hit.stretch(stretch)))));
        for (marks, figure, dots) in [(HIT, &self.hit, &hit), (QUERY, &self.query, &query)] {
            elements.push(marks.draw(dots));
            let lines = in_pixels(figure.lines());
            if !lines.is_empty() {
                elements.extend([marks.lines(&lines), marks.starts(&lines)]);
            }
        }
        elements.extend(self.marked_pair(&frame, &dots));
        elements.extend(self.caption());
        elements.extend(self.scale_bar(&frame));
        if dots.len() < self.hit.points.len() + self.query.points.len() {
            elements.push(remark("dots thinned", DISTANCE_BASELINE));
        }
        elements.extend(self.centre.map(|centre| remark(&text::place(centre), FOOTER_BASELINE)));
        elements.join("\n")
    }

    fn length(&self, distance: f64) -> String {
        if self.centre.is_some() { text::metres(distance) } else { text::number(distance) }
    }

    fn caption(&self) -> [String; 3] {
        let value = if self.metric.is_score() {
            format!("score {}", text::number(-self.distance))
        } else {
            format!("distance {}", self.length(self.distance))
        };
        [
            format!(r#"<text class="rank" x="{INSET}" y="{ID_BASELINE}" font-weight="bold">{}</text>"#, self.rank),
            text::id(self.id, CAPTION_LEFT, ID_BASELINE, PANEL_WIDTH - CAPTION_LEFT - INSET),
            format!(
                r#"<text class="value" x="{CAPTION_LEFT}" y="{DISTANCE_BASELINE}" fill="{FAINT_INK}">{value}</text>"#
            ),
        ]
    }

    fn scale_bar(&self, frame: &Frame) -> [String; 2] {
        let bar = frame.scale_bar();
        let path = format!("M{INSET} {}v{TICK}h{:.1}v-{TICK}", FOOTER_BASELINE - TICK, bar.pixels);
        let label_left = INSET + bar.pixels + TICK;
        let label = self.length(bar.distance);
        [
            format!(r#"<path class="scale" fill="none" stroke="{INK}" d="{path}"/>"#),
            format!(
                r#"<text class="scale-label" x="{label_left:.1}" y="{FOOTER_BASELINE}" font-size="10">{label}</text>"#
            ),
        ]
    }

    fn marked_pair(&self, frame: &Frame, dots: &[Point]) -> Option<String> {
        let [of_query, of_hit] = self.pair?;
        let from = frame.pixel(self.query.at(of_query)?);
        let to = frame.pixel(self.hit.at(of_hit)?);
        let label = self.length(self.distance);
        let width = (label.len() + 1) as f64 * COLUMN_WIDTH;
        let [x, y] = label_middle(from, to, width, dots);
        let left = x - width / 2.0;
        let top = y - LABEL_HEIGHT / 2.0;
        let baseline = y + LABEL_DROP;
        let area = format!(r#"x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{LABEL_HEIGHT}""#);
        let position = format!(r#"x="{x:.1}" y="{baseline:.1}" text-anchor="middle""#);
        let elements = [
            format!(r#"<rect {area} rx="3" fill="{PAPER}" opacity="0.8"/>"#),
            style::pair(from, to),
            format!(r#"<text class="pair-label" {position} {MONOSPACE}>{label}</text>"#),
        ];
        Some(elements.join("\n"))
    }
}

fn border() -> String {
    // Half a pixel in, so that the line is sharp and none of it is clipped.
    let width = PANEL_WIDTH - 1.0;
    let height = PANEL_HEIGHT - 1.0;
    let outline = format!(r#"<rect x="0.5" y="0.5" width="{width}" height="{height}" rx="4"/>"#);
    let under_caption = format!(r#"<path d="M0 {}h{PANEL_WIDTH}"/>"#, CAPTION_HEIGHT - 0.5);
    format!(r#"<g fill="none" stroke="{RULE}">{outline}{under_caption}</g>"#)
}

/// Small print at the right edge.
fn remark(words: &str, baseline: f64) -> String {
    let right = PANEL_WIDTH - INSET;
    format!(r#"<text x="{right}" y="{baseline}" text-anchor="end" font-size="10" fill="{FAINT_INK}">{words}</text>"#)
}

/// The place beside the segment, and inside the panel, where a label of this width hides the least.
fn label_middle(from: Point, to: Point, width: f64, dots: &[Point]) -> Point {
    let along = |share: f64| [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
    let mut obstacles = dots.to_vec();
    obstacles.extend((0..=SEGMENT_SAMPLES).map(|step| along(step as f64 / SEGMENT_SAMPLES as f64)));

    // Nearer to the label's middle than this, a ring would touch it.
    let reach = [width / 2.0 + RING_RADIUS, LABEL_HEIGHT / 2.0 + RING_RADIUS];
    let middle = along(0.5);
    let candidates = [RING_RADIUS / 2.0, RING_RADIUS * 2.0].into_iter().flat_map(|gap| {
        LABEL_SIDES.map(|side| {
            let [x, y] = [0, 1].map(|axis| middle[axis] + side[axis] * (reach[axis] + gap));
            let x = x.max(reach[0]).min(PANEL_WIDTH - reach[0]);
            let y = y.max(CAPTION_HEIGHT + reach[1]).min(PANEL_HEIGHT - FOOTER_HEIGHT - reach[1]);
            [x, y]
        })
    });
    let hidden = |[x, y]: &Point| {
        obstacles.iter().filter(|point| (point[0] - x).abs() < reach[0] && (point[1] - y).abs() < reach[1]).count()
    };
    candidates.min_by_key(hidden).unwrap_or(middle)
}
