//! ZIP and gzip, within limits. A declared size is checked first, and the true one as it is read.

use std::io::{Read, Seek};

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

pub(crate) struct Archive<R> {
    zip: ZipArchive<R>,
    limit: u64,
}

impl<R: Read + Seek> Archive<R> {
    pub fn open(mut file: R) -> Result<Self, ImportError> {
        let packed = file.seek(std::io::SeekFrom::End(0))?;
        if packed > MAX_FILE_BYTES {
            return Err(Cause::TooLarge.of(MAX_FILE_BYTES / MIB));
        }
        let zip = ZipArchive::new(file)?;
        zip.file_names().try_for_each(|name| name.map(drop))?;
        let mut archive = Self { zip, limit: MAX_UNPACKED_BYTES };
        archive.limit_to((packed * MAX_RATIO).clamp(4 * MAX_PLAIN_BYTES, MAX_UNPACKED_BYTES))?;
        Ok(archive)
    }

    pub fn limit_to(&mut self, limit: u64) -> Result<(), ImportError> {
        self.limit = self.limit.min(limit);
        let mut declared: u64 = 0;
        for index in 0..self.zip.len() {
            declared = declared.saturating_add(self.zip.by_index_raw(index)?.size());
        }
        if declared > self.limit { Err(self.too_large()) } else { Ok(()) }
    }

    /// The size that the largest member declares.
    pub fn largest(&mut self) -> Result<u64, ImportError> {
        (0..self.zip.len()).try_fold(0, |most, index| Ok(self.zip.by_index_raw(index)?.size().max(most)))
    }

    fn too_large(&self) -> ImportError {
        Cause::TooLargeUnpacked.of(self.limit / MIB)
    }

    /// In any folder.
    fn index_of(&self, name: &str) -> Option<usize> {
        let is_it = |own: &str| own.rsplit(['/', '\\']).next().is_some_and(|own| own.eq_ignore_ascii_case(name));
        self.zip.file_names().position(|own| own.is_ok_and(|own| is_it(&own)))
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
                return Err(Cause::TooLargeUnpacked.of(self.limit / MIB));
            }
        }
        Ok(self.zip.into_inner())
    }

    pub fn each_plain(
        &mut self,
        mut read: impl FnMut(&str, &[u8]) -> Result<(), ImportError>,
    ) -> Result<(), ImportError> {
        let mut unpacked = 0;
        for index in 0..self.zip.len() {
            let name = &self.zip.name_for_index(index).transpose()?.unwrap_or_default().into_owned();
            if name.ends_with('/') {
                continue;
            }
            let bytes = plain(self.zip.by_index(index)?).map_err(|error| error.within(name))?;
            unpacked += bytes.len() as u64;
            if unpacked > self.limit {
                return Err(self.too_large());
            }
            read(name, &bytes)?;
        }
        Ok(())
    }
}
