//! An instance's line in words: whatever it has beyond the paper's shop.

use mombo_model::message::{counted, quoted, rounded};
use mombo_model::{Buffer, Changeovers, Draw, Family, Goal, Instance, Station, Variation};
use mombo_notation::Unit;

/// The machines whose rules are listed.
const LISTED: usize = 30;

/// Lines for the summary, each with its label.
pub(crate) fn describe(instance: &Instance) -> Vec<(&'static str, String)> {
    let (rules, unit, none) = (instance.shop().rules(), Unit::of(instance), Variation::default());
    let variation = instance.recipe().map_or(&none, |recipe| recipe.variation());
    let of_machine = |(machine, station): (usize, &Station)| {
        let mut parts = station_parts(instance, machine, station);
        parts.extend(variation.breakdowns.get(&machine).map(|known| {
            format!("fails every {} for {}", Unit::show(unit, known.mtbf), Unit::show(unit, known.repair.mean()))
        }));
        parts.join(", ")
    };
    let machines: Vec<String> = rules.stations.iter().enumerate().map(of_machine).collect();
    let named = instance.machine_names().iter().zip(&machines).filter(|(_, said)| !said.is_empty());
    let mut lines: Vec<_> =
        named.clone().take(LISTED).map(|(name, said)| ("line", format!("{name}: {said}"))).collect();
    lines.extend(
        named
            .count()
            .checked_sub(LISTED + 1)
            .map(|more| ("line", format!("and {} with rules", counted(more + 1, "more machine")))),
    );

    let range = |what: &str, values: &mut dyn Iterator<Item = f64>, unit| {
        let values: Vec<f64> = values.collect();
        let (low, high) = (values.iter().copied().reduce(f64::min)?, values.iter().copied().reduce(f64::max)?);
        Some(format!("{} from {} to {}", counted(values.len(), what), rounded(low), Unit::show(unit, high)))
    };
    let mut families = rules.families.clone();
    families.sort_unstable();
    families.dedup();
    let jobs = [
        (!families.is_empty())
            .then(|| if families.len() == 1 { "1 family".into() } else { format!("{} families", families.len()) }),
        range("due date", &mut rules.due.iter().flatten().copied(), unit),
        range("release date", &mut rules.release.iter().copied().filter(|&time| time > 0.0), unit),
        range("setup", &mut rules.setups.iter().copied().filter(|&time| time > 0.0), unit),
        range("weight", &mut rules.weights.iter().copied(), None),
    ];
    let chance = [
        (variation.draw == Draw::Sublot && instance.is_random()).then(|| "a draw for each sublot".into()),
        instance.listed().is_some_and(|listed| listed.is_split()).then(|| "times listed by sublot".into()),
        (variation.bad_day > 0.0).then(|| format!("days that differ by {} %", rounded(100.0 * variation.bad_day))),
        (!variation.logged_jobs.is_empty()).then(|| "logged jobs are drawn whole".into()),
        (!variation.last_sublot.is_empty()).then(|| "smaller last sublots".into()),
        (!variation.passed.is_empty()).then(|| "work under way".into()),
    ];
    let joined = |parts: &[Option<String>]| parts.iter().flatten().cloned().collect::<Vec<_>>().join(", ");
    lines.extend(
        [("rules", joined(&jobs)), ("sublots", joined(&chance))].into_iter().filter(|(_, said)| !said.is_empty()),
    );
    lines.extend((instance.goal() != Goal::STEADY).then(|| ("goal", instance.goal().to_string())));
    lines
}

fn station_parts(instance: &Instance, machine: usize, station: &Station) -> Vec<String> {
    let Station { capacity, buffer, changeovers, set_for, calendar } = station;
    let (rules, unit) = (instance.shop().rules(), Unit::of(instance));
    let longest = |matrix: &Changeovers| {
        let families = || 0..matrix.families() as Family;
        families().flat_map(|from| families().map(move |to| matrix.mean(from, to))).fold(0.0, f64::max)
    };
    let family = |family: Family| {
        rules
            .family_names
            .get(usize::from(family))
            .map_or_else(|| format!("family {}", family + 1), |name| quoted(name))
    };
    let parts = [
        (*capacity > 1).then(|| format!("{capacity} at once")),
        match buffer.filter(|_| machine + 1 < rules.stations.len()) {
            None | Some(Buffer::Places(0)) => None,
            Some(Buffer::Places(places)) => Some(format!("{} behind it", counted(places as usize, "place"))),
            Some(Buffer::Unlimited) => Some("unlimited room behind it".into()),
        },
        changeovers.as_ref().map(|matrix| format!("changeovers up to {}", Unit::show(unit, longest(matrix)))),
        set_for.map(|set_for| format!("set for {}", family(set_for))),
        (!calendar.stops().is_empty()).then(|| counted(calendar.stops().len(), "stop")),
        calendar.repeating().map(|repeating| {
            let working = repeating.every - repeating.stops.iter().map(|[from, to]| to - from).sum::<f64>();
            match unit.filter(|unit| unit.convert(repeating.every, Unit::Day) == 7.0) {
                Some(unit) => format!("works {} h a week", rounded(unit.convert(working, Unit::Hour))),
                None => {
                    format!("{} every {}", counted(repeating.stops.len(), "stop"), Unit::show(unit, repeating.every))
                }
            }
        }),
    ];
    parts.into_iter().flatten().collect()
}
