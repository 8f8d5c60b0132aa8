//! The scripts of `deploy/slurm`, as they are shipped, under a real Slurm.

use std::fs;
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::local_slurm::Slurm;
use crate::runs::check_whole;

/// The paper's 180 instances, at a three-hundredth of its budget.
const STUDY: &str = "--algorithms mombo,nsga2 --replications 2 --alpha 0.1 --fresh 100";
const RUNS: usize = 720;

pub(crate) fn measure() {
    let mut slurm = Slurm::start();
    print!("  {}", slurm.run("sinfo --version"));
    a_wrong_flag_frees_the_nodes(&slurm);
    a_failing_srun_ends_the_job(&slurm);
    a_study_outlives_its_batch_node(&mut slurm);
    study(&slurm);
    long_solve(&slurm);
    the_time_limit_requeues(&slurm);
}

fn a_wrong_flag_frees_the_nodes(slurm: &Slurm) {
    let job = slurm.sbatch("--ntasks 2", "study.sbatch", "wrong --algorithms nonesuch");
    until("the job to end", || slurm.is_empty());
    assert_eq!(slurm.job(&job, "ExitCode"), "2:0");
    println!("  a study with a wrong flag ended after {}, with status 2", slurm.job(&job, "RunTime"));
}

fn a_failing_srun_ends_the_job(slurm: &Slurm) {
    let job =
        slurm.sbatch("--ntasks 2 --export ALL,SLURM_MPI_TYPE=nonesuch", "study.sbatch", &format!("no-srun {STUDY}"));
    until("the job to end", || slurm.is_empty());
    let log = fs::read_to_string(slurm.path(&format!("slurm-{job}.out"))).unwrap();
    assert!(log.contains("srun: error") && log.contains("error: srun has ended, so this job has no workers"), "{log}");
    assert_eq!([slurm.job(&job, "JobState"), slurm.job(&job, "Restarts")], ["FAILED", "0"]);
    println!("  a study whose srun failed ended after {}, and said so", slurm.job(&job, "RunTime"));
}

/// The job is given no environment but its PATH.
fn a_study_outlives_its_batch_node(slurm: &mut Slurm) {
    let (start, flags) = (Instant::now(), "lost --sizes 30x5 --algorithms mombo,nsga2 --seconds 0.1 --fresh 100");
    let job = slurm.sbatch("--nodes 2 --ntasks 2 --export PATH", "study.sbatch", flags);
    let before =
        Watch { slurm, directory: "lost", start }.until("a small study is under way", |status| done(status) >= 10);
    let node = slurm.job(&job, "BatchHost");
    slurm.power_off(&node);

    let watch = Watch { slurm, directory: "lost", start };
    let after =
        watch.until("its batch node lost power, and Slurm started it again", |_| slurm.job(&job, "Restarts") == "1");
    assert!(slurm.job(&job, "BatchHost") != node && done(&after) >= done(&before) && done(&after) < 100);
    until("the job to end", || slurm.is_empty());
    assert_eq!(slurm.job(&job, "JobState"), "COMPLETED");
    check_whole(&slurm.path("lost"), 10, 100);
    watch.say("the report has all 100 runs, once each");
    slurm.power_on(&node);
    slurm.until_idle();
}

fn the_time_limit_requeues(slurm: &Slurm) {
    let endless = "endless --sizes 30x5 --instances 1 --algorithms random --replications 1 --seconds 3600";
    let job = slurm.sbatch("--ntasks 1 --time 2", "study.sbatch", endless);
    until("the warning", || slurm.job(&job, "Restarts") == "1");
    let log = fs::read_to_string(slurm.path(&format!("slurm-{job}.out"))).unwrap();
    assert!(log.contains("handing work back") && log.contains("Time is nearly up"), "{log}");
    println!("  a job with a limit of 2 minutes was warned, handed its work back and requeued itself");
}

fn study(slurm: &Slurm) {
    let watch = Watch { slurm, directory: "study", start: Instant::now() };
    let job = slurm.sbatch("--nodes 2 --ntasks 2", "study.sbatch", &format!("study {STUDY}"));
    watch.until("sbatch started 2 workers of 2 threads", |status| threads(status) == [2; 2] && done(status) > 0);
    // They must stay through a requeue, which takes about 10 s here.
    let array = slurm.sbatch("--array 1-3", "workers.sbatch", "study 30");
    watch.until("an array added 3", |status| threads(status) == [2; 5]);
    slurm.run(&format!("scancel {array}_2"));
    let before = watch.until("one was cancelled", |status| threads(status).len() == 4);

    slurm.run(&format!("scancel --batch --signal USR1 {job}"));
    until("the job to requeue itself", || slurm.job(&job, "JobState") == "PENDING");
    let back = |restarts: &'static str| {
        let job = &job;
        move |status: &Value| slurm.job(job, "Restarts") == restarts && threads(status).len() == 4
    };
    let after = watch.until("the job got the warning signal, and requeued itself", back("1"));
    assert!(done(&after) >= done(&before));
    slurm.run(&format!("scontrol requeue {job}"));
    until("the job to stop", || slurm.job(&job, "JobState") == "PENDING");
    let last = watch.until("it was requeued from outside", back("2"));
    assert!(done(&last) >= done(&after) && done(&last) < RUNS as u64);
    assert_eq!(last["submissions"].as_array().unwrap().len(), 1, "a requeued job started another study");

    until("the job to end", || slurm.job(&job, "JobState") != "RUNNING");
    check_whole(&slurm.path("study"), 180, RUNS);
    watch.say(&format!("the report has all {RUNS} runs on 180 instances, once each"));
    until("the array to end", || slurm.is_empty());
    for id in [job.clone(), format!("{array}_1"), format!("{array}_3")] {
        assert_eq!(slurm.job(&id, "JobState"), "COMPLETED");
    }
    let log = fs::read_to_string(slurm.path(&format!("slurm-{array}_2.out"))).unwrap();
    assert!(log.contains("handing work back"), "{log}");
    watch.say("every node is free");
}

fn long_solve(slurm: &Slurm) {
    let watch = Watch { slurm, directory: "solve", start: Instant::now() };
    let coordinator = slurm.sbatch("--ntasks 1", "coordinator.sbatch", "solve");
    watch.until("a coordinator alone", |status| threads(status).is_empty());
    slurm.run("mombo generate --suite plant --jobs 50 --machines 10 --output line.json");
    slurm.run("mombo submit line.json --seconds 3600 --coordinator solve/cluster");
    let islands = |count: u64| move |status: &Value| status["submissions"][0]["running"] == count;
    let first = slurm.sbatch("--array 1", "workers.sbatch", "solve");
    watch.until("a solve has 2 islands", islands(2));
    let second = slurm.sbatch("--array 1-2", "workers.sbatch", "solve");
    watch.until("another array made them 6", islands(6));
    slurm.run(&format!("scancel {second}"));
    watch.until("cancelling it made them 2 again", islands(2));
    let result: Value = serde_json::from_str(&slurm.run("mombo front 1 --json --coordinator solve/cluster")).unwrap();
    assert_eq!(result["front"][0]["sequence"].as_array().unwrap().len(), 50);
    slurm.run(&format!("scancel {first} {coordinator}"));
}

fn threads(status: &Value) -> Vec<u64> {
    status["workers"].as_array().unwrap().iter().map(|worker| worker["threads"].as_u64().unwrap()).collect()
}

fn done(status: &Value) -> u64 {
    status["submissions"][0]["batch"]["done"].as_u64().unwrap_or(0)
}

/// Asks seldom, since each question is a process.
#[track_caller]
fn until(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(900), "gave up waiting for {what}");
        sleep(Duration::from_millis(500));
    }
}

/// Follows the coordinator of one directory.
struct Watch<'a> {
    slurm: &'a Slurm,
    directory: &'static str,
    start: Instant,
}

impl Watch<'_> {
    #[track_caller]
    fn until(&self, what: &str, wanted: impl Fn(&Value) -> bool) -> Value {
        let mut status = Value::Null;
        until(what, || {
            assert!(!self.slurm.is_empty(), "the jobs ended before {what}");
            let line = format!("mombo status --json --coordinator {}/cluster", self.directory);
            status = serde_json::from_slice(&self.slurm.command(&line).output().unwrap().stdout).unwrap_or_default();
            !status.is_null() && wanted(&status)
        });
        let progress = status["submissions"][0]["progress"].as_f64().unwrap_or(0.0);
        self.say(&format!("{what}, at {:.0} %", 100.0 * progress));
        status
    }

    fn say(&self, what: &str) {
        println!("  {:4} s  {what}", self.start.elapsed().as_secs());
    }
}
