//! Closes a state to other users, as an earlier release or a mount may have left it open.

use std::ffi::OsString;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

/// All that mombo keeps in a state's directory.
const OWN_NAMES: [&str; 13] = [
    "state.sqlite",
    "state.sqlite-wal",
    "state.sqlite-shm",
    "plans.sqlite",
    "plans.sqlite-journal",
    "lock",
    "owner",
    "reserve",
    "token",
    "passes",
    "app.lock",
    "app.url",
    "app.links",
];
const GROUP_AND_OTHERS: u32 = 0o077;
/// Marks a directory that is everybody's, such as `/tmp`.
const STICKY: u32 = 0o1000;

/// The directory itself is left as it is if it holds anything else, since `--state .` must not lock anybody out.
pub(super) fn tighten(directory: &Path) {
    for name in OWN_NAMES {
        close(&directory.join(name));
    }
    let is_own = |name: OsString| name == "lost+found" || OWN_NAMES.iter().any(|own| name == *own);
    if fs::read_dir(directory).is_ok_and(|entries| entries.flatten().all(|entry| is_own(entry.file_name()))) {
        close(directory);
    }
}

/// Only its owner may close it, and to fail is no fault: Kubernetes hands over a volume that root owns.
fn close(path: &Path) {
    let Ok(mode) = fs::metadata(path).map(|facts| facts.permissions().mode()) else { return };
    if mode & GROUP_AND_OTHERS != 0 && mode & STICKY == 0 {
        let _ = fs::set_permissions(path, fs::Permissions::from_mode(mode & !GROUP_AND_OTHERS));
    }
}
