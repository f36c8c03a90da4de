//! Writing files whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::FileError;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;
const STANDARD_OUTPUT: [&str; 3] = ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"];

/// A file being written. It takes its name at [`Self::commit`]; dropped before that, it leaves the old file as it was.
pub struct Output {
    writer: BufWriter<File>,
    path: PathBuf,
    /// The temporary file and the one that it will replace. Devices and pipes are written directly.
    pending: Option<(TempPath, PathBuf)>,
}

impl Output {
    pub fn create(path: &Path) -> Result<Self, FileError> {
        let (file, pending) = open_output(path).map_err(|cause| FileError::writing(path, cause))?;
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, file), path: path.to_owned(), pending })
    }

    /// Names this file in an error that writing to it gave.
    pub fn error(&self, cause: io::Error) -> FileError {
        FileError::writing(&self.path, cause)
    }

    pub fn commit(mut self) -> Result<(), FileError> {
        self.flush().map_err(|cause| self.error(cause))?;
        let Self { writer, path, pending } = self;
        drop(writer);
        let Some((temporary, target)) = pending else { return Ok(()) };
        temporary.persist(target).map_err(|failure| FileError::writing(&path, failure.error))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_reader_left(self.writer.write(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_reader_left(self.writer.flush(), ())
    }
}

/// A reader such as `head` closes its pipe when it has seen enough, which is no failure of ours.
pub fn unless_reader_left<T>(result: io::Result<T>, instead: T) -> io::Result<T> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(instead),
        other => other,
    }
}

/// Writes a whole file. For one too large to hold in memory, use [`Output`].
#[cfg(not(target_family = "wasm"))]
pub fn write_atomically(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), FileError> {
    let mut output = Output::create(path)?;
    output.write_all(contents.as_ref()).map_err(|cause| output.error(cause))?;
    output.commit()
}

#[cfg(target_family = "wasm")]
pub fn write_atomically(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), FileError> {
    crate::browser::write_file(path, contents.as_ref()).map_err(|cause| FileError::writing(path, cause))
}

/// Whether two paths lead to one file that exists.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && fs::canonicalize(a).ok() == fs::canonicalize(b).ok()
}

/// Whether writing to two paths would write to one place, be it a file yet to be made or standard output.
pub fn is_same_output(a: &Path, b: &Path) -> bool {
    is_same_file(a, b)
        || is_standard_output(a) && is_standard_output(b)
        || !a.exists() && destination(a).is_ok_and(|place| destination(b).is_ok_and(|other| other == place))
}

/// By any of its names, through links, or as the file that the shell has pointed it at.
pub fn is_standard_output(path: &Path) -> bool {
    destination(path).is_ok_and(|place| STANDARD_OUTPUT.iter().any(|name| place == Path::new(name)))
        || is_same_file(path, Path::new(STANDARD_OUTPUT[0]))
}

/// These stand for an open stream, even where the shell has pointed that at a plain file.
fn is_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|stream| path.starts_with(stream))
}

/// Where a path's links end, whether or not a file is there yet.
fn destination(path: &Path) -> io::Result<PathBuf> {
    let mut place = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let Some((folder, name)) = place.parent().zip(place.file_name()).filter(|_| !is_stream(&place)) else {
            return Ok(place);
        };
        let folder = fs::canonicalize(folder).unwrap_or_else(|_| folder.to_owned());
        let file = folder.join(name);
        match fs::read_link(&file) {
            Ok(_) if is_stream(&file) => return Ok(file),
            Ok(next) => place = folder.join(next),
            Err(_) => return Ok(file),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

fn open_output(path: &Path) -> io::Result<(File, Option<(TempPath, PathBuf)>)> {
    let existing = fs::metadata(path).ok();
    // A link stays a link: the file behind it is the one made or replaced.
    let target = destination(path)?;
    if is_stream(&target) || existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return Ok((File::options().append(true).open(path)?, None));
    }
    if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    let folder = target.parent().filter(|folder| folder.is_dir());
    let folder = folder.ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, "its folder does not exist"))?;
    let create = |path: &Path| File::create_new(path);
    let (file, temporary) = tempfile::Builder::new().prefix(".windrow-").make_in(folder, create)?.into_parts();
    if let Some(existing) = existing {
        file.set_permissions(existing.permissions())?;
    }
    Ok((file, Some((temporary, target))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_output_that_is_not_committed_leaves_the_old_file_and_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.csv");
        write_atomically(&path, "old").unwrap();
        let mut output = Output::create(&path).unwrap();
        output.write_all(&[b'x'; 200_000]).unwrap();
        drop(output);
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn writing_through_a_link_keeps_the_link() {
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        fs::write(&file, "old").unwrap();
        std::os::unix::fs::symlink(&file, &link).unwrap();
        write_atomically(&link, "new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&file).unwrap(), "new");
    }

    #[cfg(unix)]
    #[test]
    fn a_link_to_no_file_yet_stays_a_link_and_one_to_itself_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let [first, second, file, ring] = ["first", "second", "file", "ring"].map(|name| folder.path().join(name));
        for (target, link) in [("second", &first), ("./file", &second), ("ring", &ring)] {
            std::os::unix::fs::symlink(target, link).unwrap();
        }
        assert!(is_same_output(&first, &file));
        write_atomically(&first, "new").unwrap();
        assert!(first.is_symlink() && second.is_symlink());
        assert_eq!(fs::read_to_string(&file).unwrap(), "new");
        assert!(write_atomically(&ring, "new").unwrap_err().to_string().contains("circle") && ring.is_symlink());
    }
}
