//! The plans are part of the one state: its backups, its checks, its retention and its privacy.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::harness::{Cluster, Process, eventually};
use crate::site::{Site, files_holding, pinning, site_of, start_app, taking};
use crate::small_disk::SmallDisk;
use crate::support::{json, mombo, refusal, stdout};
use crate::{THREE_JOBS, in_project};

/// Neither JSON nor UTF-8.
const NO_TEXT: &[u8] = &[0xff; 4];

fn stop(process: &mut Process) {
    process.signal("TERM");
    assert!(process.wait().success());
}

fn mode(path: impl AsRef<Path>) -> u32 {
    fs::metadata(path).unwrap().permissions().mode() & 0o777
}

fn listed(site: &Site, key: &str) -> Vec<Value> {
    site.get("/api/plans").json()["plans"].as_array().unwrap().iter().map(|plan| plan[key].clone()).collect()
}

/// Writes `new` over `old`, wherever that stands in the database.
fn overwrite(state: &Path, old: &[u8], new: &[u8]) {
    let mut bytes = fs::read(state.join("state.sqlite")).unwrap();
    while let Some(place) = bytes.windows(old.len()).position(|found| found == old) {
        bytes[place..place + new.len()].copy_from_slice(new);
    }
    fs::write(state.join("state.sqlite"), bytes).unwrap();
}

#[test]
fn a_backup_is_private_and_brings_the_plans_back_from_standard_input() {
    let cluster = Cluster::start(&[]);
    let _worker = cluster.worker(1);
    let plan = site_of(&cluster).upload("name=monday.csv", THREE_JOBS);
    plan.planned();
    plan.act(&taking(&[3, 1, 2])).json();
    plan.act(&pinning("C", 0, true)).json();
    fs::write(cluster.path("copy"), "an older backup, which anybody may read").unwrap();
    stdout(&mut cluster.command(&["backup", "--output", "copy"]));
    assert_eq!(mode(cluster.path("copy")), 0o600);

    let restored = cluster.path("restored");
    let mut restore = mombo();
    restore.args(["restore", "-", "--state"]).arg(&restored).stdin(File::open(cluster.path("copy")).unwrap());
    let said = String::from_utf8(restore.output().unwrap().stderr).unwrap();
    assert!(said.contains("Restored 1 submission and 1 plan."), "{said}");
    assert_eq!((mode(&restored), mode(restored.join("state.sqlite"))), (0o700, 0o600));
    let (_app, site) = start_app(&restored);
    let again = site.plan(&plan.id);
    assert_eq!(again.ask(""), plan.ask(""));
    assert_eq!(again.file("timetable.csv").text(), plan.file("timetable.csv").text());
}

#[test]
fn a_database_that_is_gone_or_empty_is_not_taken_for_a_new_one() {
    let state = TempDir::new().unwrap();
    let (mut app, site) = start_app(state.path());
    site.upload("name=a.csv", THREE_JOBS);
    eventually("the reserve", || state.path().join("reserve").exists().then_some(()));
    stop(&mut app);
    let database = state.path().join("state.sqlite");
    let start = || refusal(mombo().args(["app", "--no-open", "--listen", "127.0.0.1:0", "--state"]).arg(state.path()));
    fs::write(&database, "").unwrap();
    assert!(start().contains("it is empty or gone"));
    fs::remove_file(&database).unwrap();
    assert!(start().contains("it is empty or gone") && !database.exists());
}

#[test]
fn a_damaged_plan_is_listed_as_such_among_the_others_and_can_be_deleted() {
    let state = TempDir::new().unwrap();
    let (mut app, site) = start_app(state.path());
    let [_, second, _] = ["first", "second", "third"].map(|name| site.upload(&format!("name={name}.csv"), THREE_JOBS));
    stop(&mut app);
    overwrite(state.path(), br#""name":"second""#, NO_TEXT);

    let (_app, site) = start_app(state.path());
    assert_eq!(listed(&site, "state"), ["draft", "damaged", "draft"]);
    let path = format!("/api/plans/{}", second.id);
    assert!(site.get(&path).text().contains("this plan's record is damaged"));
    site.send("DELETE", &path, b"").json();
    assert_eq!(site.names(), ["third", "first"]);
}

#[test]
fn a_damaged_submission_holds_up_neither_the_queue_nor_its_list() {
    let mut cluster = Cluster::start(&["--lease-seconds", "2"]);
    fs::write(cluster.path("line.csv"), THREE_JOBS).unwrap();
    for name in ["spoilt", "whole"] {
        cluster.submit(&["line.csv", "--evaluations", "50", "--name", name]);
    }
    stop(&mut cluster.coordinator);
    overwrite(&cluster.path("state"), br#""name":"spoilt""#, NO_TEXT);
    cluster.restart();

    let _worker = cluster.worker(1);
    assert_eq!(cluster.until_ended(2)["state"], "done");
    let list = site_of(&cluster).get("/overview.json").json();
    assert!(list["submissions"][1]["failure"].as_str().unwrap().contains("damaged"), "{list}");
    stdout(&mut cluster.command(&["delete", "1"]));
    assert_eq!(json(&mut cluster.command(&["status", "--json"]))["submissions"].as_array().unwrap().len(), 1);
}

#[test]
fn on_a_full_disk_a_plan_is_deleted_and_its_room_comes_back() {
    let mut cluster = Cluster::start(&[]);
    cluster.coordinator.kill();
    let Some(disk) = SmallDisk::mount(&cluster) else { return };
    cluster.restart_by(disk.mombo());
    let site = site_of(&cluster);
    // It is larger than the reserve, and so far lies in the log alone.
    let large = site.upload("name=large.csv", &[THREE_JOBS, &[b' '; 2 << 20]].concat());
    let searched = site.upload("name=searched.csv", THREE_JOBS);
    searched.search(3600.0);
    disk.until_reserved();
    disk.fill();
    let refused = site.send("POST", "/api/plans?name=a.csv", THREE_JOBS);
    assert!(refused.text().contains("free some space"), "{}", refused.text());

    for plan in [searched, large] {
        site.send("DELETE", &format!("/api/plans/{}", plan.id), b"").json();
    }
    site.upload("name=a.csv", THREE_JOBS);
    assert_eq!(site.names(), ["a"]);
}

#[test]
fn a_state_is_made_private_and_an_open_one_is_closed() {
    let directory = TempDir::new().unwrap();
    let state = directory.path().join("state");
    let files = || fs::read_dir(&state).unwrap().map(|entry| entry.unwrap().path()).collect::<Vec<_>>();
    for round in ["new", "opened"] {
        let (mut app, site) = start_app(&state);
        site.upload("name=a.csv", THREE_JOBS);
        assert_eq!(mode(&state), 0o700, "{round}");
        assert!(files().contains(&state.join("state.sqlite-wal")));
        for file in files() {
            assert_eq!(mode(&file), 0o600, "{round} {file:?}");
        }
        app.kill();
        for path in files() {
            fs::set_permissions(path, Permissions::from_mode(0o664)).unwrap();
        }
        fs::set_permissions(&state, Permissions::from_mode(0o775)).unwrap();
    }

    // A directory that is not mombo's alone stays open, but its state does not.
    fs::write(state.join("notes.txt"), "").unwrap();
    let _app = start_app(&state);
    assert_eq!((mode(&state), mode(state.join("state.sqlite"))), (0o775, 0o600));
}

#[test]
fn a_deleted_plan_leaves_no_text_in_any_file() {
    let cluster = Cluster::start(&[]);
    let (site, state) = (site_of(&cluster), cluster.path("state"));
    let kept = site.upload("name=kept.csv", THREE_JOBS);
    let sheet = b"Job,quokkamixer (min),quokkasetup,Bake (min)\nquokkaorder,7,1,2\nB,2,1,6\nC,6,1,8\n";
    let plan = site.upload("name=quokkaplan.csv", sheet);
    plan.answer(&json!({"answers": {"column": "quokkasetup=ignore"}, "browser": {"id": "hers", "zone": "UTC"}})).json();
    // One search finds nothing, one gives a result, and one is under way.
    plan.search(3600.0);
    plan.stop();
    assert!(plan.ask("")["failure"].is_string());
    let mut worker = cluster.worker(1);
    plan.planned();
    kept.planned();
    worker.kill();
    plan.search(3600.0);
    assert!(!files_holding(&state, "quokka").is_empty());

    site.send("DELETE", &format!("/api/plans/{}", plan.id), b"").json();
    assert_eq!(files_holding(&state, "quokka"), [""; 0]);
    assert_eq!(kept.recommended(), [2, 3, 1]);
}

#[test]
fn a_cluster_says_whether_it_keeps_its_plans() {
    let state = TempDir::new().unwrap();
    for flags in [&[][..], &["--state", state.path().to_str().unwrap()]] {
        let usual = "cluster --workers 1 --threads 1 --listen 127.0.0.1:0 --allow-anonymous".split(' ');
        let mut cluster = Process::spawn(mombo().args(usual).args(flags));
        let is_kept = Site::at(&cluster.lines(2)[1]).get("/api/plans").json()["isKept"] == true;
        stop(&mut cluster);
        assert_eq!(is_kept, !flags.is_empty());
        assert_eq!(cluster.log().contains("deleted when it stops"), !is_kept);
    }
}

#[test]
fn retention_spares_a_search_until_its_plan_has_the_result() {
    let mut cluster = Cluster::start(&["--keep-last", "1", "--lease-seconds", "2"]);
    let mut worker = cluster.worker(1);
    let plan = site_of(&cluster).upload("name=a.csv", &fs::read(in_project("examples/bakery.csv")).unwrap());
    plan.search(3600.0);
    plan.until("a first sequence", |status| status["progress"]["best"].is_object());
    worker.kill();
    stop(&mut cluster.coordinator);
    // The plan cannot take its result while it is damaged, however quick the coordinator is.
    overwrite(&cluster.path("state"), b"\"remembered\"", b"\"rememberex\"");
    cluster.restart();
    fs::write(cluster.path("line.csv"), THREE_JOBS).unwrap();
    stdout(&mut cluster.command(&["cancel", "1"]));
    for _ in 0..2 {
        stdout(&mut cluster.command(&["cancel", &cluster.submit(&["line.csv"]).to_string()]));
    }
    let ids = |cluster: &Cluster| -> Vec<Value> {
        let overview = site_of(cluster).get("/overview.json").json();
        overview["submissions"].as_array().unwrap().iter().map(|submission| submission["id"].clone()).collect()
    };
    eventually("the sweep", || (ids(&cluster) == [3, 1]).then_some(()));
    stop(&mut cluster.coordinator);
    overwrite(&cluster.path("state"), b"\"rememberex\"", b"\"remembered\"");

    // No page of the plan is opened, and yet it takes its result, after which its search may go.
    cluster.restart();
    eventually("the sweep", || (ids(&cluster) == [3]).then_some(()));
    let site = site_of(&cluster);
    assert_eq!(listed(&site, "state"), ["ready"]);
    assert!(site.plan(&plan.id).recommended().len() > 3);
}

#[test]
fn a_file_with_a_bad_cell_is_listed_only_once_she_has_worked_on_it_and_is_else_erased() {
    let state = TempDir::new().unwrap();
    let (mut app, site) = start_app(state.path());
    let faulty = |name: &str| format!("Job,Mix,Bake\nA,4,5\n{name},4,12 min?\nC,1,2\n").into_bytes();
    let [abandoned, mended, renamed] =
        ["Abandoned", "Mended", "Renamed"].map(|name| site.upload(&format!("name={name}.csv"), &faulty(name)));
    assert!(abandoned.ask("/workbook")["problem"]["place"].as_str().unwrap().contains("cell C3"));
    assert!(site.names().is_empty());

    site.upload(&format!("name=Mended.csv&earlier={}&version=0", mended.id), THREE_JOBS);
    renamed.act(&json!({"kind": "rename", "name": "Hers"})).json();
    site.upload(&format!("name=Again.csv&earlier={}&version=0", renamed.id), &faulty("Again"));
    assert_eq!(site.names(), ["Hers", "Mended"]);

    // Every plan is made decades older.
    stop(&mut app);
    overwrite(state.path(), br#""created_at":1"#, br#""created_at": "#);
    let (_app, site) = start_app(state.path());
    assert_eq!(site.get(&format!("/api/plans/{}", abandoned.id)).status, 200);
    assert_eq!(site.names(), ["Hers", "Mended"]);
    assert_eq!(site.get(&format!("/api/plans/{}", abandoned.id)).status, 404);
}
