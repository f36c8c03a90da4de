//! Turning a file's bytes into text.

use encoding_rs::{Encoding, UTF_8};

/// Decodes by the byte-order mark, or else as the format has `declared`, or else as UTF-8. What does not fit becomes
/// U+FFFD. A carriage return that ends a line alone, as on old Macs, becomes a line feed.
pub fn decode(bytes: &[u8], declared: Option<&'static Encoding>) -> String {
    let mut text = declared.unwrap_or(UTF_8).decode(bytes).0.into_owned().into_bytes();
    for at in 0..text.len() {
        if text[at] == b'\r' && text.get(at + 1) != Some(&b'\n') {
            text[at] = b'\n';
        }
    }
    String::from_utf8(text).expect("one ASCII letter took the place of another")
}
