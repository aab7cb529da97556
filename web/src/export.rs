//! The books as CSV and XLSX. What a user wrote stays text, and never becomes a formula.

use dirigent_rules::line::Place;
use jiff::civil::DateTime;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, XlsxError};

use crate::{
    Lang,
    pages::{
        books::{Book, Reading},
        traffic_book::{self, COLUMNS},
    },
};

/// The most that a spreadsheet's cell takes, in characters that each need two of its units.
const MAX_CELL_CHARS: usize = 16_000;

enum Cell {
    Text(String),
    Number(u64),
    Time(Option<DateTime>),
}

pub struct Table {
    lang: Lang,
    title: String,
    headings: Vec<String>,
    rows: Vec<Vec<Cell>>,
    footer: String,
}

impl Table {
    fn new(lang: Lang, title_id: &str, columns: &[&str], rows: impl Iterator<Item = Vec<Cell>>) -> Self {
        Self {
            lang,
            title: lang.t(title_id),
            headings: columns.iter().map(|id| lang.t(id)).collect(),
            rows: rows.collect(),
            footer: String::new(),
        }
    }

    /// Puts the journal's head at the foot of each page that a spreadsheet prints.
    pub fn with_head(self, head: &str) -> Self {
        Self { footer: format!("&L{}", self.lang.with("chain-head", head)), ..self }
    }

    pub fn of_book(reading: &Reading<'_>, book: Book) -> Self {
        let time = |time| Cell::Time(Some(reading.words.line.time_zone.to_datetime(time)));
        let rows = reading.lines(book).map(|(entry, text)| {
            let by = Cell::Text(entry.by.clone().unwrap_or_default());
            vec![Cell::Number(entry.seq), time(entry.time), time(entry.recorded_at), Cell::Text(text), by]
        });
        let columns = ["column-number", "column-time", "column-written", "column-entry", "column-by"];
        Self::new(reading.words.lang, book.title_id(), &columns, rows)
    }

    pub fn of_traffic_book(reading: &Reading<'_>, station: &Place) -> Self {
        let words = reading.words;
        let rows = traffic_book::rows(reading, &station.id).into_iter().map(|row| {
            let direction = if row.is_incoming { words.from(&station.id) } else { words.to(&station.id) };
            let times = row.times().map(|time| Cell::Time(time.map(|time| words.line.time_zone.to_datetime(time))));
            let (before, after) =
                ([row.train, direction].map(Cell::Text), [row.track, row.notes.join(" ")].map(Cell::Text));
            before.into_iter().chain(times).chain(after).collect()
        });
        Self::new(words.lang, "book-traffic", &COLUMNS, rows)
    }

    /// UTF-8 with a byte-order mark, and with the separator that the language's spreadsheets expect.
    pub fn csv(&self) -> csv::Result<Vec<u8>> {
        let separator = if self.lang == Lang::Cs { b';' } else { b',' };
        let mut writer = csv::WriterBuilder::new();
        // Quoting all text keeps it in one cell even where a spreadsheet expects the other separator.
        writer.delimiter(separator).terminator(csv::Terminator::CRLF).quote_style(csv::QuoteStyle::NonNumeric);
        let mut writer = writer.from_writer("\u{feff}".as_bytes().to_vec());
        writer.write_record(&self.headings)?;
        for row in &self.rows {
            writer.write_record(row.iter().map(|cell| match cell {
                Cell::Text(text) => defused(text),
                Cell::Number(number) => number.to_string(),
                Cell::Time(time) => time.map(|time| time.strftime("%F %T").to_string()).unwrap_or_default(),
            }))?;
        }
        writer.into_inner().map_err(|error| error.into_error().into())
    }

    pub fn xlsx(&self) -> Result<Vec<u8>, XlsxError> {
        let (mut workbook, clock) = (Workbook::new(), Format::new().set_num_format("yyyy-mm-dd hh:mm:ss"));
        let sheet = workbook.add_worksheet().set_name(self.title.chars().take(31).collect::<String>())?;
        sheet.write_row_with_format(0, 0, &self.headings, &Format::new().set_bold())?.set_freeze_panes(1, 0)?;
        for (cells, row) in self.rows.iter().zip(1..) {
            for (cell, column) in cells.iter().zip(0..) {
                match cell {
                    Cell::Text(text) => {
                        sheet.write_string(row, column, text.chars().take(MAX_CELL_CHARS).collect::<String>())?
                    }
                    Cell::Number(number) => sheet.write_number(row, column, *number as f64)?,
                    Cell::Time(None) => continue,
                    Cell::Time(Some(time)) => {
                        let time = ExcelDateTime::parse_from_str(&time.strftime("%F %T").to_string())?;
                        sheet.write_datetime_with_format(row, column, time, &clock)?.set_column_width(column, 19)?
                    }
                };
            }
        }
        sheet.set_footer(&self.footer).set_autofit_max_width(700).autofit();
        workbook.save_to_buffer()
    }
}

/// An apostrophe goes before whatever a spreadsheet could take for the start of a formula, also after a separator.
fn defused(text: &str) -> String {
    let (mut safe, mut may_start_cell) = (String::new(), true);
    for letter in text.chars() {
        if may_start_cell && "=+-@＝＋－＠".contains(letter) {
            safe.push('\'');
        }
        may_start_cell = ",;\t\r\n".contains(letter) || (may_start_cell && (letter.is_whitespace() || letter == '"'));
        safe.push(letter);
    }
    safe
}
