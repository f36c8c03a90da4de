//! Turning a file's bytes into text.

use encoding_rs::{Encoding, UTF_8};

/// Decodes by the byte-order mark, or else as the format has `declared`, or else as UTF-8. What does not fit becomes
/// U+FFFD.
pub fn decode(bytes: &[u8], declared: Option<&'static Encoding>) -> String {
    declared.unwrap_or(UTF_8).decode(bytes).0.into_owned()
}
