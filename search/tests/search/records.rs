//! The plans in `docs/stage-records.csv`, priced again on the public files.

use std::fs::read_to_string;
use std::io::Write;
use std::path::Path;

use mombo_model::{Instance, Job, Lists, Rules, Station};

use crate::fixed_shops::{fixed_instance, pool};

/// A file has the jobs, the stages, the number of lines or each stage's machines, and then a row for each job.
fn read(set: &str, text: &str) -> Instance {
    let numbers: Vec<usize> = text.split_whitespace().map(|word| word.parse().unwrap()).collect();
    let (jobs, stages) = (numbers[0], numbers[1]);
    let (widths, times) = numbers[2..].split_at(numbers.len() - 2 - jobs * stages);
    let lines = if set == "hybrid" { 1 } else { widths[0] };
    let station = |machine: usize| match set {
        "hybrid" => pool(widths[machine] as u32),
        _ => Station {
            is_alternative: !machine.is_multiple_of(lines),
            feeds: (machine / lines + 1 < stages).then(|| vec![machine + lines]),
            ..pool(1)
        },
    };
    let times: Vec<f64> = times.iter().flat_map(|&time| vec![time as f64; lines]).collect();
    fixed_instance((0..stages * lines).map(station).collect(), &times, Rules::default())
}

#[test]
fn the_plans_in_the_docs_beat_the_listed_makespans() {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data");
    if !data.exists() {
        assert!(std::env::var_os("CI").is_none(), "CI lacks ../shared/data");
        // Not `eprintln!`, which the harness hides when a test passes.
        return writeln!(std::io::stderr(), "skipped the records of shops with stages: needs ../shared/data").unwrap();
    }
    for line in include_str!("../../../docs/stage-records.csv").lines().skip(1) {
        let [set, name, stated, lists] = line.split(',').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let file = |name: &str| read_to_string(data.join(set).join(name)).unwrap();
        let (instance, listed) = (read(set, &file(&format!("{name}.txt"))), file("best-known.csv"));
        let row = listed.lines().find(|row| row.starts_with(&format!("{name},"))).unwrap();
        let record: f64 = row.split(',').nth(1).unwrap().parse().unwrap();

        // A line's list stands once, for all its stages.
        let jobs = |list: &str| list.split_whitespace().map(|number| number.parse::<Job>().unwrap() - 1).collect();
        let machines = lists.split('|').map(jobs).cycle().take(instance.shop().machines()).collect();
        let plan = instance.plan_of_lists(Lists { machines, crew: Vec::new() }).unwrap();
        assert_eq!(instance.check(&plan), Ok(()), "{name}");
        let found = instance.searched().values(instance.goal(), &[plan])[0].first;
        assert!(found.to_string() == stated && found < record, "{name}: {found}");
    }
}
