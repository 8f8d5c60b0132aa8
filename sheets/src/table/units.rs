//! Whether each column's unit is known, and fits its role.

use mombo_model::message::quoted;
use mombo_notation::cell::Measure;

use super::frame::Frame;
use super::profile::Profiles;
use crate::plant::is_calendar_unit;
use crate::{Ground, Meaning, Part, Role};

pub(super) fn check(frame: &mut Frame<'_>, profiles: &Profiles<'_>) {
    // The headings of a matrix are families.
    if frame.part == Part::Changeovers && frame.column(Role::To).is_none() {
        return;
    }
    for (&column, profile) in profiles.iter().filter(|(_, profile)| profile.filled > 0) {
        let (Some(assigned), Some(heading)) = (frame.roles.get(&column), frame.headings.get(&column)) else { continue };
        let (role, ground) = (assigned.role, assigned.ground);
        let Some(unit) = heading.unit.clone().filter(|_| !role.units().is_empty()) else { continue };
        if matches!(role, Role::Due | Role::Release | Role::DownUntil) && is_calendar_unit(&unit) {
            continue;
        }
        if heading.measure.is_none() {
            if role == Role::Machine && is_part_of_name(frame, column, &unit) || is_date_format(&unit) {
                continue;
            }
            let heading = heading.clone().in_unit(unit.clone());
            frame.headings.insert(column, heading);
        }
        let cause = match frame.headings[&column].measure {
            _ if ground == Ground::Asked => continue,
            // An answer that gives a role alone says nothing of a unit such as `min/kpl`.
            measure if ground.is_answer() && (measure.is_some() || !needs_unit(role, &unit)) => continue,
            None => format!("has the unit {}, which is not known", quoted(&unit)),
            Some(measure) if fits(role, measure) => continue,
            Some(_) => format!("is in {}, which does not fit the role {}", quoted(&unit), quoted(role.name())),
        };
        let mut choices = choices(frame, column, role, &unit);
        // A date needs no unit, so the brackets hold a remark.
        if profile.dates > 0 {
            choices.insert(0, role.into());
        }
        frame.assume(column, cause, &choices);
    }
}

/// `Oven (D)`, `Press (40 t)`, `Oven (left)` beside `Oven (right)`, or any such name that the line lists.
fn is_part_of_name(frame: &Frame<'_>, column: u32, unit: &str) -> bool {
    let heading = &frame.headings[&column];
    let is_listed = frame.roles[&column].ground == Ground::Heading && frame.machine_of(column) == Some(&heading.label);
    let has_twin = frame.headings.values().filter(|other| other.stem() == heading.stem()).count() > 1;
    is_listed || has_twin || unit.len() == 1 || unit.starts_with(|c: char| c.is_ascii_digit()) && !unit.contains('/')
}

/// `dd.mm.yyyy`
fn is_date_format(unit: &str) -> bool {
    unit.len() > 5 && unit.to_lowercase().chars().all(|c| "dmytjhs./-: ".contains(c))
}

fn needs_unit(role: Role, unit: &str) -> bool {
    is_quantity(role) || role == Role::Time || role == Role::Machine && unit.contains('/')
}

fn is_quantity(role: Role) -> bool {
    matches!(role, Role::Quantity | Role::BatchSize | Role::BaseQuantity | Role::Done | Role::Remaining | Role::Passed)
}

fn fits(role: Role, measure: Measure) -> bool {
    let is_length = matches!(measure, Measure::Time(_) | Measure::MinutesOrMetres | Measure::Clock(_));
    match role {
        Role::Machine | Role::Low | Role::High | Role::Deviation | Role::Time => measure.is_work(),
        Role::Setup | Role::Cleanup | Role::FixedTime | Role::Mtbf | Role::Mttr => {
            is_length || measure.unit().is_some() && measure.per().is_some_and(|unit| unit.is_container())
        }
        Role::Due | Role::Release | Role::DownUntil => is_length,
        Role::Buffer | Role::Capacity => measure.quantity().is_some_and(|unit| unit.is_container()),
        Role::Efficiency => measure == Measure::Percent,
        Role::BatchSize if matches!(measure, Measure::Ratio(..)) => true,
        Role::Done | Role::Remaining | Role::Passed if measure == Measure::Percent => true,
        _ if is_quantity(role) => measure.quantity().is_some(),
        _ => !measure.is_work() || measure == Measure::MinutesOrMetres,
    }
}

/// A time for an unknown thing is likely one for a piece. Any other column is likely of no use in its unit.
fn choices(frame: &Frame<'_>, column: u32, role: Role, unit: &str) -> Vec<Meaning> {
    let machine = frame.roles[&column].machine.clone();
    let meaning = |unit: &str| Meaning { role, machine: machine.clone(), unit: Some(unit.into()) };
    let by_piece = unit.split_once('/').and_then(|(above, below)| {
        let units = [format!("{above}/pc"), format!("pcs/{below}")];
        units.into_iter().find(|unit| Measure::named(unit).is_some_and(|it| it.is_work() && fits(role, it)))
    });
    let likely = match role {
        _ if is_quantity(role) => Some("pcs").filter(|_| Measure::named(unit).is_none()),
        Role::Machine | Role::Time => by_piece.as_deref().or(Some("min")),
        _ => None,
    };
    let others = role.units().iter().copied().filter(|&other| Some(other) != likely).take(4).map(meaning);
    likely.map(meaning).into_iter().chain([Role::Ignore.into()]).chain(others).collect()
}
