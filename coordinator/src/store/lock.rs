//! Keeps a second coordinator away from the state.
//!
//! A file lock does that on one machine. A shared file system may grant locks that only one node sees, so there the
//! holder also keeps rewriting a file, which a newcomer watches for a while before it takes over.

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use mombo_formats::disk::private_file;
use mombo_model::{Error, option, printable};

/// Holds the owner's host and process, and on a second line a count that rises.
const OWNER: &str = "owner";
const BEAT: Duration = Duration::from_millis(if cfg!(test) { 200 } else { 2000 });
/// An owner that misses so many beats is gone.
const MISSED_BEATS: u32 = 8;

pub(super) struct Lock {
    heartbeat: Option<Heartbeat>,
    /// The system lets go of it when the process ends, however it ends.
    _file: File,
}

impl Lock {
    pub(super) fn take(directory: &Path, shared: bool) -> Result<Self, Error> {
        let file = private_file().open(directory.join("lock")).map_err(|error| unwritable(directory, &error))?;
        match file.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Err(in_use(directory, "")),
            Err(TryLockError::Error(error)) if !shared => {
                let help = format!("put {} on a file system that has locks, such as a local disk", option("state"));
                return Err(Error::other(format!("{} cannot be locked: {error}", directory.display()), help));
            }
            Err(TryLockError::Error(_)) => {}
        }
        let name = format!("{}, process {}", gethostname::gethostname().to_string_lossy(), std::process::id());
        Ok(Self { heartbeat: shared.then(|| Heartbeat::start(directory, name)).transpose()?, _file: file })
    }

    /// Whether another coordinator has taken over, as it may from one that was frozen for long.
    pub(super) fn is_lost(&self) -> bool {
        self.heartbeat.as_ref().and_then(|heartbeat| heartbeat.thread.as_ref()).is_some_and(JoinHandle::is_finished)
    }
}

struct Heartbeat {
    stop: mpsc::Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Heartbeat {
    fn start(directory: &Path, name: String) -> Result<Self, Error> {
        let path = directory.join(OWNER);
        if let Ok(first) = fs::read_to_string(&path) {
            tracing::info!("waiting to see whether the state's last coordinator still runs");
            for _ in 0..MISSED_BEATS {
                thread::sleep(BEAT);
                match fs::read_to_string(&path) {
                    Ok(now) if now == first => {}
                    Ok(now) => return Err(in_use(directory, &format!(" ({})", printable(owner(&now))))),
                    Err(_) => break,
                }
            }
            let _ = fs::remove_file(&path);
        }
        match private_file().create_new(true).open(&path) {
            Err(error) if error.kind() == std::io::ErrorKind::AlreadyExists => return Err(in_use(directory, "")),
            file => file.and_then(|file| beat(file, &name, 0)).map_err(|error| unwritable(directory, &error))?,
        }
        let (stop, stopped) = mpsc::channel();
        Ok(Self { stop, thread: Some(thread::spawn(move || keep_beating(path, &name, &stopped))) })
    }
}

impl Drop for Heartbeat {
    fn drop(&mut self) {
        let _ = self.stop.send(());
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

/// Ends when it is told to, or when the file names another.
fn keep_beating(path: PathBuf, name: &str, stopped: &mpsc::Receiver<()>) {
    for count in 1.. {
        let is_over = stopped.recv_timeout(BEAT) != Err(RecvTimeoutError::Timeout);
        if fs::read_to_string(&path).is_ok_and(|text| owner(&text) != name) {
            return;
        }
        if is_over {
            return drop(fs::remove_file(&path));
        }
        // In place, which needs no free space and never shows an empty file.
        let _ = File::options().write(true).open(&path).and_then(|file| beat(file, name, count));
    }
}

fn beat(mut file: File, name: &str, count: u64) -> std::io::Result<()> {
    file.write_all(format!("{name}\n{count}\n").as_bytes())
}

fn owner(text: &str) -> &str {
    text.lines().next().unwrap_or_default()
}

fn in_use(directory: &Path, whose: &str) -> Error {
    Error::other(
        format!("{} is in use by another coordinator{whose}", directory.display()),
        format!("stop that one first, or give {} another directory", option("state")),
    )
}

pub(super) fn unwritable(directory: &Path, error: &std::io::Error) -> Error {
    let help = format!("give {} a directory that you may write to", option("state"));
    Error::new(format!("{}: {error}", directory.display()), help)
}

#[cfg(test)]
mod tests {
    use tempfile::TempDir;

    use super::*;

    #[test]
    fn a_coordinator_on_another_node_is_seen_without_its_file_lock() {
        let directory = TempDir::new().unwrap();
        let other = Heartbeat::start(directory.path(), "node-7".into()).unwrap();
        let refusal = Lock::take(directory.path(), true).err().unwrap();
        assert!(refusal.to_string().contains("in use by another coordinator (node-7)"), "{refusal}");
        drop(other);
        assert!(!directory.path().join(OWNER).exists());
    }

    #[test]
    fn a_dead_owner_is_replaced_and_a_replaced_one_finds_out() {
        let directory = TempDir::new().unwrap();
        fs::write(directory.path().join(OWNER), "node-7\n41\n").unwrap();
        let lock = Lock::take(directory.path(), true).unwrap();
        assert!(!lock.is_lost());
        fs::remove_file(directory.path().join(OWNER)).unwrap();
        let _heir = Heartbeat::start(directory.path(), "node-8".into()).unwrap();
        let noticed = (0..100).inspect(|_| thread::sleep(BEAT)).any(|_| lock.is_lost());
        assert!(noticed);
    }
}
