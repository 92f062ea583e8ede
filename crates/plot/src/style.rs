//! The sizes, in pixels, and the marks that the panels and the legend share.

use super::projection::Point;

/// A panel is a caption, a square for the dots, and a footer.
pub const PANEL_WIDTH: f64 = 260.0;
pub const CAPTION_HEIGHT: f64 = 42.0;
pub const FOOTER_HEIGHT: f64 = 26.0;
pub const PANEL_HEIGHT: f64 = CAPTION_HEIGHT + PANEL_WIDTH + FOOTER_HEIGHT;

/// The picture brings its own paper, so it reads the same on a light page and a dark one.
pub const PAPER: &str = "#ffffff";
pub const INK: &str = "#1f2328";
pub const FAINT_INK: &str = "#59636e";
pub const RULE: &str = "#d1d9e0";

/// What is written in this font has a known width.
pub const MONOSPACE: &str = r#"font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="12""#;
/// That of one character in it, rounded up.
pub const COLUMN_WIDTH: f64 = 7.3;

/// The radius of the ring at each end of the pair, which goes round a dot.
pub const RING_RADIUS: f64 = 5.5;

/// Dots have their full diameter up to so many in a set. Beyond that they shrink, down to the least share of it.
const ROOMY_DOTS: f64 = 150.0;
const LEAST_DOT_SHARE: f64 = 0.55;

/// How the vertices and the lines of one set are drawn.
pub struct Dots {
    class: &'static str,
    pub colour: &'static str,
    diameter: f64,
    line_width: f64,
}

/// The two differ in lightness and size too, for those who cannot tell the colours apart. The query's dots are the
/// smaller, so that a dot of the hit shows from under one.
pub const HIT: Dots = Dots { class: "hit", colour: "#6cb4ee", diameter: 6.5, line_width: 3.0 };
pub const QUERY: Dots = Dots { class: "query", colour: "#c2410c", diameter: 3.5, line_width: 1.3 };

/// The band under the stretch that matched.
const STRETCH: &str = r##"class="stretch" stroke="#fde047" stroke-width="12""##;
const ROUND_LINE: &str = r#"fill="none" stroke-linecap="round" stroke-linejoin="round""#;
/// The arrowhead at a start is so long, beyond the line's width. It points to the first vertex that is as far away.
const ARROW_LENGTH: f64 = 9.0;
/// With more lines than this in a set, their starts would hide them, and only the first is marked.
const MOST_STARTS: usize = 12;

fn path_of(lines: &[Vec<Point>]) -> String {
    let steps = |line: &Vec<Point>| line.iter().map(|[x, y]| format!("{x:.1} {y:.1}")).collect::<Vec<_>>().join(" ");
    lines.iter().map(|line| format!("M{}", steps(line))).collect()
}

pub fn stretch(lines: &[Vec<Point>]) -> String {
    format!(r#"<path {STRETCH} {ROUND_LINE} d="{}"/>"#, path_of(lines))
}

impl Dots {
    pub fn lines(&self, lines: &[Vec<Point>]) -> String {
        let Self { class, colour, line_width, .. } = self;
        format!(
            r#"<path class="{class}-line" stroke="{colour}" stroke-width="{line_width}" {ROUND_LINE} d="{}"/>"#,
            path_of(lines)
        )
    }

    /// An arrowhead at the start of each line, which points along it.
    pub fn starts(&self, lines: &[Vec<Point>]) -> String {
        let length = ARROW_LENGTH + 2.0 * self.line_width;
        let arrow = |line: &Vec<Point>| {
            let [x, y] = *line.first()?;
            let ahead = line.iter().find(|it| (it[0] - x).hypot(it[1] - y) >= length).or(line.last())?;
            let (sine, cosine) = (ahead[1] - y).atan2(ahead[0] - x).sin_cos();
            let corner = |[along, across]: [f64; 2]| {
                format!(
                    "{:.1} {:.1}",
                    x + length * (along * cosine - across * sine),
                    y + length * (along * sine + across * cosine)
                )
            };
            Some(format!("M{}z", [[0.7, 0.0], [-0.3, 0.42], [-0.3, -0.42]].map(corner).join(" ")))
        };
        let path: String =
            lines.iter().take(if lines.len() > MOST_STARTS { 1 } else { MOST_STARTS }).filter_map(arrow).collect();
        format!(
            r#"<path class="{}-start" fill="{}" stroke="{INK}" stroke-width="0.8" d="{path}"/>"#,
            self.class, self.colour
        )
    }

    pub fn draw(&self, pixels: &[Point]) -> String {
        let Self { class, colour, diameter, .. } = self;
        // A stroke of next to no length with round ends is a dot, in a third of the bytes of a circle.
        let path: String = pixels.iter().map(|[x, y]| format!("M{x:.1} {y:.1}h.01")).collect();
        let width = diameter * (ROOMY_DOTS / pixels.len() as f64).sqrt().clamp(LEAST_DOT_SHARE, 1.0);
        format!(
            r#"<path class="{class}" stroke="{colour}" stroke-width="{width:.1}" stroke-linecap="round" d="{path}"/>"#
        )
    }
}

/// A segment with a ring at each end.
pub fn pair([x1, y1]: Point, [x2, y2]: Point) -> String {
    let line = format!(r#"<line x1="{x1:.1}" y1="{y1:.1}" x2="{x2:.1}" y2="{y2:.1}"/>"#);
    let ring = |x: f64, y: f64| format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{RING_RADIUS}"/>"#);
    format!(
        r#"<g class="pair" fill="none" stroke="{INK}" stroke-width="1.3">{line}{}{}</g>"#,
        ring(x1, y1),
        ring(x2, y2)
    )
}
