//! What the cluster costs and how far it goes, with real processes on loopback.
//!
//! `cargo bench --bench cluster` runs every part, and `cargo bench --bench cluster -- crowd` one. It needs Linux.

mod batch;
mod crowd;
#[path = "../../tests/cluster/fake_worker.rs"]
mod fake_worker;
#[path = "../../tests/cluster/harness.rs"]
mod harness;
mod large;
mod overhead;
mod pairs;
mod prospects;
mod queue;
mod scaling;
#[path = "../../plan/benches/race/scores.rs"]
#[expect(dead_code, reason = "the races share it, and take medians too")]
mod scores;
#[path = "../../tests/support/mod.rs"]
mod support;
mod usage;

const PARTS: [(&str, fn()); 9] = [
    ("overhead", overhead::measure),
    ("batch", batch::measure),
    ("crowd", crowd::measure),
    ("queue", queue::measure),
    ("large", large::measure),
    ("migration", scaling::migration),
    ("extension", scaling::extension),
    ("islands", scaling::islands),
    ("prospects", prospects::measure),
];

fn main() {
    let asked: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let names = PARTS.map(|(name, _)| name);
    assert!(asked.iter().all(|part| names.contains(&part.as_str())), "the parts are {}", names.join(", "));
    println!("{}, {} cores, {} kernel", mombo_worker::cpu_name(), cores(), mombo::Kernel::detect());
    for (name, measure) in PARTS {
        if asked.is_empty() || asked.iter().any(|part| part == name) {
            println!("\n{name}");
            measure();
        }
    }
}

fn cores() -> usize {
    mombo::host::allotted_threads()
}

/// The value that `share` of `values` do not pass.
fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get((values.len().saturating_sub(1) as f64 * share).round() as usize).copied().unwrap_or(f64::NAN)
}
