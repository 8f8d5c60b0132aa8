//! The sentences with which a report opens: who won, where, and how surely.

use mombo_model::message::counted;
use mombo_present::listed;

use super::tables::p_value;
use crate::analysis::{Comparison, Lead};
use crate::definition::Study;
use crate::statistics::LEVEL;

/// Sizes are counted rather than named when there are more than this.
const MOST_NAMED: usize = 4;

/// A paragraph on one comparison. `None` unless two contenders have runs on the same instance.
pub(crate) fn finding(study: &Study, comparison: &Comparison) -> Option<String> {
    let lead = comparison.lead.as_ref()?;
    let label = |contender: usize| study.contenders[contender].label();
    let mean = |contender: usize| comparison.overall[contender].mean;
    let (leader, second) = (lead.leader, lead.rivals[0].0);
    let (basis, indicator) = (comparison.basis, comparison.indicator.name(study.goal));
    let (best, next) = (mean(leader)?, mean(second)?);
    if best == next {
        let level = (0..study.contenders.len()).filter(|&contender| mean(contender) == Some(best));
        return Some(format!("On {basis}, nobody won: {} share the best mean {indicator}.", names(study, level)));
    }
    let verb = if lead.rivals.iter().all(|rival| rival.1 < LEVEL) { "won" } else { "leads" };
    Some(format!(
        "On {basis}, {} {verb}: its mean {indicator} is {best:.3}, against {next:.3} for {}. {}{}",
        label(leader),
        label(second),
        certainty(study, lead),
        places(study, comparison)
    ))
}

/// Who has the best mean at which sizes.
fn places(study: &Study, comparison: &Comparison) -> String {
    let all = comparison.sizes.len();
    let best_at = |contender: usize| {
        let sizes = comparison.sizes.iter().filter(|(_, row)| row[contender].best);
        (study.contenders[contender].label(), sizes.map(|(size, _)| size.pretty()).collect::<Vec<_>>())
    };
    let mut winners: Vec<_> = (0..study.contenders.len()).map(best_at).filter(|won| !won.1.is_empty()).collect();
    winners.sort_by_key(|(_, sizes)| usize::MAX - sizes.len());
    let phrase = |(label, sizes): &(&str, Vec<String>)| match sizes.len() {
        2 if all == 2 => format!("{label} at both sizes"),
        count if count == all => format!("{label} at all {all} sizes"),
        count if count > MOST_NAMED => format!("{label} at {count} of the {all} sizes"),
        _ => format!("{label} at {}", listed(sizes.clone(), MOST_NAMED)),
    };
    match all > 1 && !winners.is_empty() {
        true => format!(" The best is {}.", winners.iter().map(phrase).collect::<Vec<_>>().join("; ")),
        false => String::new(),
    }
}

fn certainty(study: &Study, lead: &Lead) -> String {
    let (test, unit) = if lead.paired { ("signed-rank", "instance") } else { ("rank-sum", "replication") };
    let sample = counted(lead.count, unit);
    if lead.count < lead.needed {
        return format!("That may be chance: with {sample} no lead can be significant. It takes {}.", lead.needed);
    }
    let (beaten, close): (Vec<&(usize, f64)>, Vec<_>) = lead.rivals.iter().partition(|rival| rival.1 < LEVEL);
    let Some(p) = beaten.iter().map(|rival| rival.1).reduce(f64::max) else {
        return format!("That may be chance: over {sample}, the {test} test finds no lead significant.");
    };
    let proof = format!("{test} test over {sample}, largest corrected p {}", p_value(p));
    if close.is_empty() {
        return format!("Its lead over every other is significant ({proof}).");
    }
    let close = names(study, close.iter().map(|rival| rival.0));
    format!("Its lead over {close} may be chance; over the rest it is significant ({proof}).")
}

fn names(study: &Study, contenders: impl Iterator<Item = usize>) -> String {
    listed(contenders.map(|contender| study.contenders[contender].label().into()), study.contenders.len())
}
