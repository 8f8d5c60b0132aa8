//! `mombo generate`.

use super::*;
use crate::support::refusal;

fn generate(flags: &str, output: &Path) -> Command {
    let mut command = mombo();
    command.arg("generate").args(flags.split(' ')).arg("--output").arg(output);
    command
}

fn generated(flags: &str) -> Vec<u8> {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("instance.json");
    stdout(&mut generate(flags, &path));
    std::fs::read(path).unwrap()
}

/// FNV-1a, which is the same in every release of Rust.
fn fingerprint(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

/// Published results name an instance by its suite, size and seed, so these figures must never change.
#[test]
fn a_seed_gives_the_same_bytes_on_every_machine() {
    let of_seed = |seed| {
        ["paper", "nominal", "plant"].map(|suite| {
            let bytes = generated(&format!("--suite {suite} --jobs 12 --machines 4 --scenarios 70 --seed {seed}"));
            // The figures were taken in format 1, which named no goal.
            let text = String::from_utf8(bytes).unwrap().replace("\"format\": 2", "\"format\": 1");
            fingerprint(text.replace("  \"goal\": [\"mean:makespan\",\"std:makespan\"],\n", "").as_bytes())
        })
    };
    assert_eq!(of_seed(7), [3469395242067786471, 3027781300846413257, 4423138160511260529]);
    assert_ne!(of_seed(8)[0], of_seed(7)[0]);
}

#[test]
fn the_file_lists_its_scenarios_and_the_recipe_that_gives_them() {
    let mut instance: Value = serde_json::from_slice(&generated("--suite paper --jobs 6 --machines 3")).unwrap();
    let scenarios: Vec<Vec<Vec<u32>>> = serde_json::from_value(instance["scenarios"].clone()).unwrap();
    assert_eq!((scenarios.len(), scenarios[0].len(), scenarios[0][0].len()), (300, 6, 3));
    let times = scenarios.concat().concat();
    assert_eq!((times.iter().min(), times.iter().max()), (Some(&1), Some(&31)));

    let listed = instance.as_object_mut().unwrap().remove("scenarios").unwrap();
    let directory = tempfile::tempdir().unwrap();
    let recipe = write(directory.path(), "recipe.json", &instance.to_string());
    assert_eq!(saved(&recipe, &["--scenarios", "300"])["scenarios"], listed);
}

#[test]
fn a_size_past_a_limit_and_an_unwritable_path_are_refused() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("instance.json");
    assert_says(&refusal(&mut generate("--suite plant --jobs 1000000000 --machines 5", &path)), &["limit of 10000"]);
    assert_says(&refusal(&mut generate("--suite plant --jobs 5 --machines 0", &path)), &["no machines"]);
    assert_says(
        &refusal(&mut generate("--suite plant --jobs 5 --machines 5", &path.join("x"))),
        &["cannot be written"],
    );
    assert!(!path.exists());
}
