//! What the machine offers.

use std::path::Path;

/// The threads that this process may keep busy: the least of its Slurm allocation, its cgroup and its CPU mask.
pub fn allotted_threads() -> usize {
    let allowed = std::thread::available_parallelism().map_or(1, usize::from);
    let slurm = slurm("SLURM_CPUS_PER_TASK").or_else(|| slurm("SLURM_CPUS_ON_NODE"));
    slurm.map_or(allowed, |cpus| allowed.min(cpus as usize))
}

fn slurm(variable: &str) -> Option<u64> {
    std::env::var(variable).ok()?.parse().ok().filter(|&count| count > 0)
}

/// The CPU's model, where the system tells it, and else its architecture.
pub fn cpu_name() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().filter_map(|line| line.split_once(':')).find(|(key, _)| key.trim() == "model name");
    model.map_or(std::env::consts::ARCH, |(_, name)| name.trim()).to_owned()
}

/// The bytes that this process may take: the least of its cgroups', its Slurm allocation's and the machine's.
/// Only Linux tells.
pub fn allotted_memory() -> Option<u64> {
    let read = |path: &Path| std::fs::read_to_string(path).ok();
    let meminfo = read(Path::new("/proc/meminfo")).unwrap_or_default();
    let machine =
        meminfo.lines().find_map(|line| line.strip_prefix("MemTotal:")?.trim_end_matches("kB").trim().parse().ok());
    let by_cpu = slurm("SLURM_MEM_PER_CPU").map(|mib| mib * allotted_threads() as u64);
    // The tasks of a step on one node share its memory, as they do its CPUs.
    let share =
        |mib| mib * allotted_threads() as u64 / slurm("SLURM_CPUS_ON_NODE").unwrap_or(0).max(allotted_threads() as u64);
    let slurm = by_cpu.or_else(|| slurm("SLURM_MEM_PER_NODE").map(share)).map(|mib| mib << 20);
    let cgroups = cgroup_limit(&read(Path::new("/proc/self/cgroup")).unwrap_or_default(), read);
    [machine.map(|kib: u64| kib << 10), slurm, cgroups].into_iter().flatten().min()
}

/// The least limit on the way up from the process's group, in either version of cgroups.
fn cgroup_limit(memberships: &str, read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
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
        assert_eq!(cgroup_limit("0::/job/step\n", read), Some(700));
        assert_eq!(cgroup_limit("0::/\n", read), Some(900));
        // In a container, the group's path is the host's, and only the root is there.
        assert_eq!(cgroup_limit("5:cpu:/job\n4:memory:/docker/1f\n", read), Some(500));
        assert_eq!(cgroup_limit("5:cpu:/job\n", read), None);
    }
}
