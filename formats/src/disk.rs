//! Files by their paths. A write leaves the old file or the new one, never half of either.

use std::fs::{self, DirBuilder, File, OpenOptions};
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
    if is_stream(path) {
        return Ok(());
    }
    draft_beside(&target(path), Readers::Usual).map_err(|error| unwritable(path, &error))?;
    // Windows does not replace a file that a program such as Excel holds open. Opening it tells, and changes nothing.
    match File::options().write(true).open(path) {
        Err(error) if is_in_use(&error) => Err(unwritable(path, &error)),
        _ => Ok(()),
    }
}

/// Writes a draft beside `path`, flushes it to the disk, and renames it into place.
pub fn write_atomically(
    path: &Path,
    fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
) -> Result<(), Error> {
    write(path, Readers::Usual, fill)
}

/// The same, for a file that only its owner may read.
pub fn write_privately(path: &Path, fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>) -> Result<(), Error> {
    write(path, Readers::Owner, fill)
}

/// Opens a file for writing, and leaves what it holds. If it is new, only its owner may read it.
pub fn private_file() -> OpenOptions {
    let mut options = File::options();
    options.write(true).create(true).truncate(false);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options
}

/// Makes a directory that only its owner may enter, unless it is there. New ones above it are as usual.
pub fn create_private_directory(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}

#[derive(Clone, Copy, PartialEq)]
enum Readers {
    /// Those of the file that is replaced, or else those whom the user usually allows.
    Usual,
    Owner,
}

fn write(
    path: &Path,
    readers: Readers,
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
        draft_beside(&target, readers).and_then(|draft| {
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

fn draft_beside(target: &Path, readers: Readers) -> io::Result<NamedTempFile> {
    let directory = target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |path: &Path| match readers {
        Readers::Usual => File::create_new(path),
        Readers::Owner => private_file().create_new(true).open(path),
    };
    let draft = tempfile::Builder::new().prefix(".mombo-").make_in(directory, create)?;
    match fs::metadata(target) {
        Ok(old) if old.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
        Ok(old) if readers == Readers::Usual => draft.as_file().set_permissions(old.permissions())?,
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        _ => {}
    }
    Ok(draft)
}

fn is_in_use(error: &io::Error) -> bool {
    const SHARING_VIOLATION: i32 = 32;
    matches!(error.kind(), io::ErrorKind::ResourceBusy | io::ErrorKind::ExecutableFileBusy)
        || cfg!(windows) && error.raw_os_error() == Some(SHARING_VIOLATION)
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    let help = match error.kind() {
        _ if is_in_use(error) => "close it in the program that has it open, such as Excel, or choose another name",
        io::ErrorKind::NotFound => "create its directory first, or choose another path",
        io::ErrorKind::StorageFull => "free some space, or choose another disk",
        _ => "choose a path that you may write to",
    };
    Error::new(format!("cannot be written: {error}"), help).in_file(path.display())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(any(windows, target_os = "linux"))]
    fn a_file_that_a_program_holds_is_refused_before_any_work() {
        // These systems keep a running program from being written, as Excel keeps its workbook.
        let error = check_writable(&std::env::current_exe().unwrap()).unwrap_err();
        assert!(error.remedy().contains("close it in the program"), "{error}");
    }

    #[test]
    fn a_file_that_is_only_checked_keeps_what_it_holds() {
        let file = NamedTempFile::new().unwrap();
        fs::write(&file, "plan").unwrap();
        check_writable(file.path()).unwrap();
        assert_eq!(fs::read_to_string(&file).unwrap(), "plan");
    }
}
