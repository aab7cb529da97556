//! Tells a text's encoding from its bytes.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250};

use crate::{Cause, ImportError};

/// UTF-8, UTF-16 with or without its mark, or else Windows-1250.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, ImportError> {
    let start = &bytes[..bytes.len().min(400)];
    let zeros_from = |first: usize| start.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    let encoding = match Encoding::for_bom(bytes) {
        Some((marked, _)) => marked,
        None if zeros_from(1) > start.len() / 4 => UTF_16LE,
        None if zeros_from(0) > start.len() / 4 => UTF_16BE,
        None if is_mostly_utf8(bytes) => UTF_8,
        None => WINDOWS_1250,
    };
    let (text, _, is_damaged) = encoding.decode(bytes);
    if text.contains('\0') {
        return Err(Cause::UnknownFormat.of(""));
    }
    match text.find('\u{fffd}').filter(|_| is_damaged) {
        Some(at) => Err(Cause::Damaged.of(encoding.name()).in_row(text[..at].matches('\n').count() as u64 + 1)),
        None => Ok(text),
    }
}

/// One stray byte must not turn every Czech name of a UTF-8 file into an unknown place.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut letters, mut strays) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        letters += chunk.valid().len() - chunk.valid().chars().count();
        strays += chunk.invalid().len();
    }
    strays <= letters
}
