//! What a process has used, as Linux tells it. Elsewhere these checks pass.
#![allow(dead_code, reason = "each test target uses its own part")]

use std::fs;

use crate::harness::Process;

#[track_caller]
pub(crate) fn assert_stayed_under(process: &Process, mib: u64) {
    let Ok(status) = fs::read_to_string(format!("/proc/{}/status", process.child.id())) else { return };
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap().trim_end_matches("kB").trim();
    assert!(peak.parse::<u64>().unwrap() < mib << 10, "{peak} KiB");
}

/// Its CPU time so far, in hundredths of a second. A busy machine does not add to it.
pub(crate) fn cpu_ticks(process: &Process) -> Option<u64> {
    let stat = fs::read_to_string(format!("/proc/{}/stat", process.child.id())).ok()?;
    let user_and_system = stat.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
    Some(user_and_system.map(|ticks| ticks.parse::<u64>().unwrap()).sum())
}
