//! `mombo app` and `mombo FILE`.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use tempfile::TempDir;

use crate::THREE_JOBS;
use crate::harness::{Process, eventually};
use crate::site::Site;
use crate::support::{mombo, refusal, stdout};

#[test]
#[cfg(target_os = "linux")]
fn a_file_that_is_dropped_on_the_program_opens_in_the_browser_and_a_second_joins_it() {
    let home = TempDir::new().unwrap();
    let (opener, opened) = (home.path().join("xdg-open"), home.path().join("opened"));
    fs::write(&opener, format!("#!/bin/sh\necho \"$1\" >> '{}'\n", opened.display())).unwrap();
    fs::set_permissions(&opener, fs::Permissions::from_mode(0o755)).unwrap();
    let dropped = |name: &str| {
        fs::write(home.path().join(name), THREE_JOBS).unwrap();
        let mut command = mombo();
        command.current_dir(&home).env("PATH", home.path()).env("XDG_DATA_HOME", home.path().join("data"));
        command.args([name, "--listen", "127.0.0.1:0"]);
        command
    };
    let mut app = Process::spawn(&mut dropped("first.csv"));
    let first = app.lines(1).remove(0);
    // Every user could read the browser's arguments, so they name a private page that holds the link.
    let is_opened = |url: &str| {
        let arguments = fs::read_to_string(&opened).ok()?;
        assert!(!arguments.contains(url.trim().split_once("#token=").unwrap().1));
        let page =
            arguments.lines().find(|page| fs::read_to_string(page).is_ok_and(|page| page.contains(url.trim())))?;
        assert_eq!(fs::metadata(page).unwrap().permissions().mode() & 0o077, 0);
        Some(())
    };
    eventually("the browser", || is_opened(&first));
    let second = stdout(&mut dropped("second.csv"));
    eventually("the browser", || is_opened(&second));

    let site = Site::at(&first);
    assert_eq!(site.names(), ["second", "first"]);
    assert_eq!(site.plan(second.split(['/', '#']).nth(4).unwrap()).planned(), [2, 3, 1]);
    let lasting_token = fs::read_to_string(home.path().join("data/mombo/token")).unwrap();
    assert!(!first.contains(lasting_token.trim()), "an open page would send it to whoever has the port next");
    app.signal("TERM");
    assert!(app.wait().success());
}

#[test]
fn a_missing_file_and_a_mistyped_command_are_told_apart() {
    assert!(refusal(mombo().arg("no-such-orders.xlsx")).contains("no-such-orders.xlsx"));
    assert!(refusal(mombo().arg("slove")).contains("unrecognized subcommand"));
    let state = TempDir::new().unwrap();
    assert!(
        refusal(mombo().args(["app", "--no-open", "--listen", "0.0.0.0:0", "--state"]).arg(state.path()))
            .contains("no token")
    );
}
