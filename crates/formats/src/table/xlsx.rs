//! One sheet of an Excel workbook.

use std::{
    collections::{BTreeMap, HashMap},
    fs::File,
    io::BufReader,
    ops::ControlFlow,
};

use calamine::{Reader, SheetType, SheetVisible, Xlsx};
use csv::ByteRecord;

use super::{
    Gatherer,
    columns::list_names,
    heading::{self, Heading, SAMPLE_ROWS},
    records::{Records, Style},
    xlsx_cells::Written,
};
use crate::{Place, Problem, Setting, attributes::Form, file::InputFile, limits::require_columns, panics};

type Workbook = Xlsx<BufReader<File>>;
/// For the first row and column of each merged range, its last row.
type Merges = HashMap<(u32, u32), u32>;

/// A sheet with no row of so many cells is a cover, or has notes.
const FEWEST_TABLE_CELLS: usize = 2;

pub(super) fn read(file: &InputFile, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    let bytes = BufReader::new(file.stored.open()?);
    panics::catching(|| {
        let mut workbook = Xlsx::new(bytes).map_err(|_| Problem::misfit())?;
        let (sheet, passed_over) = choose_sheet(&mut workbook, gatherer)?;
        let Some(others) = passed_over else { return read_sheet(&mut workbook, &sheet, gatherer) };
        let choice = format!("read the sheet {sheet:?} and not {others}; choose with {}", Setting::Sheet);
        gatherer.remark_once(&choice);
        read_sheet(&mut workbook, &sheet, gatherer).map_err(|problem| match problem {
            Problem::Column { .. } | Problem::NoRows | Problem::NoIds => {
                Problem::InSheet { problem: problem.into(), choice }
            }
            problem => problem,
        })
    })
}

fn read_sheet(workbook: &mut Workbook, sheet: &str, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    let merged = workbook.merge_cells_by_sheet_name(sheet).map_err(|_| Problem::misfit())?;
    let merges: Merges = merged.iter().map(|range| (range.start, range.end.0)).collect();
    let sample = first_rows(workbook, sheet, &merges)?;
    let mut records = Records::new(Heading::of(&sample, gatherer.options)?, &sample, Style::default(), gatherer)?;
    let mut has_durations = false;
    for_each_row(workbook, sheet, &merges, |place, cells| {
        has_durations |= cells.iter().any(|cell| cell.is_duration);
        let forms: Vec<Form> = cells.iter().map(|cell| cell.form).collect();
        records.add(place, &record(cells), &forms, gatherer).map(ControlFlow::Continue)
    })?;
    if has_durations && gatherer.notes.kept.names().len() > 0 {
        gatherer.remark_once("its durations are read as seconds");
    }
    records.finish(gatherer)?;
    Ok(())
}

/// Also lists any others that have rows, unless the user has chosen.
fn choose_sheet(workbook: &mut Workbook, gatherer: &Gatherer<'_>) -> Result<(String, Option<String>), Problem> {
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    if let Some(name) = &gatherer.options.sheet {
        let found = sheets.iter().find(|sheet| sheet.name.to_lowercase() == name.to_lowercase());
        let columns = list_names(&sheets.iter().map(|sheet| &*sheet.name).collect::<Vec<_>>());
        let unknown = Problem::column(format!("no sheet is named {name:?}"), Setting::Sheet, columns);
        return found.map(|sheet| (sheet.name.clone(), None)).ok_or(unknown);
    }
    let mut filled = Vec::new();
    let mut first_table = None;
    for sheet in sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible) {
        let rows = first_rows(workbook, &sheet.name, &Merges::new())?;
        if rows.iter().any(|row| heading::filled(row) >= FEWEST_TABLE_CELLS) {
            first_table.get_or_insert(filled.len());
        }
        filled.extend((!rows.is_empty()).then_some(&*sheet.name));
    }
    if filled.is_empty() {
        return Err(Problem::NoRows);
    }
    let chosen = filled.remove(first_table.unwrap_or(0));
    Ok((chosen.to_owned(), (!filled.is_empty()).then(|| list_names(&filled))))
}

/// Those of the sample, which are not blank.
fn first_rows(workbook: &mut Workbook, sheet: &str, merges: &Merges) -> Result<Vec<ByteRecord>, Problem> {
    let mut rows = Vec::new();
    for_each_row(workbook, sheet, merges, |_, cells| {
        rows.extend(Some(record(cells)).filter(|record| !heading::is_empty(record)));
        Ok(if rows.len() < SAMPLE_ROWS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    })?;
    Ok(rows)
}

fn record(cells: &[Written]) -> ByteRecord {
    cells.iter().map(|cell| &cell.text).collect()
}

/// Gives the rows to `each`, for as long as that says to go on. A merged cell is in every row that it spans.
fn for_each_row(
    workbook: &mut Workbook,
    sheet: &str,
    merges: &Merges,
    mut each: impl FnMut(Place, &[Written]) -> Result<ControlFlow<()>, Problem>,
) -> Result<(), Problem> {
    let counts_from_1904 = workbook.has_1904_epoch();
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(|_| Problem::misfit())?;
    let mut next_cell = || reader.next_cell().map_err(|_| Problem::misfit());
    // By column, a merged cell with its last row.
    let mut spanning = BTreeMap::<usize, (Written, u32)>::new();
    let mut width = 0;
    let mut next = next_cell()?;
    while let Some(row) = next.as_ref().map(|cell| cell.get_position().0) {
        let mut cells = Vec::new();
        spanning.retain(|_, (_, last_row)| row <= *last_row);
        while let Some(own) = next.take_if(|cell| cell.get_position().0 == row) {
            let column = own.get_position().1 as usize;
            require_columns(column)?;
            if column < cells.len() {
                return Err(Problem::misfit());
            }
            let written = Written::new(own.get_value(), counts_from_1904);
            if let Some(&last_row) = merges.get(&own.get_position()) {
                spanning.insert(column, (written.clone(), last_row));
            }
            cells.resize(column, Written::default());
            cells.push(written);
            next = next_cell()?;
        }
        let last_filled = cells.iter().rposition(|cell| !cell.text.trim().is_empty());
        // A workbook leaves out the empty cells at the end of a row.
        width = width.max(last_filled.map_or(0, |last| last + 1));
        cells.resize(width, Written::default());
        for (&column, (written, _)) in spanning.range(..width).filter(|_| last_filled.is_some()) {
            cells[column] = written.clone();
        }
        if each(Place::Row(u64::from(row) + 1), &cells)?.is_break() {
            break;
        }
    }
    Ok(())
}
