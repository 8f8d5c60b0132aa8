//! What this process may use of the machine.

use std::path::Path;

use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// The threads that this process may keep busy: the least of its Slurm allocation, its cgroup and its CPU mask.
pub fn allotted_threads() -> usize {
    let allowed = std::thread::available_parallelism().map_or(1, usize::from);
    let slurm = slurm("SLURM_CPUS_PER_TASK").or_else(|| slurm("SLURM_CPUS_ON_NODE"));
    slurm.map_or(allowed, |cpus| allowed.min(cpus as usize))
}

/// The bytes that this process may take: the least of the machine's, its cgroups' and its Slurm allocation's.
pub fn allotted_memory() -> Option<u64> {
    let read = |path: &Path| std::fs::read_to_string(path).ok();
    let nested = nested_cgroup_limit(&read(Path::new("/proc/self/cgroup")).unwrap_or_default(), read);
    [machine_or_container(), nested, slurm_memory()].into_iter().flatten().min()
}

fn machine_or_container() -> Option<u64> {
    let system =
        System::new_with_specifics(RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram()));
    let machine = Some(system.total_memory()).filter(|&bytes| bytes > 0)?;
    Some(system.cgroup_limits().map_or(machine, |limits| limits.total_memory))
}

/// The least limit on the way from the process's own group up to the root, in either version of cgroups.
///
/// This is by hand because sysinfo 0.38 reads only the root group, which is a container's. Slurm and systemd put their
/// limits on groups below it. sysinfo 0.39 has `Process::cgroup_limits`, but needs Rust 1.95.
fn nested_cgroup_limit(memberships: &str, read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let files = memberships.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("/sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        Some(Path::new(group).ancestors().map(move |group| Path::new(root).join(group).join(file)))
    });
    files.flatten().filter_map(|file| read(&file)?.trim().parse().ok()).min()
}

/// Slurm tells of a job's memory even where no cgroup enforces it.
fn slurm_memory() -> Option<u64> {
    let threads = allotted_threads() as u64;
    let by_cpu = slurm("SLURM_MEM_PER_CPU").map(|mib| mib * threads);
    // The tasks of a step on one node share its memory, as they do its CPUs.
    let share = |mib| mib * threads / slurm("SLURM_CPUS_ON_NODE").unwrap_or(0).max(threads);
    by_cpu.or_else(|| slurm("SLURM_MEM_PER_NODE").map(share)).map(|mib| mib << 20)
}

fn slurm(variable: &str) -> Option<u64> {
    std::env::var(variable).ok()?.parse().ok().filter(|&count| count > 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_limit_above_a_process_counts_in_either_version_of_cgroups() {
        let read = |path: &Path| {
            let text = match path.to_str()?.strip_prefix("/sys/fs/cgroup/")? {
                "job/step/memory.max" => "max\n",
                "job/memory.max" => "700\n",
                "memory.max" => "900\n",
                "memory/memory.limit_in_bytes" => "500\n",
                _ => return None,
            };
            Some(text.to_owned())
        };
        assert_eq!(nested_cgroup_limit("0::/job/step\n", read), Some(700));
        assert_eq!(nested_cgroup_limit("0::/\n", read), Some(900));
        // In a container, the group's path is the host's, and only the root is there.
        assert_eq!(nested_cgroup_limit("5:cpu:/job\n4:memory:/docker/1f\n", read), Some(500));
        assert_eq!(nested_cgroup_limit("5:cpu:/job\n", read), None);
    }
}
