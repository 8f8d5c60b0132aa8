//! An instance's line in words: whatever it has beyond the paper's shop.

use mombo_model::message::{counted, quoted, rounded};
use mombo_model::{Buffer, Draw, Family, Goal, Instance, Repeating, Station, Variation};
use mombo_notation::times::Days;
use mombo_notation::{Clock, Unit};

use crate::routes;

/// The machines whose rules are listed.
const LISTED: usize = 30;

/// Lines for the summary, each with its label.
pub(crate) fn describe(instance: &Instance) -> Vec<(&'static str, String)> {
    let (rules, none) = (instance.shop().rules(), Variation::default());
    let clock = Clock::of(instance, None).unwrap_or_else(|_| Clock::new(instance.unit()));
    let variation = instance.recipe().map_or(&none, |recipe| recipe.variation());
    let of_machine =
        |(machine, station): (usize, &Station)| {
            let mut parts = station_parts(instance, machine, station);
            parts.extend(variation.breakdowns.get(&machine).map(|known| {
                format!("fails every {} for {}", clock.span(known.mtbf), clock.span(known.repair.mean()))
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
    lines.extend(routes::describe(instance));

    let moment = |time| clock.time_of_day(time, Days::Always).unwrap_or_else(|| Unit::show(Unit::of(instance), time));
    let mut families = rules.families.clone();
    families.sort_unstable();
    families.dedup();
    let jobs = [
        (!families.is_empty())
            .then(|| if families.len() == 1 { "1 family".into() } else { format!("{} families", families.len()) }),
        range("due date", rules.due.iter().flatten().copied(), moment),
        range("release date", rules.release.iter().copied().filter(|&time| time > 0.0), moment),
        range("setup", rules.setups.iter().copied().filter(|&time| time > 0.0), |time| clock.span(time)),
        range("weight", rules.weights.iter().copied(), rounded),
    ];
    let chance = [
        (draw_of_distributions(instance) == Some(Draw::Sublot)).then(|| "a draw for each sublot".into()),
        (!variation.estimates.is_empty())
            .then(|| format!("a spread that is drawn once for each {}", variation.spread_draw)),
        instance.listed().is_some_and(|listed| listed.is_split()).then(|| "times listed by sublot".into()),
        (variation.bad_day > 0.0).then(|| format!("days that differ by {} %", rounded(100.0 * variation.bad_day))),
        (variation.order_variation > 0.0)
            .then(|| format!("orders that differ by {} %", rounded(100.0 * variation.order_variation))),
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

/// Overtime or summer time make a calendar repeat after many weeks, of which the first is the one to check.
fn weekly_hours(repeating: &Repeating, unit: Unit) -> String {
    let week = Unit::Day.convert(7.0, unit);
    let closed: f64 = repeating.stops.iter().map(|[from, to]| to.min(week) - from.min(week)).sum();
    let which = if repeating.every == week { "a week" } else { "in the first week" };
    format!("works {} h {which}", rounded(unit.convert(week - closed, Unit::Hour)))
}

/// Such as `3 setups from 5 min to 1 h 30 min`.
fn range(what: &str, values: impl Iterator<Item = f64>, show: impl Fn(f64) -> String) -> Option<String> {
    let values: Vec<f64> = values.collect();
    let (low, high) = (values.iter().copied().reduce(f64::min)?, values.iter().copied().reduce(f64::max)?);
    let count = counted(values.len(), what);
    Some(if low == high {
        format!("{count}: {}", show(low))
    } else {
        format!("{count} from {} to {}", show(low), show(high))
    })
}

/// What one draw serves, if any time has a distribution of its own.
pub(crate) fn draw_of_distributions(instance: &Instance) -> Option<Draw> {
    let recipe = instance.recipe()?;
    let varying = recipe.varying_laws();
    (varying > recipe.variation().estimates.len()).then_some(recipe.variation().draw)
}

fn station_parts(instance: &Instance, machine: usize, station: &Station) -> Vec<String> {
    let Station { capacity, buffer, changeovers, set_for, calendar, feeds, count, runs_on, .. } = station;
    let (rules, unit, clock) = (instance.shop().rules(), Unit::of(instance), Clock::new(instance.unit()));
    let family = |family: Family| {
        rules
            .family_names
            .get(usize::from(family))
            .map_or_else(|| format!("family {}", family + 1), |name| quoted(name))
    };
    let parts = [
        station.is_pool().then(|| format!("a pool of {count} like machines")),
        (*capacity > 1).then(|| format!("{capacity} at once")),
        match buffer.filter(|_| rules.stages().last().is_some_and(|last| machine < last.start)) {
            None | Some(Buffer::Places(0)) => None,
            Some(Buffer::Places(places)) => Some(format!("{} behind it", counted(places as usize, "place"))),
            Some(Buffer::Unlimited) => Some("unlimited room behind it".into()),
        },
        feeds.as_ref().map(|fed| format!("feeds {}", routes::either(instance, fed.iter().copied()))),
        changeovers.as_ref().map(|matrix| format!("changeovers up to {}", clock.span(matrix.longest()))),
        set_for.map(|set_for| format!("set for {}", family(set_for))),
        (!calendar.stops().is_empty()).then(|| counted(calendar.stops().len(), "stop")),
        calendar.repeating().map(|repeating| {
            match unit.filter(|unit| unit.convert(repeating.every, Unit::Day) % 7.0 == 0.0) {
                Some(unit) => weekly_hours(repeating, unit),
                None => {
                    format!("{} every {}", counted(repeating.stops.len(), "stop"), clock.span(repeating.every))
                }
            }
        }),
        runs_on.then(|| "runs on through a stop".into()),
    ];
    parts.into_iter().flatten().collect()
}
