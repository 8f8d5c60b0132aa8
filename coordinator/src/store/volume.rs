//! The file system under the state: whether other machines may share it, and space kept for when it is full.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use mombo_formats::disk::private_file;

/// Once it is there it stays, and so shows that the directory has held a state.
pub(super) const RESERVE: &str = "reserve";
/// Twice what SQLite lets its log grow to before it copies it into the database.
const RESERVE_BYTES: u64 = 8 << 20;

/// Whether other machines may see this directory. A file system that is not known to be local is taken as shared.
#[cfg(target_os = "linux")]
pub(super) fn may_be_shared(directory: &Path) -> bool {
    // The magic numbers of ext2 to ext4, XFS, Btrfs, ZFS, F2FS, tmpfs and overlayfs.
    const LOCAL: [u32; 7] = [0xef53, 0x5846_5342, 0x9123_683e, 0x2fc1_2fc1, 0xf2f5_2010, 0x0102_1994, 0x794c_7630];
    !rustix::fs::statfs(directory).is_ok_and(|facts| LOCAL.contains(&(facts.f_type as u32)))
}

#[cfg(not(target_os = "linux"))]
pub(super) fn may_be_shared(_: &Path) -> bool {
    false
}

/// The bytes of the file system: all, and those that are free. One that does not count them gives zeros.
#[cfg(unix)]
pub(super) fn space(directory: &Path) -> Option<[u64; 2]> {
    let facts = rustix::fs::statvfs(directory).ok()?;
    Some([facts.f_blocks, facts.f_bfree].map(|blocks| blocks.saturating_mul(facts.f_frsize)))
}

#[cfg(not(unix))]
pub(super) fn space(_: &Path) -> Option<[u64; 2]> {
    None
}

/// A file that only takes up space. Even a deletion writes to the log first, so a full disk needs room to be cured.
pub(super) struct Reserve {
    path: PathBuf,
    bytes: u64,
    missing: u64,
}

impl Reserve {
    /// It starts released, so that a coordinator can start on a full disk.
    pub(super) fn released(directory: &Path) -> Self {
        let bytes = space(directory).map_or(RESERVE_BYTES, |[capacity, _]| RESERVE_BYTES.min(capacity / 8));
        let mut reserve = Self { path: directory.join(RESERVE), bytes, missing: bytes };
        reserve.release();
        reserve
    }

    pub(super) fn release(&mut self) {
        let _ = File::options().write(true).truncate(true).open(&self.path);
        self.missing = self.bytes;
    }

    /// Takes as much of its space as there is.
    pub(super) fn refill(&mut self) {
        if self.missing > 0
            && let Ok(mut file) = private_file().append(true).open(&self.path)
        {
            let _ = io::copy(&mut io::repeat(0).take(self.missing), &mut file);
            self.missing = self.bytes.saturating_sub(file.metadata().map_or(0, |facts| facts.len()));
        }
    }
}
