//! Tokens and TLS.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use tempfile::TempDir;

use crate::harness::{Cluster, Process, eventually};
use crate::support::{mombo, program, refusal, stdout};

/// Runs a command that must fail with status 1, and gives what it said.
#[track_caller]
fn failure(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert_eq!(output.status.code(), Some(1), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

fn with_token(cluster: &Cluster, token: &str, arguments: &[&str]) -> Command {
    let mut command = mombo();
    command
        .current_dir(cluster.path(""))
        .args(arguments)
        .args(["--coordinator", &cluster.url])
        .env("MOMBO_TOKEN", token);
    command
}

#[test]
fn a_wrong_token_is_refused_everywhere_and_no_token_shows_in_a_log() {
    let mut launcher = mombo();
    launcher.env("MOMBO_LOG", "trace");
    let cluster = Cluster::start_by(launcher, &["--log", "json"]);
    let token = cluster.token();
    assert_eq!(fs::metadata(cluster.path("shared/token")).unwrap().permissions().mode() & 0o077, 0);

    let mut said = String::new();
    for wrong in ["", "guess-1234", &token[1..], &format!("{token}0")] {
        for arguments in [&["status"][..], &["cancel", "1"], &["worker"], &["backup", "--output", "copy"]] {
            let refusal = failure(&mut with_token(&cluster, wrong, arguments));
            assert!(refusal.contains("the token is missing or wrong"), "{refusal}");
            said += &refusal;
        }
        for path in ["/metrics", "/overview.json", "/"] {
            assert_eq!(cluster.get(path, &format!("Bearer {wrong}")).0, 401);
        }
    }
    let worker = Process::spawn(with_token(&cluster, &token, &["worker"]).env("MOMBO_LOG", "trace"));
    eventually("the worker", || (cluster.metric("workers") == 1).then_some(()));
    let log = cluster.coordinator.log();
    assert!(log.lines().all(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()["level"].is_string()));
    said = said + &log + &worker.log() + &stdout(&mut with_token(&cluster, &token, &["worker", "--help"]));
    assert!(!said.contains(&token[1..]) && !said.contains("guess-1234"));
}

#[test]
fn the_second_kind_of_token_only_reads() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "looker\n").unwrap();
    let cluster = Cluster::start(&["--read-token-file", file.path().to_str().unwrap()]);
    cluster.generate("line.json", "paper", [5, 2, 3]);
    cluster.submit(&["line.json"]);
    assert!(stdout(&mut with_token(&cluster, "looker", &["status", "1"])).contains("queued"));
    // "anyone:looker", as a browser sends it.
    assert_eq!(cluster.get("/metrics", "Basic YW55b25lOmxvb2tlcg==").0, 200);
    for line in ["submit line.json", "extend 1 --seconds 1", "cancel 1", "delete 1", "worker", "backup --output copy"] {
        let arguments: Vec<_> = line.split(' ').collect();
        assert!(failure(&mut with_token(&cluster, "looker", &arguments)).contains("this token only reads"), "{line}");
    }
}

#[test]
fn a_token_is_rotated_without_a_restart() {
    let cluster = Cluster::start(&[]);
    let old = cluster.token();
    let _follower = cluster.worker(1);
    let _left_behind = Process::spawn(&mut with_token(&cluster, &old, &["worker", "--threads", "7"]));
    eventually("both workers", || (cluster.metric("worker_threads") == 8).then_some(()));

    fs::write(cluster.path("shared/token"), format!("fresh\n{old}\n")).unwrap();
    [&old, "fresh"].into_iter().for_each(|token| drop(stdout(&mut with_token(&cluster, token, &["status"]))));
    fs::write(cluster.path("shared/token"), "fresh\n").unwrap();
    failure(&mut with_token(&cluster, &old, &["status"]));
    let attachments = || cluster.coordinator.log().matches("worker attached").count();
    eventually("only the follower to be back", || {
        (attachments() == 3 && cluster.metric("worker_threads") == 1).then_some(())
    });
}

#[test]
fn an_address_beyond_loopback_is_refused_without_a_token() {
    let directory = TempDir::new().unwrap();
    for flags in [&["--listen", "0.0.0.0:0"][..], &["--listen", "127.0.0.1:0", "--http", "0.0.0.0:0"]] {
        let said = refusal(mombo().args(["coordinator", "--state"]).arg(directory.path()).args(flags));
        assert!(said.contains("has no token") && said.contains("--allow-anonymous"), "{said}");
    }
    fs::write(directory.path().join("empty"), "\n").unwrap();
    let flags = ["coordinator", "--listen", "127.0.0.1:0", "--state", "state", "--token-file", "empty"];
    assert!(refusal(mombo().current_dir(&directory).args(flags)).contains("there is no token in it"));
}

/// Writes an authority, `NAME-ca.pem`, and a certificate from it for loopback, `NAME.pem` and `NAME.key`.
fn certify(directory: &Path, name: &str) {
    let mut params = CertificateParams::default();
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    params.distinguished_name.push(DnType::CommonName, name);
    let authority = CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap();
    let key = KeyPair::generate().unwrap();
    let certificate = CertificateParams::new(["127.0.0.1".to_owned()]).unwrap().signed_by(&key, &authority).unwrap();
    for (suffix, pem) in [("-ca.pem", authority.pem()), (".pem", certificate.pem()), (".key", key.serialize_pem())] {
        fs::write(directory.join(format!("{name}{suffix}")), pem).unwrap();
    }
}

#[test]
fn tls_is_spoken_and_can_be_made_mutual() {
    let directory = TempDir::new().unwrap();
    ["server", "client"].into_iter().for_each(|name| certify(directory.path(), name));
    let flags = |line: &str| line.replace('@', &format!("{}/", directory.path().display()));
    let start = |line| Cluster::start(&flags(line).split(' ').collect::<Vec<_>>());
    let command = |cluster: &Cluster, line| cluster.command(&flags(line).split(' ').collect::<Vec<_>>());

    let cluster = start("--tls-cert @server.pem --tls-key @server.key");
    assert!(cluster.url.starts_with("https://") && cluster.http_url.starts_with("https://"));
    stdout(&mut command(&cluster, "status --tls-ca @server-ca.pem"));
    let mutual = start("--tls-cert @server.pem --tls-key @server.key --tls-client-ca @client-ca.pem");
    let plain = cluster.url.replace("https", "http");
    let mut refused = [
        command(&cluster, "status --tls-ca @client-ca.pem"),
        command(&mutual, "status --tls-ca @server-ca.pem"),
        command(&mutual, "status --tls-ca @server-ca.pem --tls-cert @server.pem --tls-key @server.key"),
        mombo(),
    ];
    refused[3].args(["status", "--coordinator", &plain]).env("MOMBO_TOKEN", cluster.token());
    for mut process in refused.map(|mut command| Process::spawn(&mut command)) {
        assert_eq!(process.wait().code(), Some(1));
        assert!(process.log().contains("cannot reach the coordinator"), "{}", process.log());
    }

    mutual.generate("line.json", "paper", [8, 2, 3]);
    let known = "--tls-ca @server-ca.pem --tls-cert @client.pem --tls-key @client.key";
    let (worker, submit) =
        (format!("worker --threads 1 {known}"), format!("submit line.json --evaluations 99 --wait {known}"));
    let _worker = Process::spawn(&mut command(&mutual, &worker));
    assert!(stdout(&mut command(&mutual, &submit)).contains("paper-8x2-1"));
}

#[test]
fn a_probe_needs_neither_tls_nor_a_token_and_gets_nothing_but_health() {
    let directory = TempDir::new().unwrap();
    certify(directory.path(), "server");
    let [certificate, key] = ["server.pem", "server.key"].map(|name| directory.path().join(name).display().to_string());
    let cluster =
        Cluster::start(&["--tls-cert", &certificate, "--tls-key", &key, "--health", "127.0.0.1:0", "--log", "json"]);
    let log = cluster.coordinator.log();
    let line: serde_json::Value =
        serde_json::from_str(log.lines().find(|line| line.contains("listening")).unwrap()).unwrap();
    let url = line["health"].as_str().unwrap();
    assert_eq!(stdout(mombo().args(["health", "--coordinator", url])), "serving\n");
    let said = failure(mombo().args(["status", "--coordinator", url]).env("MOMBO_TOKEN", cluster.token()));
    assert!(said.contains("does not know this call"), "{said}");
}

#[test]
fn a_plain_self_signed_certificate_gets_advice_that_works() {
    let directory = TempDir::new().unwrap();
    let [certificate, key] = ["own.pem", "own.key"].map(|name| directory.path().join(name).display().to_string());
    let attempt = |extensions: &str| {
        let request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=head";
        let files = ["-out", &certificate, "-keyout", &key];
        stdout(program("openssl")?.args(request.split(' ')).args(files).args(extensions.split_whitespace()));
        let cluster = Cluster::start(&["--tls-cert", &certificate, "--tls-key", &key]);
        Some(cluster.command(&["status", "--tls-ca", &certificate]).output().unwrap())
    };
    let Some(refused) = attempt("") else { return };
    let said = String::from_utf8(refused.stderr).unwrap();
    let advice = said.split('`').find(|part| part.starts_with("-addext")).unwrap_or_else(|| panic!("{said}"));
    assert!(attempt(&advice.replace("DNS:HOST", "IP:127.0.0.1")).unwrap().status.success());
}
