//! Reads timetables as people and national feeds save them. `docs/timetables.md` describes the formats.
//!
//! Each reader turns its format into rows, and [`gather`] turns rows into the services of one line. A national file is
//! read one member at a time, and only the line's own trains are kept.

mod archive;
mod bundle;
mod crowd;
mod czptt;
mod error;
mod gather;
mod gtfs;
mod records;
mod report;
mod sheet;
mod sieve;
mod sites;
mod table;
mod text;
mod xml;

use std::io::{Read, Seek};

use archive::Archive;
pub use archive::{MAX_FILE_BYTES, MAX_PLAIN_BYTES, is_packed};
use dirigent_rules::{
    Line,
    timetable::{Service, Timetable},
};
pub use error::{Cause, ImportError};
use gather::Gathered;
use jiff::civil::Date;
pub use report::{DatedConflict, FoundMeet, Report, SkipReason, Skipped};
use serde::Deserialize;

/// Reads one or more files into a timetable for a period.
pub struct Importer<'a> {
    gathered: Gathered<'a>,
    messages: czptt::Messages,
    /// The first member that was passed over. It is the error if nothing else is read.
    unread: Option<ImportError>,
    has_read: bool,
}

#[derive(Deserialize)]
struct OwnFormat {
    services: Vec<Service>,
}

impl<'a> Importer<'a> {
    pub fn new(line: &'a Line, valid_from: Date, valid_to: Date) -> Self {
        Self {
            gathered: Gathered::new(line, valid_from..=valid_to),
            messages: czptt::Messages::default(),
            unread: None,
            has_read: false,
        }
    }

    /// The format is told by the content, never by a name.
    pub fn read(&mut self, mut file: impl Read + Seek) -> Result<(), ImportError> {
        if archive::is_zip(&mut file)? {
            match bundle::find(&mut file, &["workbook.xml", "stop_times.txt"])? {
                Some("workbook.xml") => sheet::read(&mut self.gathered, table::of_workbook(Archive::open(file)?)?)?,
                Some(_) => gtfs::read(&mut self.gathered, &mut Archive::open(file)?)?,
                None => return bundle::each_plain(file, |name, bytes| self.read_member(name, bytes)),
            }
        } else {
            self.read_plain(&archive::plain(file)?)?;
        }
        self.has_read = true;
        Ok(())
    }

    /// An archive's other files, such as a read-me, are passed over.
    fn read_member(&mut self, name: &str, bytes: &[u8]) -> Result<(), ImportError> {
        match self.read_plain(bytes) {
            Err(error) if matches!(error.cause, Cause::NoHeader | Cause::UnknownFormat | Cause::Empty) => {
                self.gathered.skip(name, SkipReason::OtherFile, "");
                self.unread.get_or_insert(error.within(name));
            }
            Err(error) => return Err(error.within(name)),
            Ok(()) => self.has_read = true,
        }
        Ok(())
    }

    fn read_plain(&mut self, bytes: &[u8]) -> Result<(), ImportError> {
        let text = text::decode(bytes)?;
        match text.trim_start().chars().next() {
            None => Err(Cause::Empty.of("")),
            Some('<') => self.messages.read(&self.gathered, &text),
            Some('{') => {
                let own: OwnFormat = serde_json::from_str(&text).map_err(|error| Cause::Damaged.of(error))?;
                own.services.into_iter().try_for_each(|service| self.gathered.keep(service))
            }
            Some(_) => sheet::read(&mut self.gathered, vec![table::of_text(&text)?]),
        }
    }

    pub fn finish(mut self) -> Result<(Timetable, Report), ImportError> {
        if let Some(error) = self.unread.filter(|_| !self.has_read) {
            return Err(error);
        }
        self.messages.gather(&mut self.gathered)?;
        self.gathered.finish()
    }
}
