//! Reading users' files within a size limit, decoding their text, and writing files whole or not at all.

mod kind;
mod output;
mod text;
mod unnamed;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub use kind::Kind;
pub use output::{
    Output, is_device, is_same_file, is_same_output, is_standard_output, unless_reader_left, write_atomically,
};
pub use text::decode;

/// The most that is read from one file, or unpacked from one archive.
pub const MOST_FILE_BYTES: u64 = 128 << 20;

#[derive(Debug, thiserror::Error)]
#[error("cannot {verb} {}: {cause}", path.display())]
pub struct FileError {
    verb: &'static str,
    pub path: PathBuf,
    pub cause: io::Error,
}

impl FileError {
    pub fn reading(path: &Path, cause: io::Error) -> Self {
        Self { verb: "read", path: path.to_owned(), cause }
    }

    pub fn writing(path: &Path, cause: io::Error) -> Self {
        Self { verb: "write", path: path.to_owned(), cause }
    }
}

/// The whole file, unless it holds more than `most_bytes`.
pub fn read(path: &Path, most_bytes: u64) -> Result<Vec<u8>, FileError> {
    #[cfg(target_family = "wasm")]
    let read =
        || crate::browser::read_file(path).and_then(|bytes| read_at_most(&bytes[..], bytes.len() as u64, most_bytes));
    #[cfg(not(target_family = "wasm"))]
    let read = || {
        let file = File::open(path)?;
        let stated_bytes = file.metadata()?.len();
        read_at_most(file, stated_bytes, most_bytes)
    };
    read().map_err(|cause| FileError::reading(path, cause))
}

/// Reads to the end. `stated_bytes` is only a hint: pipes state nothing, and archives can lie.
pub fn read_at_most(source: impl Read, stated_bytes: u64, most_bytes: u64) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other(format!("it is larger than the limit of {} MB", most_bytes.div_ceil(1 << 20)));
    if stated_bytes > most_bytes {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(stated_bytes as usize);
    let mut source = source.take(most_bytes);
    source.read_to_end(&mut bytes)?;
    if source.into_inner().read(&mut [0])? > 0 { Err(too_large()) } else { Ok(bytes) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_source_stops_at_the_limit() {
        assert!(read_at_most(io::repeat(0), 0, 1 << 20).unwrap_err().to_string().contains("limit of 1 MB"));
        assert_eq!(read_at_most(&b"abc"[..], 0, 3).unwrap(), b"abc");
    }
}
