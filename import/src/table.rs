//! CSV and XLSX as rows of text.

use std::io::{Read, Seek};

use calamine::{DataRef, Reader, Xlsx};

use crate::{Cause, ImportError, archive::Archive, error::too_many, sheet};

const MAX_WORKBOOK_BYTES: u64 = 32 * 1024 * 1024;

/// Many sheets can name the same part, which is then read again for each.
const MAX_READ_BYTES: u64 = 16 * MAX_WORKBOOK_BYTES;

/// Of the cells in memory, the empty ones in between too.
const MAX_KEPT_BYTES: usize = 128 * 1024 * 1024;

/// A timetable has up to eight columns. What lies far to their right is not kept.
const MAX_COLUMNS: usize = 64;
const MAX_ROWS: usize = 200_000;

/// How far down the header may be.
const HEADER_ROWS: usize = 100;

#[derive(Default)]
pub(crate) struct Table {
    /// The sheet's name.
    pub name: String,
    /// Each with its number.
    pub rows: Vec<(u64, Vec<String>)>,
}

impl Table {
    fn push(&mut self, number: u64, cells: Vec<String>) -> Result<(), ImportError> {
        self.rows.push((number, cells));
        if self.rows.len() > MAX_ROWS { Err(too_many()) } else { Ok(()) }
    }
}

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = csv::StringRecord> {
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes()).into_records().flatten()
}

/// The separator is the one with which a header appears.
pub(crate) fn of_text(text: &str) -> Result<Table, ImportError> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let known_columns = |delimiter: &u8| {
        records(&text, *delimiter).take(HEADER_ROWS).map(|record| record.iter().filter_map(sheet::column).count()).max()
    };
    let delimiter = b"|\t;,".iter().copied().max_by_key(known_columns).unwrap_or(b',');
    let mut table = Table::default();
    for record in records(&text, delimiter) {
        // The reader gives a record the position at which it began to look, before any empty lines.
        let (line, byte) = record.position().map_or((0, 0), |at| (at.line(), at.byte() as usize));
        let number = line + text.as_bytes()[byte..].iter().take_while(|byte| **byte == b'\n').count() as u64;
        if record.iter().any(|cell| {
            cell.lines().filter(|line| line.bytes().filter(|byte| *byte == delimiter).count() > 2).count() > 1
        }) {
            return Err(Cause::UnclosedQuote.of("").in_row(number));
        }
        table.push(number, record.iter().take(MAX_COLUMNS).map(str::to_owned).collect())?;
    }
    Ok(table)
}

fn cell_text(cell: &DataRef<'_>) -> String {
    match cell {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => text.chars().take(1000).collect(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::DateTime(time) => {
            // A cell that holds a date as well counts from its own midnight.
            let days = if time.as_f64() < 3.0 { time.as_f64() } else { time.as_f64().fract() };
            let seconds = (days * 86_400.0).round() as i64;
            format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
        }
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

/// Cell by cell, since one cell in a far corner would make a whole range huge.
pub(crate) fn of_workbook(mut archive: Archive<impl Read + Seek>) -> Result<Vec<Table>, ImportError> {
    let damaged = |error: calamine::XlsxError| Cause::Damaged.of(error);
    archive.limit_to(MAX_WORKBOOK_BYTES)?;
    let too_large = || Cause::TooLargeUnpacked.of(MAX_WORKBOOK_BYTES >> 20);
    let largest_part = archive.largest()?;
    let mut file = archive.into_checked()?;
    file.rewind()?;
    let mut workbook = Xlsx::new(file).map_err(damaged)?;
    let (names, mut tables, mut kept_bytes) = (workbook.sheet_names(), Vec::new(), 0);
    if names.len() as u64 * largest_part > MAX_READ_BYTES {
        return Err(too_large());
    }
    for name in names {
        let mut cells = match workbook.worksheet_cells_reader(&name) {
            Err(calamine::XlsxError::NotAWorksheet(_)) => continue,
            cells => cells.map_err(damaged)?,
        };
        let mut table = Table { name, rows: Vec::new() };
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let ((row, column), text) = (cell.get_position(), cell_text(cell.get_value()));
            let (number, column) = (u64::from(row) + 1, column as usize);
            if text.is_empty() || column >= MAX_COLUMNS {
                continue;
            }
            if table.rows.last().is_none_or(|(last, _)| *last != number) {
                table.push(number, Vec::new())?;
            }
            if let Some((_, cells)) = table.rows.last_mut() {
                // Many cells can share one long text.
                kept_bytes += text.len() + (column + 1).saturating_sub(cells.len()) * size_of::<String>();
                if kept_bytes > MAX_KEPT_BYTES {
                    return Err(too_large());
                }
                cells.resize(cells.len().max(column + 1), String::new());
                cells[column] = text;
            }
        }
        tables.push(table);
    }
    Ok(tables)
}
