//! A ZIP of any number of files. They are read in turn and with no index, as a national timetable has a file for each train.

use std::io::{Read, Seek};

use flate2::read::DeflateDecoder;
use rawzip::{CompressionMethod, RECOMMENDED_BUFFER_SIZE, ZipArchive, ZipFileHeaderRecord};

use crate::{
    Cause, ImportError,
    archive::{self, Allowance},
};

fn name_of(member: &ZipFileHeaderRecord<'_>) -> String {
    String::from_utf8_lossy(member.file_path().as_ref()).into_owned()
}

/// The first of these names that a member has, in any folder.
pub(crate) fn find<'a>(mut file: impl Read + Seek, names: &[&'a str]) -> Result<Option<&'a str>, ImportError> {
    let (allowance, mut buffer) = (Allowance::of(&mut file)?, vec![0; RECOMMENDED_BUFFER_SIZE]);
    let zip = ZipArchive::from_seekable(file, &mut buffer)?;
    let (mut members, mut first, mut declared) = (zip.entries(&mut buffer), names.len(), 0_u64);
    while let Some(member) = members.next_entry()? {
        let path = name_of(&member);
        first = names[..first].iter().position(|name| archive::is_named(&path, name)).unwrap_or(first);
        declared = declared.saturating_add(member.uncompressed_size_hint());
    }
    allowance.covers(declared)?;
    Ok(names.get(first).copied())
}

pub(crate) fn each_plain(
    mut file: impl Read + Seek,
    mut read: impl FnMut(&str, &[u8]) -> Result<(), ImportError>,
) -> Result<(), ImportError> {
    let (allowance, mut buffer) = (Allowance::of(&mut file)?, vec![0; RECOMMENDED_BUFFER_SIZE]);
    let zip = ZipArchive::from_seekable(file, &mut buffer)?;
    let unpack = |member: &ZipFileHeaderRecord<'_>| {
        let data = zip.get_entry(member.wayfinder())?;
        match member.compression_method() {
            _ if member.flags().is_encrypted() => Err(Cause::Damaged.of("it needs a password")),
            CompressionMethod::STORE => archive::plain(data.verifying_reader(data.reader())),
            CompressionMethod::DEFLATE => archive::plain(data.verifying_reader(DeflateDecoder::new(data.reader()))),
            other => Err(Cause::Damaged.of(format!("it is packed by {other}, and only Deflate can be read"))),
        }
    };
    let (mut members, mut unpacked) = (zip.entries(&mut buffer), 0);
    while let Some(member) = members.next_entry()? {
        if member.is_dir() {
            continue;
        }
        let name = name_of(&member);
        let bytes = unpack(&member).map_err(|error| error.within(&name))?;
        unpacked += bytes.len() as u64;
        allowance.covers(unpacked)?;
        read(&name, &bytes)?;
    }
    Ok(())
}
