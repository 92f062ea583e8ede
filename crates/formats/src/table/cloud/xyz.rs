//! `.xyz`: a point on each line, perhaps under a header or a count.

use super::points::Points;
use crate::{
    Flaw, Place, Problem,
    table::{
        Gatherer,
        columns::{Column, Kind},
        numbers::Decimals,
        stream::{Lines, Stream},
    },
};

/// The longer ones say what follows the coordinates: intensity, normals or colours. A `.pts` has a count on top.
pub(crate) const EXTENSIONS: &[&str] = &["xyz", "xyzi", "xyzn", "xyzrgb", "pts"];
const COMMENT_MARKS: [char; 3] = ['#', '/', '%'];
/// These start like comments, but stand for a number that is missing.
const SPREADSHEET_ERRORS: &[&str] = &["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];
/// A file with more lines than this above its first point is something else.
const MOST_TITLES: usize = 1000;

pub(crate) fn read(stream: Stream, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    let mut lines = Lines::new(stream.bytes);
    let mut above = Vec::new();
    let (mut place, mut line) = loop {
        let Some((place, line)) = next_line(&mut lines)?.filter(|_| above.len() < MOST_TITLES) else {
            return gatherer.refuse_cloud(Problem::NoPoints);
        };
        if !is_comment(&line) && count_numbers(&cells(&line)) >= 2 {
            break (place, line);
        }
        above.push((place, line));
    };
    let layout = Layout::new(above, cells(&line).len(), gatherer);
    let mut points = Points::begin(&layout.columns, gatherer)?;
    let mut decimals = Decimals::default();
    let mut found = 0;
    loop {
        if !is_comment(&line) && layout.header.as_ref() != Some(&line) {
            let cells = cells(&line);
            let expected = layout.columns.len();
            let value = |at: usize| {
                if cells.len() != expected {
                    return Err(Flaw::Cells { found: cells.len(), expected });
                }
                decimals.parse(cells[at])
            };
            points.add(place, value, gatherer)?;
            found += 1;
        }
        let Some(next) = next_line(&mut lines)? else { break };
        (place, line) = next;
    }
    if decimals.has_commas() {
        gatherer.remark_once("read the commas in its numbers as decimal marks");
    }
    match layout.count {
        Some(promised) if found < promised => {
            gatherer.refuse_cloud(Problem::FewerItems { item: "point".into(), found, promised })
        }
        Some(promised) if found > promised => gatherer.refuse_cloud(Problem::MoreItems),
        _ => Ok(()),
    }
}

fn next_line(lines: &mut Lines) -> Result<Option<(Place, String)>, Problem> {
    // Files that were joined have a byte-order mark at each seam.
    let text = |line| String::from_utf8_lossy(line).trim_start_matches('\u{feff}').trim().to_owned();
    Ok(lines.next_line()?.map(|(place, line)| (place, text(line))))
}

fn is_comment(line: &str) -> bool {
    let is_marked = line.starts_with(COMMENT_MARKS) && !SPREADSHEET_ERRORS.iter().any(|it| line.starts_with(it));
    is_marked || line.chars().all(|it| it.is_whitespace() || it == ',' || it == ';')
}

/// Spaces separate the cells, unless semicolons or commas do. In `1,5 2,5` the commas are decimal marks.
fn cells(line: &str) -> Vec<&str> {
    let line = line.split(" #").next().unwrap_or_default();
    let words: Vec<_> = line.split_whitespace().collect();
    let has_separating_commas = words.len() == 1 || words.iter().any(|it| it.starts_with(',') || it.ends_with(','));
    let cells = match line {
        _ if line.contains(';') => line.trim_end_matches(';').split(';').collect(),
        _ if has_separating_commas => line.trim_end_matches(',').split(',').collect(),
        _ => words,
    };
    cells.into_iter().map(|cell| cell.trim().trim_matches('"')).collect()
}

fn count_numbers(cells: &[&str]) -> usize {
    cells.iter().filter(|cell| Decimals::default().parse(cell).is_ok()).count()
}

/// What the lines above the first point say.
struct Layout {
    columns: Vec<Column>,
    header: Option<String>,
    count: Option<u64>,
}

impl Layout {
    fn new(above: Vec<(Place, String)>, width: usize, gatherer: &mut Gatherer<'_>) -> Self {
        let unnamed =
            |at: usize| ["x", "y", "z"].get(at).map_or_else(|| format!("column {}", at + 1), |it| (*it).into());
        let mut names: Vec<_> = (0..width).map(unnamed).collect();
        let mut header = None;
        let mut count = None;
        for (place, line) in above.into_iter().rev() {
            let cells = cells(line.trim_start_matches(COMMENT_MARKS));
            let columns: Vec<_> = cells.iter().map(|&name| Column::new(name, Kind::Real)).collect();
            // A comment may have as many words as there are columns by chance.
            let may_name = !is_comment(&line) || columns.iter().filter(|it| it.is_coordinate()).count() >= 2;
            if header.is_none() && may_name && cells.len() == width && count_numbers(&cells) == 0 {
                names = columns.into_iter().map(|column| column.name).collect();
                header = Some(line);
            } else if count.is_none()
                && let Ok(promised) = line.parse()
            {
                count = Some(promised);
            } else if !is_comment(&line) {
                gatherer.remark_once(&format!("passed over {place}, which is above the points"));
            }
        }
        Self { columns: names.into_iter().map(|name| Column::new(&name, Kind::Real)).collect(), header, count }
    }
}
