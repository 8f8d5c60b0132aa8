//! Files by their paths. A write leaves the old file or the new one, never half of either.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use mombo_model::{Error, ErrorKind};
use tempfile::NamedTempFile;

use crate::{NamedFile, read_rest, unreadable};

/// Loads a whole file, within the limit for tables.
pub fn load(path: &Path) -> Result<NamedFile, Error> {
    let mut bytes = Vec::new();
    let read = File::open(path).map_err(unreadable).and_then(|file| read_rest(file, &mut bytes));
    read.map_err(|error| error.in_file(path.display()))?;
    Ok(NamedFile::new(path.to_string_lossy(), bytes))
}

/// Whether writing to one path would replace the other, through any link or spelling. Neither need exist.
pub fn same_file(one: &Path, other: &Path) -> bool {
    #[cfg(unix)]
    if let (Ok(one), Ok(other)) = (fs::metadata(one), fs::metadata(other)) {
        use std::os::unix::fs::MetadataExt;
        return one.is_file() && (one.dev(), one.ino()) == (other.dev(), other.ino());
    }
    let resolved = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        fs::canonicalize(&path).ok().or_else(|| Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?)))
    };
    one == other || resolved(one).is_some_and(|one| Some(one) == resolved(other))
}

/// Refuses a path that [`write_atomically`] could not write, so that no search is run in vain.
pub fn check_writable(path: &Path) -> Result<(), Error> {
    if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(Error::new("this is a directory", "name a file inside it").in_file(path.display()));
    }
    if !is_stream(path) {
        draft_beside(&target(path)).map_err(|error| unwritable(path, &error))?;
    }
    Ok(())
}

/// Writes a draft beside `path`, flushes it to the disk, and renames it into place.
pub fn write_atomically(
    path: &Path,
    fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
) -> Result<(), Error> {
    let pour = |file: &File| {
        let mut writer = BufWriter::new(file);
        fill(&mut writer)?;
        writer.flush()
    };
    let written = if is_stream(path) {
        File::options().write(true).open(path).and_then(|file| pour(&file))
    } else {
        let target = target(path);
        draft_beside(&target).and_then(|draft| {
            pour(draft.as_file())?;
            draft.as_file().sync_all()?;
            draft.persist(&target).map(drop).map_err(|failure| failure.error)
        })
    };
    written.map_err(|error| unwritable(path, &error).of_kind(ErrorKind::Other))
}

/// A pipe or a device such as `/dev/stdout` is written to, since a rename would replace it.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// A link keeps pointing at the file that it names.
fn target(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

fn draft_beside(target: &Path) -> io::Result<NamedTempFile> {
    let directory = target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // A plain `create_new` gives the user's usual permissions, where a temporary file would be private.
    let draft = tempfile::Builder::new().prefix(".mombo-").make_in(directory, |path| File::create_new(path))?;
    match fs::metadata(target) {
        Ok(old) if old.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
        Ok(old) => draft.as_file().set_permissions(old.permissions())?,
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        Err(_) => {}
    }
    Ok(draft)
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    let help = match error.kind() {
        io::ErrorKind::NotFound => "create its directory first, or choose another path",
        io::ErrorKind::StorageFull => "free some space, or choose another disk",
        _ => "choose a path that you may write to",
    };
    Error::new(format!("cannot be written: {error}"), help).in_file(path.display())
}
