//! The scripts of `deploy/slurm`, with real `mombo` processes and small stand-ins for Slurm's two commands.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use crate::harness::{Cluster, Process, eventually};
use crate::support::program;

/// As after `sbatch --export=NONE`: a task has no environment unless `srun` is told to pass its own on.
const SRUN: &str = r#"clear="env -i PATH=/usr/bin:/bin"
while [ "${1#--}" != "$1" ]; do [ "$1" = --export=ALL ] && clear=; shift; done
exec $clear "$@""#;
const STUDY: &str = "out --sizes 6x2 --instances 1 --algorithms random --replications 2 --evaluations 50 --fresh 0";

fn job(directory: &Path, srun: &str, script: &str) -> Option<Command> {
    for (name, body) in [("srun", srun), ("scontrol", r#"echo "$@" >scontrol.log"#)] {
        fs::write(directory.join(name), format!("#!/bin/sh\n{body}\n")).unwrap();
        fs::set_permissions(directory.join(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let binaries = Path::new(env!("CARGO_BIN_EXE_mombo")).parent().unwrap();
    let mut bash = program("bash")?;
    bash.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("deploy/slurm").join(script)).current_dir(directory);
    bash.env("PATH", format!("{}:{}:/usr/bin:/bin", directory.display(), binaries.display()));
    bash.envs([("SLURM_JOB_ID", "7"), ("SLURMD_NODENAME", "node"), ("SLURM_CPUS_PER_TASK", "1")]);
    Some(bash)
}

#[test]
#[cfg(target_os = "linux")]
fn a_study_job_finds_mombo_without_an_exported_environment() {
    let directory = TempDir::new().unwrap();
    let Some(mut job) = job(directory.path(), SRUN, "study.sbatch") else { return };
    assert!(Process::spawn(job.args(STUDY.split(' '))).wait().success());
    assert!(directory.path().join("out/report.html").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn a_study_job_ends_with_a_message_when_srun_fails() {
    let directory = TempDir::new().unwrap();
    let Some(mut job) = job(directory.path(), "exit 2", "study.sbatch") else { return };
    let mut job = Process::spawn(job.args(STUDY.split(' ')));
    assert_eq!(job.wait().code(), Some(1));
    assert!(job.log().contains("error: srun has ended") && !directory.path().join("scontrol.log").exists());
}

#[test]
fn a_workers_job_is_requeued_at_its_time_limit_and_not_when_it_is_cancelled() {
    let cluster = Cluster::start(&[]);
    std::os::unix::fs::symlink("shared", cluster.path("cluster")).unwrap();
    for (signal, asked) in [("TERM", None), ("USR1", Some("requeue 7\n"))] {
        let Some(mut job) = job(&cluster.path(""), SRUN, "workers.sbatch") else { return };
        let mut job = Process::spawn(job.arg("."));
        eventually("the worker", || job.log().contains("attached").then_some(()));
        job.signal(signal);
        job.wait();
        assert!(job.log().contains("handing work back"));
        assert_eq!(fs::read_to_string(cluster.path("scontrol.log")).ok().as_deref(), asked);
    }
}
