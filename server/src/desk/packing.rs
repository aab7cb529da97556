//! How an update goes over the wire. `static/js/live.js` reads it.

use std::{cell::RefCell, io::Write};

use axum::extract::ws::{Message, Utf8Bytes};
use flate2::{Compression, write::ZlibEncoder};

/// A longer update is compressed. A websocket keeps a buffer as large as its largest message, so it is also cut up.
const MESSAGE_BYTES: usize = 1900;

thread_local! {
    /// Making one takes longer than using it.
    static PACKER: RefCell<ZlibEncoder<Vec<u8>>> = RefCell::new(ZlibEncoder::new(Vec::new(), Compression::new(3)));
}

/// The JSON as it is, or binary parts of its zlib stream. Each part starts with eight bytes: `seq + 1` in the last
/// one, and zero in the others.
pub(super) fn pack(json: Utf8Bytes, seq: u64) -> Vec<Message> {
    let compress = || {
        PACKER.with_borrow_mut(|packer| packer.write_all(json.as_bytes()).and_then(|()| packer.reset(Vec::new())).ok())
    };
    let Some(packed) = (json.len() > MESSAGE_BYTES).then(compress).flatten() else { return vec![Message::Text(json)] };
    let parts = packed.chunks(MESSAGE_BYTES);
    let marks = std::iter::repeat_n(0, parts.len() - 1).chain([seq + 1]);
    parts.zip(marks).map(|(part, mark)| Message::Binary([&mark.to_be_bytes(), part].concat().into())).collect()
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn a_short_update_stays_text_and_long_ones_unpack_to_what_they_were() {
        assert_eq!(pack("{}".into(), 7), [Message::text("{}")]);
        for count in [700, 20_000, 700] {
            let json: String = (0..count).map(|number| format!("č{number}")).collect();
            let parts: Vec<_> = pack(json.as_str().into(), 7).into_iter().map(Message::into_data).collect();
            let (last, others) = parts.split_last().unwrap();
            assert!(last[..8] == 8_u64.to_be_bytes() && others.iter().all(|part| part[..8] == [0; 8]));
            assert!(parts.iter().all(|part| part.len() < 2000));
            let (stream, mut text) =
                (parts.iter().flat_map(|part| &part[8..]).copied().collect::<Vec<_>>(), String::new());
            flate2::read::ZlibDecoder::new(&stream[..]).read_to_string(&mut text).unwrap();
            assert_eq!(text, json);
        }
    }
}
