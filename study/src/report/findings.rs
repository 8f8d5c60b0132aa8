//! The sentences with which a report opens: who won, where, and how surely.

use mombo_model::message::counted;
use mombo_present::listed;

use super::words::{Decimals, p_value, quantity};
use crate::analysis::{Comparison, Contrast, Ranking};
use crate::definition::Study;
use crate::indicators::Indicator;

/// Sizes are counted rather than named when there are more than this.
const MOST_NAMED: usize = 4;

/// A paragraph on one comparison. `None` unless two contenders have runs on the same instance.
pub(crate) fn finding(study: &Study, comparison: &Comparison) -> Option<String> {
    let (ranking, basis, indicator) = (&comparison.overall, comparison.basis, comparison.indicator);
    let [leader, second, ..] = ranking.order[..] else { return None };
    let (label, quantity) = (|contender: usize| study.contenders[contender].label(), quantity(study, indicator));
    let merit = |contender: usize| ranking.standings[contender].mean.map(|mean| indicator.merit(mean));
    if merit(leader) == merit(second) {
        let level = ranking.order.iter().copied().filter(|&contender| merit(contender) == merit(leader));
        return Some(format!("On {basis}, nobody won: {} share the best mean {quantity}.", names(study, level)));
    }

    let rivals: Vec<_> =
        ranking.order.iter().filter_map(|&rival| Some((rival, ranking.contrast(leader, rival)?))).collect();
    let has_won = ranking.standings[leader].best && rivals.iter().all(|rival| is_ahead(&rival.1));
    let unit = if indicator == Indicator::Rpd { " %" } else { "" };
    let mean = |contender: usize| Decimals::of(comparison).figure(ranking.standings[contender].mean) + unit;
    let mut sentences = vec![format!(
        "On {basis}, {} {}: its mean {quantity} is {}, against {} for {}.",
        label(leader),
        if has_won { "won" } else { "leads" },
        mean(leader),
        mean(second),
        label(second),
    )];
    sentences.extend(certainty(study, ranking, &rivals));
    sentences.extend(places(study, comparison));
    Some(sentences.join(" "))
}

fn is_ahead(contrast: &Contrast) -> bool {
    contrast.is_significant() && contrast.favours_first()
}

/// What the tests of the leader against its `rivals` say.
fn certainty(study: &Study, ranking: &Ranking, rivals: &[(usize, Contrast)]) -> Vec<String> {
    let sample = counted(ranking.sample_size(), if ranking.is_paired() { "instance" } else { "replication" });
    let (test, needed) = (ranking.test_name(), ranking.least_sample_size());
    if ranking.sample_size() < needed {
        return vec![format!("That may be chance: with {sample} no lead can be significant. It takes {needed}.")];
    }
    let those = |holds: fn(&Contrast) -> bool| {
        let rivals: Vec<_> = rivals.iter().filter(|rival| holds(&rival.1)).collect();
        let largest = rivals.iter().map(|rival| rival.1.holm).reduce(f64::max)?;
        let p = format!("{}corrected p {}", if rivals.len() > 1 { "largest " } else { "" }, p_value(largest));
        Some((names(study, rivals.iter().map(|rival| rival.0)), p))
    };
    let mut sentences = Vec::new();
    if let Some((beaten, p)) = those(is_ahead) {
        let is_everyone = rivals.len() + 1 == study.contenders.len() && rivals.iter().all(|rival| is_ahead(&rival.1));
        let beaten = if is_everyone { "every other" } else { &beaten };
        sentences.push(format!("Its lead over {beaten} is significant ({test} test over {sample}, {p})."));
    }
    if let Some((close, _)) = those(|contrast| !contrast.is_significant()) {
        sentences.push(format!("Its lead over {close} may be chance, by the {test} test over {sample}."));
    }
    // A few large leads can make the best mean, while another is a little ahead on all the rest.
    if let Some((ahead, p)) = those(|contrast| contrast.is_significant() && !contrast.favours_first()) {
        sentences.push(format!("Yet the {test} test puts {ahead} significantly ahead of it ({p})."));
    }
    sentences
}

/// Who has the best mean at which sizes.
fn places(study: &Study, comparison: &Comparison) -> Option<String> {
    let all = comparison.sizes.len();
    let best_at = |contender: usize| {
        (
            study.contenders[contender].label(),
            comparison.best_at(contender).map(|size| size.pretty()).collect::<Vec<_>>(),
        )
    };
    let mut winners: Vec<_> = (0..study.contenders.len()).map(best_at).filter(|won| !won.1.is_empty()).collect();
    winners.sort_by_key(|(_, sizes)| usize::MAX - sizes.len());
    let phrase = |(label, sizes): &(&str, Vec<String>)| match sizes.len() {
        2 if all == 2 => format!("{label} at both sizes"),
        count if count == all => format!("{label} at all {all} sizes"),
        count if count > MOST_NAMED => format!("{label} at {count} of the {all} sizes"),
        _ => format!("{label} at {}", listed(sizes.clone(), MOST_NAMED)),
    };
    let phrases: Vec<String> = winners.iter().map(phrase).collect();
    (all > 1 && !phrases.is_empty()).then(|| format!("The best is {}.", phrases.join("; ")))
}

fn names(study: &Study, contenders: impl Iterator<Item = usize>) -> String {
    listed(contenders.map(|contender| study.contenders[contender].label().into()), study.contenders.len())
}
