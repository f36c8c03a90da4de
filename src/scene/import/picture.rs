//! The pictures of ROS maps: PGM (and PPM), plain or binary, and PNG.

use std::io::Cursor;

use super::Result;
use crate::scene::SceneError;
use crate::scene::limits::MOST_PIXELS;

const PNG_MAGIC: &[u8] = b"\x89PNG";

/// A pixel's brightness and, if the picture has that, its opacity: each from 0 to 1.
pub struct Shade {
    pub brightness: f64,
    pub opacity: Option<f64>,
}

/// Which pixels passed a test, row by row from the top.
pub struct Mask {
    pub columns: usize,
    pub rows: usize,
    pub pixels: Vec<bool>,
}

pub fn is_picture(bytes: &[u8]) -> bool {
    bytes.starts_with(PNG_MAGIC) || matches!(bytes, [b'P', b'2' | b'3' | b'5' | b'6', b'\n' | b'\r' | b' ', ..])
}

pub fn read(bytes: &[u8], test: impl Fn(Shade) -> bool) -> Result<Mask> {
    match bytes {
        _ if bytes.starts_with(PNG_MAGIC) => png(bytes, test),
        _ if is_picture(bytes) => netpbm(bytes, test),
        _ => Err(SceneError::new("the picture is neither PGM nor PNG; convert it to one of those")),
    }
}

fn damaged(cause: impl std::fmt::Display) -> SceneError {
    SceneError::new(format!("the picture is damaged or cut short ({cause})"))
}

fn pixel_count(columns: usize, rows: usize) -> Result<usize> {
    columns.checked_mul(rows).filter(|count| (1..=MOST_PIXELS).contains(count)).ok_or_else(|| {
        SceneError::new(format!("the picture is {columns} by {rows}, and must have from 1 to {MOST_PIXELS} pixels"))
    })
}

fn png(bytes: &[u8], test: impl Fn(Shade) -> bool) -> Result<Mask> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(damaged)?;
    let (columns, rows) = (reader.info().width as usize, reader.info().height as usize);
    let channels = reader.output_color_type().0.samples();
    let mut samples = vec![0; pixel_count(columns, rows)? * channels];
    reader.next_frame(&mut samples).map_err(damaged)?;
    let shade = |pixel: &[u8]| {
        let (colours, alpha) = pixel.split_at(if channels >= 3 { 3 } else { 1 });
        let brightness = colours.iter().map(|&sample| f64::from(sample)).sum::<f64>() / (255 * colours.len()) as f64;
        Shade { brightness, opacity: alpha.first().map(|&alpha| f64::from(alpha) / 255.0) }
    };
    Ok(Mask { columns, rows, pixels: samples.chunks_exact(channels).map(|pixel| test(shade(pixel))).collect() })
}

fn netpbm(bytes: &[u8], test: impl Fn(Shade) -> bool) -> Result<Mask> {
    let (is_plain, channels) = (bytes[1] <= b'3', if matches!(bytes[1], b'3' | b'6') { 3 } else { 1 });
    let mut rest = &bytes[2..];
    let header = [(); 3].map(|()| next_number(&mut rest));
    let [Some(columns), Some(rows), Some(white @ 1..=65_535)] = header else {
        return Err(damaged("its header is wrong"));
    };
    let count = pixel_count(columns, rows)?;
    let sample_bytes = if white > 255 { 2 } else { 1 };
    // One blank ends the header, or two where Windows wrote it.
    let blanks = if rest.starts_with(b"\r\n") && rest.len() > count * channels * sample_bytes + 1 { 2 } else { 1 };
    let mut binary = rest.get(blanks..).unwrap_or_default().chunks_exact(sample_bytes);
    let mut sample = || match is_plain {
        true => next_number(&mut rest),
        false => binary.next().map(|bytes| bytes.iter().fold(0, |value, &byte| value << 8 | usize::from(byte))),
    };
    let pixel = |_| {
        let sum: usize = (0..channels).map(|_| sample().map(|value| value.min(white))).sum::<Option<usize>>()?;
        Some(test(Shade { brightness: sum as f64 / (channels * white) as f64, opacity: None }))
    };
    let pixels = (0..count).map(pixel).collect::<Option<_>>().ok_or_else(|| damaged("pixels are missing"))?;
    Ok(Mask { columns, rows, pixels })
}

/// The next number in text, past any blanks and comments.
fn next_number(rest: &mut &[u8]) -> Option<usize> {
    *rest = rest.trim_ascii_start();
    while rest.starts_with(b"#") {
        *rest = rest[rest.iter().position(|byte| b"\r\n".contains(byte))?..].trim_ascii_start();
    }
    let (digits, after) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    *rest = after;
    std::str::from_utf8(digits).ok()?.parse().ok()
}
