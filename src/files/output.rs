//! Writing files whole or not at all, and never over a file of the user's.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::{FileError, Kind, unnamed};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;
const STANDARD_OUTPUT: [&str; 3] = ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"];

/// A file being written. It takes its name at [`Self::commit`]; dropped before that, it leaves the old file as it was.
pub struct Output {
    writer: BufWriter<File>,
    path: PathBuf,
    /// Where the path's links end. None for a device or a pipe, which is written directly.
    target: Option<PathBuf>,
    /// None if it may replace any file.
    kind: Option<Kind>,
    checksum: crc32fast::Hasher,
}

impl Output {
    /// Fails if a file is there that is neither empty nor an earlier output of this kind.
    pub fn create(path: &Path, kind: Kind) -> Result<Self, FileError> {
        Self::open(path, Some(kind), 0)
    }

    /// The same, but up to `new_folders` of the folders above it may be missing. They are made at [`Self::commit`].
    pub fn create_with_folders(path: &Path, kind: Kind, new_folders: usize) -> Result<Self, FileError> {
        Self::open(path, Some(kind), new_folders)
    }

    fn open(path: &Path, kind: Option<Kind>, new_folders: usize) -> Result<Self, FileError> {
        let (file, target) = open_file(path, kind, new_folders).map_err(|cause| FileError::writing(path, cause))?;
        let (writer, checksum) = (BufWriter::with_capacity(1 << 16, file), crc32fast::Hasher::new());
        Ok(Self { writer, path: path.to_owned(), target, kind, checksum })
    }

    /// Names this file in an error that writing to it gave.
    pub fn error(&self, cause: io::Error) -> FileError {
        FileError::writing(&self.path, cause)
    }

    /// Writes the whole of the file, and commits it.
    pub fn commit_with(mut self, contents: impl AsRef<[u8]>) -> Result<(), FileError> {
        self.write_all(contents.as_ref()).map_err(|cause| self.error(cause))?;
        self.commit()
    }

    pub fn commit(self) -> Result<(), FileError> {
        Self::commit_all(vec![self], Vec::new())
    }

    /// Gives all of `outputs` their names and deletes the files of `withdrawn`, as one step that Ctrl-C cannot divide.
    pub fn commit_all(mut outputs: Vec<Self>, withdrawn: Vec<Self>) -> Result<(), FileError> {
        for output in &mut outputs {
            output.finish().map_err(|cause| output.error(cause))?;
        }
        // Someone may have edited a file while the command worked.
        for output in outputs.iter().chain(&withdrawn) {
            let check = output.kind.zip(output.target.as_ref()).map(|(kind, target)| kind.may_replace(target));
            check.transpose().map_err(|cause| output.error(cause))?;
        }
        unnamed::uninterrupted(|| {
            let mut staged = Vec::new();
            for (output, target) in outputs.iter().filter_map(|output| Some((output, output.target.as_ref()?))) {
                staged.push((output, target, output.stage(target).map_err(|cause| output.error(cause))?));
            }
            for (output, target, hidden) in staged {
                hidden.persist(target).map_err(|failure| output.error(failure.error))?;
            }
            let mut files = withdrawn.iter().filter(|output| output.path.is_file());
            files.try_for_each(|output| fs::remove_file(&output.path).map_err(|cause| output.error(cause)))
        })
    }

    /// Takes its name only if that is free. Of several processes that try at once, the first one wins.
    pub fn commit_if_first(path: &Path, contents: &[u8]) -> Result<(), FileError> {
        let mut output = Self::open(path, None, usize::MAX)?;
        let mut commit = || {
            output.write_all(contents)?;
            output.finish()?;
            output.writer.get_ref().sync_all()?;
            unnamed::uninterrupted(|| match output.stage(path)?.persist_noclobber(path) {
                Err(failure) if failure.error.kind() != io::ErrorKind::AlreadyExists => Err(failure.error),
                _ => Ok(()),
            })
        };
        commit().map_err(|cause| FileError::writing(path, cause))
    }

    fn finish(&mut self) -> io::Result<()> {
        if let Some(seal) = self.kind.and_then(|kind| kind.seal(self.checksum.clone().finalize())) {
            self.write_all(seal.as_bytes())?;
        }
        self.flush()
    }

    /// Puts the contents beside `target`, under a hidden name.
    fn stage(&self, target: &Path) -> io::Result<TempPath> {
        let folder = target.parent().unwrap_or(target);
        fs::create_dir_all(folder)?;
        let hidden = unnamed::name(self.writer.get_ref(), folder)?;
        if let Ok(existing) = fs::metadata(target) {
            fs::set_permissions(&hidden, existing.permissions())?;
        }
        Ok(hidden)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = unless_reader_left(self.writer.write(bytes), bytes.len())?;
        self.checksum.update(&bytes[..written]);
        Ok(written)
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

/// Replaces whatever is there: for a file that the user has agreed to replace, or that is the program's own.
#[cfg(not(target_family = "wasm"))]
pub fn write_atomically(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), FileError> {
    Output::open(path, None, 0)?.commit_with(contents)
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

/// Whether the path stands for a stream, a device or a pipe, and not for a file that is or could be there.
pub fn is_device(path: &Path) -> bool {
    destination(path).is_ok_and(|target| is_stream(&target)) || path.exists() && !path.is_file() && !path.is_dir()
}

fn open_file(path: &Path, kind: Option<Kind>, new_folders: usize) -> io::Result<(File, Option<PathBuf>)> {
    if is_device(path) || path.is_dir() {
        return Ok((File::options().append(true).open(path)?, None));
    }
    // A link stays a link: the file behind it is the one made or replaced.
    let target = destination(path)?;
    if fs::metadata(&target).is_ok_and(|existing| existing.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    kind.map(|kind| kind.may_replace(&target)).transpose()?;
    match target.ancestors().skip(1).take(new_folders.saturating_add(1)).find(|folder| folder.exists()) {
        Some(folder) if folder.is_dir() => Ok((unnamed::create(folder)?, Some(target))),
        Some(file) => Err(io::Error::other(format!("{} is a file, not a folder", file.display()))),
        None => Err(io::Error::new(io::ErrorKind::NotFound, "its folder does not exist")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_output_that_is_not_committed_leaves_the_old_file_and_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.csv");
        write_atomically(&path, "Windrow version 0").unwrap();
        let mut output = Output::create(&path, Kind::OmplLog).unwrap();
        output.write_all(&[b'x'; 200_000]).unwrap();
        drop(output);
        assert_eq!(fs::read_to_string(&path).unwrap(), "Windrow version 0");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_file_that_is_edited_while_its_successor_is_written_is_kept() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("farm.ron");
        Output::create(&path, Kind::Scene).unwrap().commit_with("Scene(\n)\n").unwrap();
        let output = Output::create(&path, Kind::Scene).unwrap();
        let edited = fs::read_to_string(&path).unwrap() + "// Mine.";
        fs::write(&path, &edited).unwrap();
        assert!(output.commit_with("Scene(\n)\n").unwrap_err().to_string().contains("edited"));
        assert_eq!(fs::read_to_string(&path).unwrap(), edited);
    }

    #[cfg(unix)]
    #[test]
    fn a_new_file_has_the_usual_permissions_and_a_replaced_one_keeps_its_own() {
        use std::os::unix::fs::PermissionsExt;
        let folder = tempfile::tempdir().unwrap();
        let [ours, plain] = ["ours", "plain"].map(|name| folder.path().join(name));
        let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        write_atomically(&ours, "new").unwrap();
        fs::write(&plain, "old").unwrap();
        assert_eq!(mode(&ours), mode(&plain));
        fs::set_permissions(&plain, fs::Permissions::from_mode(0o604)).unwrap();
        write_atomically(&plain, "new").unwrap();
        assert_eq!(mode(&plain), 0o604);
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
