//! Release 0.1.0 kept the app's plans in a file of their own, which now moves into the state's database.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::cluster_on;
use crate::site::{files_holding, site_of, start_app};
use crate::support::{mombo, refusal};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/compatibility/374e4f9/state").join(name)
}

#[test]
fn a_move_that_was_cut_off_is_made_again_and_the_plans_then_own_their_searches() {
    let mut cluster = cluster_on(&["state.sqlite", "plans.sqlite"].map(fixture));
    let old_file = cluster.path("state/plans.sqlite");
    assert!(!old_file.exists());
    // As after a crash between the copy and the removal.
    cluster.coordinator.kill();
    fs::copy(fixture("plans.sqlite"), &old_file).unwrap();
    cluster.restart();
    let site = site_of(&cluster);
    assert!(site.names() == ["Tuesday", "Monday"] && !old_file.exists());

    for plan in site.get("/api/plans").json()["plans"].as_array().unwrap() {
        site.send("DELETE", &format!("/api/plans/{}", plan["id"].as_str().unwrap()), b"").json();
    }
    let overview = site.get("/overview.json").json();
    let ids: Vec<_> = overview["submissions"].as_array().unwrap().iter().map(|entry| entry["id"].clone()).collect();
    assert_eq!(ids, [3, 2]);
    assert_eq!(files_holding(&cluster.path("state"), "Tuesday"), [""; 0]);
}

#[test]
fn an_old_backup_says_that_it_has_no_plans_and_takes_them_beside_it() {
    let state = TempDir::new().unwrap();
    let restore = mombo().arg("restore").arg(fixture("state.sqlite")).arg("--state").arg(state.path()).output();
    let said = String::from_utf8(restore.unwrap().stderr).unwrap();
    assert!(said.contains("Restored 4 submissions") && said.contains("copy plans.sqlite"), "{said}");
    fs::copy(fixture("plans.sqlite"), state.path().join("plans.sqlite")).unwrap();
    let (_app, site) = start_app(state.path());
    assert_eq!(site.names(), ["Tuesday", "Monday"]);
}

#[test]
fn a_damaged_file_of_plans_is_refused_before_anything_is_upgraded() {
    let state = TempDir::new().unwrap();
    let [database, plans] = ["state.sqlite", "plans.sqlite"].map(|name| fs::read(fixture(name)).unwrap());
    fs::write(state.path().join("state.sqlite"), &database).unwrap();
    for remains in [&[][..], &plans[..plans.len() / 2], &[7; 8192]] {
        fs::write(state.path().join("plans.sqlite"), remains).unwrap();
        let said = refusal(mombo().args(["coordinator", "--listen", "127.0.0.1:0", "--state"]).arg(state.path()));
        assert!(said.contains("plans.sqlite cannot be used"), "{said}");
        assert!(fs::read(state.path().join("plans.sqlite")).unwrap() == remains);
        assert!(fs::read(state.path().join("state.sqlite")).unwrap() == database);
    }
}

#[test]
fn one_damaged_record_does_not_keep_the_others_from_moving() {
    let state = TempDir::new().unwrap();
    let mut plans = fs::read(fixture("plans.sqlite")).unwrap();
    let name = br#""name":"Monday""#;
    while let Some(place) = plans.windows(name.len()).position(|found| found == name) {
        plans[place] = 0xff;
    }
    fs::write(state.path().join("plans.sqlite"), plans).unwrap();
    let (_app, site) = start_app(state.path());
    assert_eq!(site.names(), ["Tuesday", "A damaged plan"]);
}
