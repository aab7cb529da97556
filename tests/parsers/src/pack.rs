//! Wraps a text as it may reach a parser: in an archive, or in another encoding.

use std::io::{Cursor, Write};

use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

/// Starts a member of a *bundle*, which is an archive written as one text so that a mutation leaves it unpackable.
const MEMBER_MARK: &str = "\n== ";

pub fn bundle<N: AsRef<str>, T: AsRef<str>>(members: impl IntoIterator<Item = (N, T)>) -> String {
    members.into_iter().map(|(name, text)| format!("{MEMBER_MARK}{}\n{}", name.as_ref(), text.as_ref())).collect()
}

pub fn unbundled(bundle: &str) -> impl Iterator<Item = (&str, &str)> {
    bundle.split(MEMBER_MARK).skip(1).filter_map(|member| member.split_once('\n'))
}

/// A member whose name is taken is left out.
pub fn zipped<N: AsRef<str>, B: AsRef<[u8]>>(
    members: impl IntoIterator<Item = (N, B)>,
    method: CompressionMethod,
) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        if zip.start_file(name.as_ref(), SimpleFileOptions::default().compression_method(method)).is_ok() {
            zip.write_all(bytes.as_ref()).unwrap();
        }
    }
    zip.finish().unwrap().into_inner()
}

pub fn stored<N: AsRef<str>, B: AsRef<[u8]>>(members: impl IntoIterator<Item = (N, B)>) -> Vec<u8> {
    zipped(members, CompressionMethod::Stored)
}

/// The archive that a bundle stands for.
pub fn packed(bundle: &str) -> Vec<u8> {
    stored(unbundled(bundle))
}

/// The same, with each member's text turned into bytes by `save`.
pub fn saved_as(bundle: &str, save: impl Fn(&str) -> Vec<u8>) -> Vec<u8> {
    stored(unbundled(bundle).map(|(name, text)| (name, save(text))))
}

pub fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(bytes).unwrap();
    gzip.finish().unwrap()
}

/// With its byte-order mark, as Notepad saves it.
pub fn utf16(text: &str) -> Vec<u8> {
    [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

/// None if the code page lacks a letter, or if some of the letters would pass for UTF-8.
pub fn windows_1250(text: &str) -> Option<Vec<u8>> {
    let (bytes, _, lacks_letter) = encoding_rs::WINDOWS_1250.encode(text);
    let is_plain = bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii()) && !bytes.contains(&0xff);
    (is_plain && !lacks_letter).then(|| bytes.into())
}

/// Text that has no trait of an encoding or a platform yet, so that any can be given to it.
pub fn neutral(bytes: &[u8]) -> Option<&str> {
    str::from_utf8(bytes).ok().filter(|text| !text.contains(['\r', '\0', '\u{feff}']))
}
