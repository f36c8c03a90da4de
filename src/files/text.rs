//! Turning a file's bytes into text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A file's text, with every line ending as `\n`.
pub struct Text {
    pub text: String,
    /// The file is in a legacy code page and does not say which, so this was taken, and letters outside ASCII may be wrong.
    pub guessed: Option<&'static Encoding>,
}

/// Decodes by the byte-order mark, or else as UTF-16, as UTF-8, as `declared` or by a guess: the first that fits.
pub fn decode(bytes: &[u8], declared: Option<&'static Encoding>) -> Text {
    let known = Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(bytes));
    // Editors save as UTF-8 and leave a declaration as it was, and legacy text is hardly ever valid UTF-8.
    let known = known.or_else(|| std::str::from_utf8(bytes).is_ok().then_some(encoding_rs::UTF_8));
    let known = known.or(declared.filter(|encoding| encoding.output_encoding() != encoding_rs::UTF_8));
    let encoding = known.unwrap_or_else(|| likeliest_code_page(bytes));
    let (text, ..) = encoding.decode(bytes);
    // DOS ends a file with Ctrl-Z, and a file that was saved twice can have two marks.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    Text { text: with_plain_line_ends(text), guessed: known.is_none().then_some(encoding) }
}

/// Guesses as Firefox does, given enough different letters to go by.
pub fn likeliest_code_page(bytes: &[u8]) -> &'static Encoding {
    let first = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(8);
    let sample = &bytes[first..bytes.len().min(first + (1 << 18))];
    if (0x80..=0xff).filter(|byte| sample.contains(byte)).count() < 4 {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    detector.guess(None, Utf8Detection::Deny)
}

fn with_plain_line_ends(text: &str) -> String {
    let mut lines = text.split('\r');
    let mut plain = String::with_capacity(text.len());
    plain.extend(lines.next());
    lines.for_each(|line| plain.extend(["\n", line.strip_prefix('\n').unwrap_or(line)]));
    plain
}

/// Text that is mostly ASCII has, in UTF-16, a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(400)];
    let zeros = |first: usize| start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd, many) = (zeros(0), zeros(1), start.len() / 4);
    match (even > many, odd > many) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_text() {
        let saved = "name: Süd\r\nnext\r";
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        let marked = format!("\u{feff}{saved}");
        for bytes in [
            marked.as_bytes().to_vec(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(saved, u16::to_le_bytes),
            utf16(saved, u16::to_be_bytes),
            WINDOWS_1252.encode(saved).0.into_owned(),
        ] {
            assert_eq!(decode(&bytes, None).text, "name: Süd\nnext\n");
        }
    }

    #[test]
    fn a_legacy_code_page_is_a_guess_unless_it_is_declared() {
        use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251};
        for (encoding, name) in [
            (WINDOWS_1251, "Поле у реки"),
            (WINDOWS_1250, "Łąka przy źródle"),
            (WINDOWS_1252, "Große Wiese am Mühlbächlein, 52°"),
            (WINDOWS_1252, "Søndermarken"),
            (SHIFT_JIS, "川の東側にある水田、北の区画"),
            (GBK, "河边的麦田"),
        ] {
            let line = format!("name: \"{name}\",");
            let bytes = encoding.encode(&line).0;
            let [guessed, declared] = [None, Some(encoding)].map(|declared| decode(&bytes, declared));
            assert_eq!([&guessed.text, &declared.text], [&line; 2]);
            assert!(guessed.guessed.is_some() && declared.guessed.is_none());
        }
    }
}
