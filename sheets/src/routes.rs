//! A choice of machines in words: the stages, the orders' routes, what waits for what, and the crew.

use mombo_model::message::{counted, quoted, some_of};
use mombo_model::{Instance, Job};

/// The lines of each kind that are listed, and the names in one.
const LISTED: usize = 12;
const NAMED: usize = 6;

/// Lines for the summary, each with its label. A single line has none.
pub(crate) fn describe(instance: &Instance) -> Vec<(&'static str, String)> {
    let mut lines = Vec::new();
    if !instance.shop().has_lists() {
        return lines;
    }
    let kinds = [
        ("stage", stages(instance)),
        ("route", routes(instance)),
        ("after", precedences(instance)),
        ("crew", Vec::from_iter(crew(instance))),
        ("first", pins(instance)),
    ];
    for (label, mut said) in kinds {
        if said.len() > LISTED {
            let more = format!("and {} more", said.len() - LISTED);
            said.splice(LISTED.., [more]);
        }
        lines.extend(said.into_iter().map(|line| (label, line)));
    }
    lines
}

/// `Filler 1 or Filler 2`
pub(crate) fn either(instance: &Instance, machines: impl IntoIterator<Item = usize>) -> String {
    let names: Vec<&str> = machines.into_iter().map(|machine| instance.machine_names()[machine].as_str()).collect();
    if names.len() > NAMED { format!("one of {}", some_of(names, NAMED)) } else { names.join(" or ") }
}

fn jobs(instance: &Instance, jobs: &[Job]) -> String {
    some_of(jobs.iter().map(|&job| instance.job_name(job)), NAMED)
}

fn stages(instance: &Instance) -> Vec<String> {
    let stages = instance.shop().rules().stages().enumerate().filter(|(_, machines)| machines.len() > 1);
    let name = |stage: usize| instance.labels().stages.get(stage).cloned().unwrap_or_else(|| (stage + 1).to_string());
    stages.map(|(stage, machines)| format!("{}: {}", name(stage), either(instance, machines))).collect()
}

/// Each choice of machines that some jobs have, with those jobs.
fn routes(instance: &Instance) -> Vec<String> {
    let (rules, mut routes) = (instance.shop().rules(), Vec::<(Vec<Vec<usize>>, Vec<Job>)>::new());
    let mut places = std::collections::HashMap::new();
    for job in 0..instance.shop().jobs() as Job {
        let usable: Vec<bool> = (0..rules.stations.len()).map(|machine| rules.may_use(job, machine)).collect();
        let place = *places.entry(usable).or_insert_with(|| {
            let choices = rules.choices(job).unwrap_or_default();
            routes.iter().position(|(other, _)| *other == choices).unwrap_or_else(|| {
                routes.push((choices, Vec::new()));
                routes.len() - 1
            })
        });
        routes[place].1.push(job);
    }
    let in_words = |(choices, taking): (Vec<Vec<usize>>, Vec<Job>)| {
        let stages: Vec<String> = choices.into_iter().map(|machines| either(instance, machines)).collect();
        format!("{}: {}", stages.join(" → "), jobs(instance, &taking))
    };
    routes.into_iter().map(in_words).collect()
}

fn precedences(instance: &Instance) -> Vec<String> {
    let waiting =
        instance.job_names().iter().zip(&instance.shop().rules().after).filter(|(_, after)| !after.is_empty());
    waiting.map(|(name, after)| format!("{name} waits for {}", jobs(instance, after))).collect()
}

fn crew(instance: &Instance) -> Option<String> {
    let rules = instance.shop().rules();
    let served = instance.machine_names().iter().zip(&rules.stations).filter(|(_, station)| station.needs_crew);
    let name = instance.labels().crew.as_deref().map_or("the crew".into(), quoted);
    let (size, served) = (counted(rules.crew as usize, "changeover"), some_of(served.map(|(name, _)| name), LISTED));
    (rules.crew > 0).then(|| format!("{name} makes {size} at a time, on {served}"))
}

fn pins(instance: &Instance) -> Vec<String> {
    let pinned = instance.machine_names().iter().zip(instance.pinned().lists()).filter(|(_, list)| !list.is_empty());
    pinned.map(|(machine, list)| format!("on {machine}: {}", jobs(instance, list))).collect()
}
