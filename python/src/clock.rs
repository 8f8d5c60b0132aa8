//! The CPU time of this process, with all its threads and all the processes that it has started.

use std::time::{Duration, Instant};

use cpu_time::{ProcessTime, ThreadTime};
use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

/// Finding the children means reading every process of the machine. The next look waits so many times as long as that took.
const WAIT_FACTOR: u32 = 25;

/// Counts from when it is made.
pub(crate) struct CpuClock {
    started: ProcessTime,
    /// The children's time at the start, and at the latest look.
    children_before: Duration,
    children: Duration,
    /// The part of that of those which had ended.
    ended: Duration,
    /// What the looks have cost, which is not the algorithm's doing.
    overhead: Duration,
    next_look: Instant,
}

impl CpuClock {
    pub(crate) fn start() -> Self {
        let [children_before, children, ended, overhead] = [Duration::ZERO; 4];
        let (started, next_look) = (ProcessTime::now(), Instant::now());
        let mut clock = Self { started, children_before, children, ended, overhead, next_look };
        clock.look();
        Self { children_before: clock.children, ..clock }
    }

    pub(crate) fn seconds(&mut self) -> f64 {
        if Instant::now() >= self.next_look || ended_children() != self.ended {
            self.look();
        }
        (self.started.elapsed().saturating_sub(self.overhead) + self.children - self.children_before).as_secs_f64()
    }

    fn look(&mut self) {
        let began = ThreadTime::now();
        self.ended = ended_children();
        // A child that ends just now may be in neither sum, and time must not run backwards.
        self.children = self.children.max(self.ended + living_descendants());
        let cost = began.elapsed();
        self.overhead += cost;
        self.next_look = Instant::now() + WAIT_FACTOR * cost;
    }
}

fn living_descendants() -> Duration {
    let (mut system, wanted) = (System::new(), ProcessRefreshKind::nothing().with_cpu().without_tasks());
    system.refresh_processes_specifics(ProcessesToUpdate::All, true, wanted);
    let mut others: Vec<_> = system.processes().values().collect();
    let (mut parents, mut milliseconds) = (vec![Pid::from_u32(std::process::id())], 0);
    while let Some(parent) = parents.pop() {
        for child in others.extract_if(.., |process| process.parent() == Some(parent)) {
            milliseconds += child.accumulated_cpu_time();
            parents.push(child.pid());
        }
    }
    Duration::from_millis(milliseconds)
}

#[cfg(unix)]
fn ended_children() -> Duration {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;

    let usage = getrusage(UsageWho::RUSAGE_CHILDREN);
    Duration::from_micros(usage.map_or(0, |usage| (usage.user_time() + usage.system_time()).num_microseconds() as u64))
}

/// Windows keeps no such sum. There a child counts for what it had spent at the last look in its life.
#[cfg(not(unix))]
fn ended_children() -> Duration {
    Duration::ZERO
}
