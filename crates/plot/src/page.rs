//! The whole picture: a legend, and under it each query's panels.

use flyset::Metric;

use super::{
    style::{self, FAINT_INK, HIT, INK, PANEL_HEIGHT, PANEL_WIDTH, PAPER, QUERY},
    text,
};

const MARGIN: f64 = 16.0;
/// Between two panels.
const GAP: f64 = 10.0;
const LINE_HEIGHT: f64 = 18.0;
/// The height of a query's name with the space above it, and the indent of that name after the word "query".
const HEADING_HEIGHT: f64 = 26.0;
const HEADING_INDENT: f64 = 46.0;
/// The hits of a lone query wrap at this many, to fit a screen.
const LONE_QUERY_COLUMNS: usize = 5;
/// The legend needs the width of so many panels.
const LEAST_COLUMNS: usize = 2;
/// From the legend's baseline up to the middle of its marks.
const MARK_RISE: f64 = 4.0;
/// Where each of its three marks starts, and the length of the third.
const QUERY_KEY: f64 = MARGIN + 4.0;
const HIT_KEY: f64 = QUERY_KEY + 68.0;
const PAIR_KEY: f64 = HIT_KEY + 54.0;
const PAIR_KEY_LENGTH: f64 = 22.0;

/// A query, and the drawing of each of its hits.
pub struct Row {
    pub name: String,
    pub panels: Vec<String>,
}

pub struct Page<'a> {
    pub rows: &'a [Row],
    pub metric: Metric,
    pub edges: bool,
    pub has_pairs: bool,
    pub has_lines: bool,
    pub is_map: bool,
    /// What is left out, a line each.
    pub omissions: &'a [String],
}

impl Page<'_> {
    pub fn svg(&self) -> String {
        let most_hits = self.rows.iter().map(|row| row.panels.len()).max().unwrap_or(0);
        let columns = if self.rows.len() == 1 { most_hits.min(LONE_QUERY_COLUMNS) } else { most_hits };
        let columns = columns.max(LEAST_COLUMNS);
        let width = 2.0 * MARGIN + columns as f64 * (PANEL_WIDTH + GAP) - GAP;

        let mut sheet = Sheet { elements: Vec::new(), width, bottom: MARGIN / 2.0 };
        sheet.legend(self.has_pairs);
        let edges = if self.edges { ", along edges" } else { "" };
        sheet.note(&format!("Metric: {}{edges}. Dots are vertices, and each panel has its own scale.", self.metric));
        if self.has_lines {
            let stretch = if self.metric == Metric::SubFrechet { " The stretch that matched is yellow." } else { "" };
            sheet.note(&format!("An arrowhead marks where a line starts, and which way it goes.{stretch}"));
        }
        if self.is_map {
            sheet.note("Each is an azimuthal equidistant map about the place that it names, with north up.");
        }
        self.omissions.iter().for_each(|omission| sheet.note(&format!("This shows {omission}.")));
        self.rows.iter().for_each(|row| sheet.row(row, columns));
        sheet.finish()
    }
}

/// A page that is filled from the top down.
struct Sheet {
    elements: Vec<String>,
    width: f64,
    /// Where what has been drawn ends.
    bottom: f64,
}

impl Sheet {
    fn legend(&mut self, has_pairs: bool) {
        self.bottom += LINE_HEIGHT;
        let baseline = self.bottom;
        let y = baseline - MARK_RISE;
        let words = |mark: f64, words: &str| format!(r#"<text x="{}" y="{baseline}">{words}</text>"#, mark + GAP);
        let mut keys = vec![
            QUERY.draw(&[[QUERY_KEY, y]]),
            words(QUERY_KEY, "query"),
            HIT.draw(&[[HIT_KEY, y]]),
            words(HIT_KEY, "hit"),
        ];
        if has_pairs {
            let end = PAIR_KEY + PAIR_KEY_LENGTH;
            keys.push(style::pair([PAIR_KEY, y], [end, y]));
            keys.push(words(end, "the pair that sets the distance"));
        }
        self.elements.push(format!("<g class=\"legend\">\n{}\n</g>", keys.join("\n")));
    }

    fn note(&mut self, words: &str) {
        self.bottom += LINE_HEIGHT;
        let y = self.bottom;
        self.elements.push(format!(
            r#"<text class="note" x="{MARGIN}" y="{y}" font-size="11" fill="{FAINT_INK}">{words}</text>"#
        ));
    }

    fn row(&mut self, row: &Row, columns: usize) {
        self.elements.push(r#"<g class="row">"#.to_owned());
        self.bottom += HEADING_HEIGHT;
        let name_left = MARGIN + HEADING_INDENT;
        self.elements.push(format!(r#"<text x="{MARGIN}" y="{}" font-weight="bold">query</text>"#, self.bottom));
        self.elements.push(text::id(&row.name, name_left, self.bottom, self.width - MARGIN - name_left));
        if row.panels.is_empty() {
            self.note("No hits.");
        }
        for line in row.panels.chunks(columns) {
            let y = self.bottom + GAP;
            for (column, panel) in line.iter().enumerate() {
                let x = MARGIN + column as f64 * (PANEL_WIDTH + GAP);
                // A nested picture clips what it holds, however wide a font may draw an id.
                let start =
                    format!(r#"<svg class="panel" x="{x}" y="{y}" width="{PANEL_WIDTH}" height="{PANEL_HEIGHT}">"#);
                self.elements.push(format!("{start}\n{panel}\n</svg>"));
            }
            self.bottom = y + PANEL_HEIGHT;
        }
        self.elements.push("</g>".to_owned());
    }

    fn finish(self) -> String {
        let width = self.width;
        let height = self.bottom + MARGIN;
        let size = format!(r#"width="{width}" height="{height}""#);
        let font = format!(r#"font-family="Helvetica, Arial, sans-serif" font-size="12" fill="{INK}""#);
        let start = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}" {font}>"#);
        let paper = format!(r#"<rect {size} rx="6" fill="{PAPER}"/>"#);
        format!("{start}\n{paper}\n{}\n</svg>\n", self.elements.join("\n"))
    }
}
