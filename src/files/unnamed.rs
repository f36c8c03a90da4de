//! Files that have no name until they are complete, so that a process that is killed leaves nothing behind.

use std::fs::File;
use std::io::{self, Seek};
use std::path::Path;

use tempfile::TempPath;

/// An empty file on the same disk as `folder`, which the system removes when it is closed.
pub fn create(folder: &Path) -> io::Result<File> {
    #[cfg(target_os = "linux")]
    {
        use std::os::unix::fs::OpenOptionsExt;
        // Unlike `tempfile`'s, this one has the usual permissions. Not every file system offers it.
        if let Ok(file) = File::options().read(true).write(true).custom_flags(libc::O_TMPFILE).open(folder) {
            return Ok(file);
        }
    }
    tempfile::tempfile_in(folder)
}

/// Gives the file's contents a hidden name in `folder`, from which they can be renamed. Call it in [`uninterrupted`].
pub fn name(mut file: &File, folder: &Path) -> io::Result<TempPath> {
    let mut names = tempfile::Builder::new();
    names.prefix(".windrow-");
    #[cfg(target_os = "linux")]
    if let Ok(linked) = names.make_in(folder, |name| link(file, name)) {
        return Ok(linked.into_temp_path());
    }
    let mut copy = names.make_in(folder, |name| File::create_new(name))?;
    file.rewind()?;
    io::copy(&mut file, copy.as_file_mut())?;
    Ok(copy.into_temp_path())
}

#[cfg(target_os = "linux")]
fn link(file: &File, name: &Path) -> io::Result<()> {
    use std::ffi::CString;
    use std::os::fd::AsRawFd;
    use std::os::unix::ffi::OsStrExt;

    let from = CString::new(format!("/proc/self/fd/{}", file.as_raw_fd()))?;
    let to = CString::new(name.as_os_str().as_bytes())?;
    // SAFETY: both are C strings that outlive the call.
    match unsafe { libc::linkat(libc::AT_FDCWD, from.as_ptr(), libc::AT_FDCWD, to.as_ptr(), libc::AT_SYMLINK_FOLLOW) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Puts off Ctrl-C and its like until `work` is done. They then do what they would have done, even if that is nothing,
/// as under `nohup`.
#[cfg(unix)]
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    use std::sync::Mutex;
    use std::sync::atomic::{AtomicI32, Ordering};

    static CAUGHT: AtomicI32 = AtomicI32::new(0);
    // Handlers belong to the whole process.
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    extern "C" fn catch(signal: libc::c_int) {
        CAUGHT.store(signal, Ordering::SeqCst);
    }
    let exchange = |(signal, action): (libc::c_int, libc::sigaction)| {
        let mut before = action;
        // SAFETY: the action is `catch`, which only stores a number, or the one that it replaced.
        unsafe { libc::sigaction(signal, &action, &mut before) };
        (signal, before)
    };

    let _turn = ONE_AT_A_TIME.lock();
    // SAFETY: all zeros is the default action, with no flags.
    let mut catching: libc::sigaction = unsafe { std::mem::zeroed() };
    catching.sa_sigaction = catch as *const () as libc::sighandler_t;
    catching.sa_flags = libc::SA_RESTART;
    let before = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP].map(|signal| exchange((signal, catching)));
    let result = work();
    for action in before {
        exchange(action);
    }
    if let signal @ 1.. = CAUGHT.swap(0, Ordering::SeqCst) {
        // SAFETY: it takes only a number.
        unsafe { libc::raise(signal) };
    }
    result
}

#[cfg(not(unix))]
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    #[test]
    fn a_file_that_cannot_be_linked_is_copied() {
        let folder = tempfile::tempdir().unwrap();
        let mut file = tempfile::NamedTempFile::new_in(&folder).unwrap().into_file();
        file.write_all(b"contents").unwrap();
        assert_eq!(std::fs::read(super::name(&file, folder.path()).unwrap()).unwrap(), b"contents");
    }
}
