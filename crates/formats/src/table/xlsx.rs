//! One sheet of an Excel workbook.

use std::{fs::File, io::BufReader, ops::ControlFlow};

use calamine::{Cell, Data, DataRef, Reader, SheetType, SheetVisible, Xlsx};
use csv::ByteRecord;

use super::{
    Gatherer,
    columns::list_names,
    heading::{self, Heading, SAMPLE_ROWS},
    records::{Records, Style},
};
use crate::{Place, Problem, Setting, file::InputFile, limits::require_columns, panics};

type Workbook = Xlsx<BufReader<File>>;

pub(super) fn read(file: &InputFile, gatherer: &mut Gatherer<'_>) -> Result<(), Problem> {
    let bytes = BufReader::new(file.stored.open()?);
    panics::catching(|| {
        let mut workbook = Xlsx::new(bytes).map_err(|_| Problem::misfit())?;
        let sheet = choose_sheet(&mut workbook, gatherer)?;
        let sample = first_rows(&mut workbook, &sheet, SAMPLE_ROWS)?;
        let mut records = Records::new(Heading::of(&sample, gatherer.options)?, &sample, Style::default(), gatherer)?;
        for_each_row(&mut workbook, &sheet, |place, record| {
            records.add(place, record, gatherer).map(ControlFlow::Continue)
        })?;
        records.finish(gatherer);
        Ok(())
    })
}

fn choose_sheet(workbook: &mut Workbook, gatherer: &mut Gatherer<'_>) -> Result<String, Problem> {
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    if let Some(name) = &gatherer.options.sheet {
        let found = sheets.iter().find(|sheet| sheet.name.to_lowercase() == name.to_lowercase());
        let columns = list_names(&sheets.iter().map(|sheet| &*sheet.name).collect::<Vec<_>>());
        let unknown = Problem::column(format!("no sheet is named {name:?}"), Setting::Sheet, columns);
        return found.map(|sheet| sheet.name.clone()).ok_or(unknown);
    }
    let mut filled = Vec::new();
    for sheet in sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible) {
        if !first_rows(workbook, &sheet.name, 1)?.is_empty() {
            filled.push(&*sheet.name);
        }
    }
    let (first, others) = filled.split_first().ok_or(Problem::NoRows)?;
    if !others.is_empty() {
        let others = list_names(others);
        gatherer.remark_once(&format!("read the sheet {first:?} and not {others}; choose with {}", Setting::Sheet));
    }
    Ok((*first).to_owned())
}

/// Up to `count` that are not blank.
fn first_rows(workbook: &mut Workbook, sheet: &str, count: usize) -> Result<Vec<ByteRecord>, Problem> {
    let mut rows = Vec::new();
    for_each_row(workbook, sheet, |_, record| {
        if !heading::is_empty(record) {
            rows.push(record.clone());
        }
        Ok(if rows.len() < count { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    })?;
    Ok(rows)
}

/// Gives the rows to `each`, as text, for as long as that says to go on.
fn for_each_row(
    workbook: &mut Workbook,
    sheet: &str,
    mut each: impl FnMut(Place, &ByteRecord) -> Result<ControlFlow<()>, Problem>,
) -> Result<(), Problem> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(|_| Problem::misfit())?;
    let mut next_cell = || cells.next_cell().map_err(|_| Problem::misfit());
    let mut record = ByteRecord::new();
    let mut width = 0;
    let mut cell = next_cell()?;
    while let Some(row) = cell.as_ref().map(|cell| cell.get_position().0) {
        record.clear();
        while let Some(own) = cell.take_if(|cell| cell.get_position().0 == row) {
            let column = own.get_position().1 as usize;
            require_columns(column)?;
            if column < record.len() {
                return Err(Problem::misfit());
            }
            (record.len()..column).for_each(|_| record.push_field(b""));
            record.push_field(text(own).as_bytes());
            cell = next_cell()?;
        }
        // A workbook leaves out the empty cells at the end of a row.
        width = width.max(heading::width(&record));
        (record.len()..width).for_each(|_| record.push_field(b""));
        if each(Place::Row(u64::from(row) + 1), &record)?.is_break() {
            break;
        }
    }
    Ok(())
}

/// A date is stored as a number, and must not pass for a coordinate.
fn text(cell: Cell<DataRef<'_>>) -> String {
    match Data::from(cell.get_value().clone()) {
        Data::DateTime(moment) => match moment.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, 0) => format!("{year:04}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
        value => value.to_string(),
    }
}
