//! The cluster under a real Slurm, on a real network with faults, and over time.
//!
//! `cargo bench --bench deploy -- PART` runs one part. `slurm` and `faults` need Linux, root and iproute2, and keep to
//! network namespaces of their own. `slurm` also needs Debian's slurmctld, slurmd, slurm-client and munge, and
//! `faults` Python and curl.

mod faults;
#[path = "../../tests/cluster/harness.rs"]
mod harness;
mod local_slurm;
mod network;
mod runs;
mod slurm;
mod soak;
#[path = "../../tests/support/mod.rs"]
mod support;

const PARTS: [(&str, fn()); 3] = [("slurm", slurm::measure), ("faults", faults::measure), ("soak", soak::measure)];

fn main() {
    let asked = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    // A bare `cargo bench` should not start daemons and make namespaces.
    let Some(asked) = asked else {
        return println!("name a part: cargo bench --bench deploy -- slurm|faults|soak");
    };
    let (_, measure) = PARTS.iter().find(|(name, _)| *name == asked).expect("the parts are slurm, faults and soak");
    println!("{}, {} cores", mombo_worker::cpu_name(), mombo::host::allotted_threads());
    measure();
}
