//! One of a GTFS feed's tables, streamed record by record.

use std::{
    borrow::Cow,
    io::{self, BufRead, BufReader, Cursor, Read, Seek},
};

use dirigent_rules::timetable::WallTime;
use encoding_rs::WINDOWS_1250;
use jiff::civil::Date;

use crate::{Cause, ImportError, archive::Archive};

const MAX_RECORD_BYTES: u64 = 256 * 1024;
const MAX_ID_BYTES: usize = 255;

/// A column is looked up by its name in every record.
const MAX_COLUMNS: usize = 256;

pub(crate) struct Record<'a> {
    header: &'a [String],
    fields: &'a csv::ByteRecord,
    pub number: u64,
}

impl Record<'_> {
    /// Empty for a column that the file or the row lacks.
    pub fn get(&self, column: &str) -> Cow<'_, str> {
        let field = self.header.iter().position(|name| name == column).and_then(|index| self.fields.get(index));
        decoded(field.unwrap_or_default().trim_ascii())
    }

    pub fn parsed<T>(&self, column: &str, parse: impl FnOnce(&str) -> Option<T>) -> Result<T, ImportError> {
        parse(&self.get(column)).ok_or_else(|| Cause::BadValue.of(format!("{column} {}", self.get(column))))
    }

    /// For a value that is kept.
    pub fn id(&self, column: &str) -> Result<String, ImportError> {
        self.parsed(column, |text| (text.len() <= MAX_ID_BYTES).then(|| text.to_owned()))
    }

    pub fn date(&self, column: &str) -> Result<Date, ImportError> {
        self.parsed(column, |text| Date::strptime("%Y%m%d", text).ok())
    }

    pub fn time(&self, column: &str) -> Result<Option<WallTime>, ImportError> {
        let text = self.get(column);
        (!text.is_empty()).then(|| text.parse().map_err(|_| Cause::BadTime.of(&text))).transpose()
    }
}

/// GTFS is UTF-8, until a Czech spreadsheet saves it.
fn decoded(field: &[u8]) -> Cow<'_, str> {
    str::from_utf8(field).map_or_else(|_| WINDOWS_1250.decode_without_bom_handling(field).0, Cow::Borrowed)
}

/// Makes every line end a line feed, which is all that the CSV reader counts rows by.
struct LineFeeds<R> {
    source: R,
    is_after_return: bool,
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (count, mut kept) = (self.source.read(buffer)?, 0);
            for index in 0..count {
                let byte = buffer[index];
                if !std::mem::replace(&mut self.is_after_return, byte == b'\r') || byte != b'\n' {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
            }
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}

/// The separator is the one that the header uses most. The text that is handed on ends with a line feed.
fn opened(member: impl Read) -> Result<(u8, impl Read), ImportError> {
    let mut source = BufReader::new(LineFeeds { source: member, is_after_return: false });
    let mut start = Vec::new();
    source.by_ref().take(MAX_RECORD_BYTES).read_until(b'\n', &mut start)?;
    if matches!(start[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, _, ..] | [_, 0, ..]) {
        return Err(Cause::WideEncoding.of(""));
    }
    let count = |separator: &u8| start.iter().filter(|byte| *byte == separator).count();
    let separator = b"\t;,".iter().copied().max_by_key(count).unwrap_or(b',');
    Ok((separator, Cursor::new(start).chain(source).chain(&b"\n"[..])))
}

/// An open quotation mark takes the rows below it into one field.
fn has_swallowed_rows(fields: &csv::ByteRecord, separator: u8, column_count: usize) -> bool {
    let is_row = |line: &[u8]| line.iter().filter(|byte| **byte == separator).count() + 1 >= column_count.max(2);
    fields.iter().any(|field| field.split(|byte| *byte == b'\n').skip(1).any(is_row))
}

/// `needed` are the columns that the file must have, unless it is empty. Tells whether it had a header.
pub(crate) fn each(
    archive: &mut Archive<impl Read + Seek>,
    file: &str,
    needed: &[&str],
    mut read: impl FnMut(&Record<'_>) -> Result<(), ImportError>,
) -> Result<bool, ImportError> {
    let (separator, source) = opened(archive.member(file)?).map_err(|error| error.within(file))?;
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(source.take(0));
    let (mut fields, mut header) = (csv::ByteRecord::new(), Vec::new());
    loop {
        // A record is held whole, so one with no end must not be read to the end of the file.
        reader.get_mut().set_limit(MAX_RECORD_BYTES);
        let has_more = reader
            .read_byte_record(&mut fields)
            .map_err(|error| ImportError::from(io::Error::from(error)).within(file))?;
        // A record's own position lies before any empty lines, so its row is counted back from its end.
        let breaks = fields.as_slice().iter().filter(|byte| **byte == b'\n').count() as u64;
        let number = reader.position().line().saturating_sub(breaks + 1);
        let number = number.max(fields.position().map_or(0, csv::Position::line));
        let is_unclosed = breaks > 0 && has_swallowed_rows(&fields, separator, header.len());
        let outcome = match () {
            () if reader.get_ref().limit() == 0 || is_unclosed => Err(Cause::UnclosedQuote.of("")),
            () if !has_more => return Ok(!header.is_empty()),
            () if header.is_empty() => {
                header = fields.iter().take(MAX_COLUMNS).map(|name| decoded(name).trim().to_lowercase()).collect();
                needed
                    .iter()
                    .find(|name| !header.iter().any(|own| own == *name))
                    .map_or(Ok(()), |name| Err(Cause::Missing.of(name)))
            }
            () => read(&Record { header: &header, fields: &fields, number }),
        };
        outcome.map_err(|error| error.in_row(number).within(file))?;
    }
}

/// For a file that no feed can leave empty.
pub(crate) fn each_of_required(
    archive: &mut Archive<impl Read + Seek>,
    file: &str,
    needed: &[&str],
    read: impl FnMut(&Record<'_>) -> Result<(), ImportError>,
) -> Result<(), ImportError> {
    if each(archive, file, needed, read)? { Ok(()) } else { Err(Cause::Empty.of("").within(file)) }
}
