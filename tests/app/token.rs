//! The token that a coordinator makes when it is given none.

use std::fs;
use std::net::{Ipv6Addr, TcpListener};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::THREE_JOBS;
use crate::harness::{Process, eventually};
use crate::site::Site;
use crate::support::{at_home, mombo, refusal, stdout};

/// `mombo` with these words, as the user whose home this is.
fn by(home: impl AsRef<Path>, line: &str) -> Command {
    let mut command = mombo();
    at_home(&mut command, home.as_ref()).current_dir(home).args(line.split(' '));
    command
}

/// A coordinator with these further words, and the URLs of its gRPC and its HTTP.
fn coordinator(home: &TempDir, words: &str) -> (Process, [String; 2]) {
    let line = format!("coordinator --listen 127.0.0.1:0 --http 127.0.0.1:0 {words}");
    let mut process = Process::spawn(&mut by(home, &line));
    let urls = process.lines(2).try_into().unwrap();
    (process, urls)
}

fn is_refused(command: &mut Command) -> bool {
    String::from_utf8(command.output().unwrap().stderr).unwrap().contains("the token is missing or wrong")
}

/// The files in which her commands look for a pass.
fn passes(home: &TempDir) -> Vec<PathBuf> {
    let data = if cfg!(target_os = "macos") { "Library/Application Support" } else { "data" };
    let entries = fs::read_dir(home.path().join(data).join("mombo/passes")).unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn under_a_public_host_the_app_prints_that_name_and_still_wants_its_token() {
    let home = TempDir::new().unwrap();
    let mut app = Process::spawn(by(&home, "app --no-open --listen :0").env("MOMBO_PUBLIC_HOST", "127.0.0.1"));
    let link = app.lines(1).remove(0);
    assert!(link.starts_with("http://127.0.0.1:"), "{link}");
    assert_eq!(Site::at(&link).get("/api/plans").status, 200);
    assert_eq!(Site::at(link.split_once('#').unwrap().0).get("/api/plans").status, 401);
}

#[test]
fn a_public_host_is_in_the_printed_urls_but_is_never_announced() {
    let home = TempDir::new().unwrap();
    let line = "coordinator --listen :0 --http :0 --state state --public-host plans.example";
    let urls =
        |more: &str| Process::spawn(by(&home, &format!("{line}{more}")).env("MOMBO_TOKEN", "a-long-word")).lines(2);
    assert!(urls("").iter().all(|url| url.starts_with("http://plans.example:")));
    assert!(urls(" --announce shared").iter().all(|url| !url.contains("plans.example")));
    assert!(refusal(&mut by(&home, line)).contains("no token to share"));
    assert!(refusal(&mut by(&home, &format!("{line}:80"))).contains("without a port"));
}

#[test]
fn a_clusters_own_workers_do_not_need_the_public_host() {
    let home = TempDir::new().unwrap();
    let line = "cluster --workers 1 --listen :0 --public-host plans.example";
    let cluster = Process::spawn(by(&home, line).env("MOMBO_TOKEN", "a-long-word"));
    eventually("its worker", || cluster.log().contains("worker attached").then_some(()));
}

#[test]
fn her_own_commands_get_in_and_another_users_do_not() {
    let [hers, his] = [(); 2].map(|()| TempDir::new().unwrap());
    let (mut process, [url, pages]) = coordinator(&hers, "--state anywhere");
    fs::write(hers.path().join("line.csv"), THREE_JOBS).unwrap();
    let _worker = Process::spawn(&mut by(&hers, &format!("worker --threads 1 --coordinator {url}")));
    stdout(&mut by(&hers, &format!("submit line.csv --evaluations 50 --wait --coordinator {url}")));

    for line in ["status", "front 1", "delete 1", "worker", "backup --output copy"] {
        assert!(is_refused(&mut by(&his, &format!("{line} --coordinator {url}"))), "{line}");
    }
    assert_eq!(stdout(&mut by(&his, &format!("health --coordinator {url}"))), "serving\n");
    let (stranger, token) = (Site::at(&pages), fs::read_to_string(hers.path().join("anywhere/token")).unwrap());
    for path in ["/", "/api/plans", "/metrics", "/overview.json", "/submissions/1/result.json"] {
        assert_eq!(stranger.get(path).status, 401, "{path}");
        assert_eq!(stranger.with("Sec-Fetch-Dest", "document").get(path).status, 401, "{path}");
        assert_eq!(stranger.with_token(token.trim()).get(path).status, 200, "{path}");
    }

    let [pass] = passes(&hers).try_into().unwrap();
    assert_eq!(fs::metadata(&pass).unwrap().permissions().mode() & 0o077, 0);
    assert!(
        !process.log().contains(token.trim()) && !process.log().contains(fs::read_to_string(&pass).unwrap().trim())
    );
    process.signal("TERM");
    assert!(process.wait().success() && !pass.exists());
}

#[test]
fn what_her_commands_send_goes_to_one_address_and_is_void_after_a_restart() {
    let home = TempDir::new().unwrap();
    let (mut first, [url, _]) = coordinator(&home, "--state state");
    let pass = fs::read_to_string(&passes(&home)[0]).unwrap();

    // This one would admit her if it were sent that pass.
    fs::write(home.path().join("same"), &pass).unwrap();
    let (_other, [other_url, _]) = coordinator(&home, "--state other --token-file same");
    assert!(is_refused(&mut by(&home, &format!("status --coordinator {other_url}"))));

    // `localhost` may name the same port of IPv6 first, which her coordinator does not have.
    let port: u16 = url.rsplit(':').next().unwrap().parse().unwrap();
    let twin = TcpListener::bind((Ipv6Addr::LOCALHOST, port));
    stdout(&mut by(&home, &format!("status --coordinator localhost:{port}")));
    if let Ok(twin) = twin {
        twin.set_nonblocking(true).unwrap();
        assert!(twin.accept().is_err());
    }

    // A crash leaves the pass behind, for whoever takes the port to be sent.
    let token = fs::read_to_string(home.path().join("state/token")).unwrap();
    first.kill();
    let (_second, [url, _]) = coordinator(&home, "--state state");
    let status = || by(&home, &format!("status --coordinator {url}"));
    assert!(is_refused(status().env("MOMBO_TOKEN", pass)));
    stdout(status().env("MOMBO_TOKEN", token));
}

#[test]
fn allow_anonymous_makes_no_token() {
    let home = TempDir::new().unwrap();
    let (_process, [url, pages]) = coordinator(&home, "--state state --allow-anonymous");
    let his = TempDir::new().unwrap();
    stdout(&mut by(&his, &format!("status --coordinator {url}")));
    assert_eq!(Site::at(&pages).get("/metrics").status, 200);

    let mut app = Process::spawn(&mut by(&home, "app --no-open --listen 127.0.0.1:0 --state plans --allow-anonymous"));
    let page = app.lines(1).remove(0);
    assert!(!page.contains("token") && Site::at(&page).names().is_empty());
    assert!(!home.path().join("state/token").exists() && !home.path().join("plans/token").exists());
}

#[test]
fn a_coordinator_without_a_home_still_starts_and_is_still_closed() {
    let home = TempDir::new().unwrap();
    for name in ["data", "Library"] {
        fs::write(home.path().join(name), "a file, so that nothing can be made below it").unwrap();
    }
    let (process, [url, _]) = coordinator(&home, "--state state");
    assert!(process.log().contains("will not find this coordinator's token"));
    assert!(is_refused(&mut by(&home, &format!("status --coordinator {url}"))));
    stdout(&mut by(&home, &format!("status --coordinator {url} --token-file state/token")));
}

#[test]
fn either_port_beyond_loopback_brings_the_warning_of_a_token_in_the_clear() {
    let home = TempDir::new().unwrap();
    for (grpc, http, is_warned) in [("127.0.0.1", "127.0.0.1", false), ("127.0.0.1", "", true), ("", "127.0.0.1", true)]
    {
        let line = format!("coordinator --listen {grpc}:0 --http {http}:0 --state state --announce shared");
        let mut process = Process::spawn(&mut by(&home, &line));
        process.lines(2);
        assert_eq!(process.log().contains("in the clear"), is_warned, "{line}");
    }
}
