//! What the machine offers.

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
