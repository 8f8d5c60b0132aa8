//! Tells the crate which commit it is built from.

use std::env;
use std::process::Command;

fn main() {
    // A build without `.git`, such as the container image's, is told by this variable.
    println!("cargo::rerun-if-env-changed=MOMBO_COMMIT");
    let given = env::var("MOMBO_COMMIT").ok().filter(|commit| !commit.is_empty());
    let commit = given.or_else(checked_out).unwrap_or_else(|| "unknown".into());
    println!("cargo::rustc-env=MOMBO_COMMIT={commit}");
}

fn checked_out() -> Option<String> {
    // A copy of the source may lie inside another project's repository, whose commit is not ours.
    git(&["ls-files", "--error-unmatch", "build.rs"])?;
    // This log grows with every commit and checkout.
    println!("cargo::rerun-if-changed={}", git(&["rev-parse", "--git-path", "logs/HEAD"])?);
    git(&["rev-parse", "--short=12", "HEAD"])
}

fn git(arguments: &[&str]) -> Option<String> {
    let output = Command::new("git").args(arguments).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
