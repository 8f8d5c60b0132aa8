//! What the model of an instance takes into account, and what it leaves out.

use mombo_model::{Draw, Feature, Instance};

use crate::terms::listed;

/// Whether an instance has more than one scenario.
pub fn varies(instance: &Instance) -> bool {
    instance.is_random() || instance.scenarios() > 1
}

/// What a planner calls a feature that is named only if her line has it.
fn name_of(feature: Feature) -> Option<&'static str> {
    match feature {
        Feature::Buffers => Some("buffers between machines"),
        Feature::Capacity => Some("machines that work on several sublots at once"),
        Feature::ReleaseDates => Some("release dates"),
        Feature::Alternatives => Some("a choice between machines"),
        Feature::Barred => Some("work that cannot use some machines or skips a stage"),
        Feature::Feeds => Some("which machine feeds which"),
        Feature::Pools => Some("pools of like machines"),
        Feature::RunsOn => Some("work that runs on through a stop"),
        Feature::Precedences => Some("work that must wait for other work"),
        Feature::Crew => Some("the crew that makes the changeovers"),
        // These are named even when they are missing, or have a sentence of their own.
        Feature::Changeovers | Feature::UncertainChangeovers | Feature::Families | Feature::Setups => None,
        Feature::Stops | Feature::DueDates | Feature::Weights => None,
    }
}

/// What the sublots of a job have in common, which decides whether their times average out.
fn sublots_in_common(instance: &Instance) -> Option<&'static str> {
    let has_sublots = instance.shop().sublots().iter().any(|&sublots| sublots > 1);
    let variation = instance.recipe().filter(|recipe| recipe.is_random() && has_sublots)?.variation();
    let spread_draw = Some(variation.spread_draw).filter(|_| !variation.estimates.is_empty());
    match (variation.draw, spread_draw) {
        (_, Some(Draw::Sublot)) => Some("The spread is drawn for each sublot, and so averages out over a long job."),
        (Draw::Job, _) => Some("On one machine, all sublots of a job are equally fast or slow."),
        (Draw::Sublot, Some(Draw::Job)) => {
            Some("A time that is a plain number is an estimate: if it is off, it is off for all of the job's sublots.")
        }
        (Draw::Sublot, None) => None,
    }
}

/// The sentences that every plan must own up to.
pub fn assumptions(instance: &Instance) -> Vec<String> {
    let (rules, variation) = (instance.shop().rules(), instance.recipe().map(|recipe| recipe.variation()));
    let has_breakdowns = variation.is_some_and(|variation| !variation.breakdowns.is_empty());
    let has_bad_days = variation.is_some_and(|variation| variation.bad_day > 0.0);
    let orders_vary = variation.is_some_and(|variation| variation.order_variation > 0.0);
    let is_under_way = variation.is_some_and(|variation| !variation.passed.is_empty());
    // Whether the instance has it, its name, and whether its absence is worth a word.
    let mut features = vec![
        (rules.has_stops(), "shifts and other stops", true),
        (has_breakdowns, "breakdowns", true),
        (rules.has_changeovers_or_setups(), "changeovers", true),
        (rules.has_due_dates(), "due dates", true),
    ];
    features.extend(rules.features().into_iter().filter_map(name_of).map(|name| (true, name, false)));
    features.extend([
        (has_bad_days, "bad days on which everything is slow", false),
        (orders_vary, "orders that are fast or slow on every machine", false),
        (is_under_way, "work that is under way", false),
    ]);
    let count = features.len();
    let names = |wanted: bool| {
        let features = features.iter().filter(|&&(has, _, is_missed)| has == wanted && (has || is_missed));
        Some(listed(features.map(|(_, name, _)| name.to_string()), count)).filter(|names| !names.is_empty())
    };
    let (is_drawn, has_lists) = (instance.is_random(), instance.shop().has_lists());
    let sentences = [
        names(true).map(|names| format!("The plan takes into account {names}.")),
        names(false).map(|names| format!("The plan was told nothing of {names}, and so leaves them out.")),
        (!rules.has_buffers() && rules.stages().count() > 1).then(|| {
            "There are no buffers, and so no room between machines: a finished sublot stays where it is until the next one is free.".into()
        }),
        (!rules.weights.is_empty())
            .then(|| "Lateness, late orders and lead times count each order as many times as its weight.".into()),
        (is_drawn && !has_bad_days).then(|| {
            let what = if orders_vary { "Orders" } else { "Times" };
            format!("{what} vary independently of each other, so a bad day on which everything is slow is likelier in life.")
        }),
        sublots_in_common(instance).map(String::from),
        (!is_under_way).then(|| format!("The {} is empty at the start.", if has_lists { "shop" } else { "line" })),
        Some(String::from(if has_lists {
            "Each machine keeps to its list, even when another is free, and no job is split between the machines of a stage."
        } else {
            "Sublots never overtake."
        })),
        Some("Operators, tools, materials and time limits between machines are left out.".into()),
    ];
    sentences.into_iter().flatten().collect()
}
