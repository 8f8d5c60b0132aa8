//! What the tests of the binary share.
#![allow(dead_code, reason = "each test target uses its own part")]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// The binary, with none of the caller's settings.
pub(crate) fn mombo() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mombo"));
    command.env_remove("MOMBO_KERNEL").env_remove("MOMBO_TOKEN").env("TZ", "UTC");
    at_home(&mut command, &Path::new(env!("CARGO_TARGET_TMPDIR")).join("home"));
    command
}

/// Gives a command `home` for its user's own directories, so that it leaves the real ones alone.
pub(crate) fn at_home<'a>(command: &'a mut Command, home: &Path) -> &'a mut Command {
    command.env("HOME", home).env("XDG_DATA_HOME", home.join("data"))
}

/// Runs a command that must succeed, and gives its standard output.
#[track_caller]
pub(crate) fn stdout(command: &mut Command) -> String {
    let Output { status, stdout, stderr } = command.output().unwrap();
    assert!(status.success(), "{command:?} ended with {status}:\n{}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

/// Runs a command that must succeed and print JSON.
#[track_caller]
pub(crate) fn json(command: &mut Command) -> serde_json::Value {
    serde_json::from_str(&stdout(command)).unwrap()
}

/// Runs a command that must refuse its input, and gives what it said.
#[track_caller]
pub(crate) fn refusal(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr).into_owned();
    assert_eq!(output.status.code(), Some(2), "{command:?} said:\n{said}");
    said
}

/// Says that a test is skipped for want of `what`. In CI nothing may be missing.
pub(crate) fn skip<T>(what: &str) -> Option<T> {
    assert!(std::env::var_os("CI").is_none(), "CI lacks {what}");
    // Not `eprintln!`, which the harness hides when a test passes.
    let _ = writeln!(std::io::stderr(), "skipped {}: needs {what}", std::thread::current().name().unwrap_or("a test"));
    None
}

/// A file of the public data and yardsticks that lie beside the checkout.
pub(crate) fn shared(file: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(file);
    if path.exists() { Some(path) } else { skip(&format!("../shared/{file}")) }
}

/// A program on the `PATH`.
pub(crate) fn program(name: &str) -> Option<Command> {
    let paths = std::env::var_os("PATH").unwrap_or_default();
    let found = std::env::split_paths(&paths).map(|directory| directory.join(name)).find(|path| path.is_file());
    let mut command = found.map(Command::new).or_else(|| skip(name))?;
    // It may start mombo, whose plans depend on the computer's time zone.
    command.env("TZ", "UTC");
    Some(command)
}

/// Python, if it can import all of `modules`.
pub(crate) fn python(modules: &[&str]) -> Option<Command> {
    for module in modules {
        if !program("python3")?.args(["-c", &format!("import {module}")]).output().unwrap().status.success() {
            return skip(&format!("the Python module {module}"));
        }
    }
    program("python3")
}
