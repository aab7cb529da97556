//! ZIP and gzip, within limits. A declared size is checked first, and the true one as it is read.

use std::io::{Read, Seek, SeekFrom};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use crate::{Cause, ImportError};

const MIB: u64 = 1024 * 1024;

pub const MAX_FILE_BYTES: u64 = 512 * MIB;

/// Of anything that is held in memory whole: a CSV file, or one CZPTT message.
pub const MAX_PLAIN_BYTES: u64 = 8 * MIB;

const MAX_UNPACKED_BYTES: u64 = 8192 * MIB;

/// Timetables pack to between a tenth and a fiftieth. Only padding packs this well.
const MAX_RATIO: u64 = 200;

const ZIP: &[u8] = b"PK";
const GZIP: &[u8] = b"\x1f\x8b";

/// Whether a file that starts like this may be larger than [`MAX_PLAIN_BYTES`].
pub fn is_packed(start: &[u8]) -> bool {
    start.starts_with(ZIP) && matches!(start.get(2..4), Some([3, 4] | [5, 6]))
}

pub(crate) fn is_zip(file: &mut (impl Read + Seek)) -> Result<bool, ImportError> {
    let mut start = Vec::new();
    file.by_ref().take(4).read_to_end(&mut start)?;
    file.rewind()?;
    Ok(is_packed(&start))
}

pub(crate) fn whole(source: impl Read, limit: u64, cause: Cause) -> Result<Vec<u8>, ImportError> {
    let mut bytes = Vec::new();
    source.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit { Err(cause.of(limit / MIB)) } else { Ok(bytes) }
}

/// Monthly CZPTT changes are named `.zip` and are gzip.
pub(crate) fn plain(source: impl Read) -> Result<Vec<u8>, ImportError> {
    match whole(source, MAX_PLAIN_BYTES, Cause::TooLarge)? {
        bytes if bytes.starts_with(GZIP) => {
            whole(MultiGzDecoder::new(&bytes[..]), MAX_PLAIN_BYTES, Cause::TooLargeUnpacked)
        }
        bytes => Ok(bytes),
    }
}

/// In any folder.
pub(crate) fn is_named(path: &str, name: &str) -> bool {
    path.rsplit(['/', '\\']).next().is_some_and(|own| own.eq_ignore_ascii_case(name))
}

/// How many bytes a ZIP may unpack to.
#[derive(Clone, Copy)]
pub(crate) struct Allowance(u64);

impl Allowance {
    pub fn of(file: &mut impl Seek) -> Result<Self, ImportError> {
        match file.seek(SeekFrom::End(0))? {
            packed if packed > MAX_FILE_BYTES => Err(Cause::TooLarge.of(MAX_FILE_BYTES / MIB)),
            packed => Ok(Self((packed * MAX_RATIO).clamp(4 * MAX_PLAIN_BYTES, MAX_UNPACKED_BYTES))),
        }
    }

    pub fn covers(self, bytes: u64) -> Result<(), ImportError> {
        if bytes > self.0 { Err(self.exceeded()) } else { Ok(()) }
    }

    fn exceeded(self) -> ImportError {
        Cause::TooLargeUnpacked.of(self.0 / MIB)
    }
}

/// A ZIP whose members are read by name. A workbook must be checked by the same library that then reads it.
pub(crate) struct Archive<R> {
    zip: ZipArchive<R>,
    allowance: Allowance,
}

impl<R: Read + Seek> Archive<R> {
    pub fn open(mut file: R) -> Result<Self, ImportError> {
        let (allowance, zip) = (Allowance::of(&mut file)?, ZipArchive::new(file)?);
        zip.file_names().try_for_each(|name| name.map(drop))?;
        let mut archive = Self { zip, allowance };
        archive.limit_to(MAX_UNPACKED_BYTES)?;
        Ok(archive)
    }

    pub fn limit_to(&mut self, limit: u64) -> Result<(), ImportError> {
        self.allowance.0 = self.allowance.0.min(limit);
        let mut declared: u64 = 0;
        for index in 0..self.zip.len() {
            declared = declared.saturating_add(self.zip.by_index_raw(index)?.size());
        }
        self.allowance.covers(declared)
    }

    /// The size that the largest member declares.
    pub fn largest(&mut self) -> Result<u64, ImportError> {
        (0..self.zip.len()).try_fold(0, |most, index| Ok(self.zip.by_index_raw(index)?.size().max(most)))
    }

    fn index_of(&self, name: &str) -> Option<usize> {
        self.zip.file_names().position(|path| path.is_ok_and(|path| is_named(&path, name)))
    }

    pub fn has(&self, name: &str) -> bool {
        self.index_of(name).is_some()
    }

    /// Gives no more than the member declares.
    pub fn member(&mut self, name: &str) -> Result<impl Read, ImportError> {
        let member = self.zip.by_index(self.index_of(name).ok_or_else(|| Cause::Missing.of(name))?)?;
        let declared = member.size();
        Ok(member.take(declared + 1))
    }

    /// The file itself, once no member has proved larger than it declares.
    pub fn into_checked(mut self) -> Result<R, ImportError> {
        for index in 0..self.zip.len() {
            let member = self.zip.by_index(index)?;
            let declared = member.size();
            if std::io::copy(&mut member.take(declared + 1), &mut std::io::sink())? > declared {
                return Err(self.allowance.exceeded());
            }
        }
        Ok(self.zip.into_inner())
    }
}
