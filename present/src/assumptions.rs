//! What the model of an instance takes into account, and what it leaves out.

use mombo_model::{Draw, Instance, Station};

use crate::terms::listed;

/// Whether an instance has more than one scenario.
pub fn varies(instance: &Instance) -> bool {
    instance.is_random() || instance.scenarios() > 1
}

/// The sentences that every plan must own up to.
pub fn assumptions(instance: &Instance) -> Vec<String> {
    let (rules, variation) = (instance.shop().rules(), instance.recipe().map(|recipe| recipe.variation()));
    let any_station = |has: fn(&Station) -> bool| rules.stations.iter().any(has);
    let has_changeovers = rules.has_changeovers() || !rules.setups.is_empty();
    let has_breakdowns = variation.is_some_and(|variation| !variation.breakdowns.is_empty());
    let has_bad_days = variation.is_some_and(|variation| variation.bad_day > 0.0);
    let is_under_way = variation.is_some_and(|variation| !variation.passed.is_empty());
    // Whether the instance has it, its name, and whether its absence is worth a word.
    let features = [
        (rules.has_stops(), "shifts and other stops", true),
        (has_breakdowns, "breakdowns", true),
        (has_changeovers, "changeovers", true),
        (rules.has_due_dates(), "due dates", true),
        (rules.has_buffers(), "buffers between machines", false),
        (any_station(|station| station.capacity > 1), "machines that work on several sublots at once", false),
        (!rules.release.is_empty(), "release dates", false),
        (has_bad_days, "bad days on which everything is slow", false),
        (is_under_way, "work that is under way", false),
    ];
    let names = |wanted: bool| {
        let features = features.iter().filter(|&&(has, _, is_missed)| has == wanted && (has || is_missed));
        Some(listed(features.map(|(_, name, _)| name.to_string()), 16)).filter(|names| !names.is_empty())
    };
    let is_drawn = instance.is_random();
    let shares_draws = variation.is_some_and(|variation| variation.draw == Draw::Job)
        && instance.shop().sublots().iter().any(|&sublots| sublots > 1);
    let sentences = [
        names(true).map(|names| format!("The plan takes into account {names}.")),
        names(false).map(|names| format!("The plan was told nothing of {names}, and so leaves them out.")),
        (!rules.has_buffers() && rules.stations.len() > 1).then(|| {
            "There are no buffers, and so no room between machines: a finished sublot stays where it is until the next one is free.".into()
        }),
        (!rules.weights.is_empty())
            .then(|| "Lateness, late orders and lead times count each order as many times as its weight.".into()),
        (is_drawn && !has_bad_days).then(|| {
            "Times vary independently of each other, so a bad day on which everything is slow is likelier in life."
                .into()
        }),
        (is_drawn && shares_draws).then(|| "On one machine, all sublots of a job are equally fast or slow.".into()),
        (!is_under_way).then(|| "The line is empty at the start.".into()),
        Some(
            "Sublots never overtake, and operators, tools, time limits between machines and changes of the clock are \
             left out."
                .into(),
        ),
    ];
    sentences.into_iter().flatten().collect()
}
