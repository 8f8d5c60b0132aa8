//! What a report of one criterion says of each instance: its values, beside its reference.

use mombo_model::message::{counted, some_of};
use mombo_web::study::{Cell, Table};

use super::tables::name;
use super::words::{ABSENT, Decimals, subject};
use crate::analysis::{Analysis, Basis, Comparison, Scores};
use crate::indicators::Indicator;
use crate::statistics::mean;

/// Instances are counted rather than named when there are more than this.
const MOST_NAMED: usize = 5;

/// A row for each instance, with its reference and each contender's best value.
pub(super) fn table(analysis: &Analysis, comparison: &Comparison) -> Table {
    let (study, basis) = (analysis.study, comparison.basis);
    let row = |scores: &Scores| {
        let reference = scores.references[basis as usize].as_ref()?;
        let decimals = Decimals::for_values(reference.bounds()[1][0]);
        let cell = |contender: usize| {
            let values = scores.values(contender, basis, Indicator::Value);
            let least = values.iter().copied().reduce(f64::min)?;
            let mean = mean(&values).filter(|_| values.len() > 1);
            Some(Cell {
                text: decimals.short(least),
                bold: least == reference.best_found(),
                mark: if reference.is_beaten_by(least) { "*" } else { "" },
                spread: mean.map_or(String::new(), |mean| format!("({})", decimals.short(mean))),
            })
        };
        let cells = (0..study.contenders.len()).map(|contender| cell(contender).unwrap_or(ABSENT.into()));
        Some([(&scores.case.name).into(), decimals.short(reference.value()).into()].into_iter().chain(cells).collect())
    };
    let mut caption = format!("{}: each algorithm's best run, the best of a row in bold", subject(study, comparison));
    caption += if study.replications > 1 { ", and in brackets the mean of its runs." } else { "." };
    if let Some(known) = &study.best_known {
        caption += &format!(" A star marks a value below that of {}.", known.file);
    }
    let labels = study.contenders.iter().map(|contender| contender.label());
    Table {
        name: name(comparison, "instances"),
        caption,
        header: ["Instance", "Reference"].into_iter().chain(labels).map(String::from).collect(),
        rows: analysis.scores.iter().filter_map(row).collect(),
    }
}

/// The best-known values that a run has beaten.
pub(super) fn records(analysis: &Analysis) -> Option<String> {
    let study = analysis.study;
    let record = |scores: &Scores| {
        let reference = scores.references[Basis::Searched as usize].as_ref()?;
        let found = Some(reference.best_found()).filter(|&found| reference.is_beaten_by(found))?;
        let reached = |&contender: &usize| scores.values(contender, Basis::Searched, Indicator::Value).contains(&found);
        let finder = study.contenders[(0..study.contenders.len()).find(reached)?].label();
        let [found, known] = [found, reference.value()].map(|value| Decimals::for_values(found / 100.0).short(value));
        Some(format!("{} ({found} for {known}, by {finder})", scores.case.name))
    };
    let file = &study.best_known.as_ref()?.file;
    let records: Vec<String> = analysis.scores.iter().filter_map(record).collect();
    (!records.is_empty()).then(|| {
        format!(
            "The best-known value was beaten on {}: {}. That is a new record if {file} is for the same shop and goal, \
             and fronts.csv has the plan.",
            counted(records.len(), "instance"),
            some_of(&records, MOST_NAMED),
        )
    })
}

/// The instances whose reference is 0, so that a deviation from it has no percentage.
pub(super) fn at_zero<'a>(analysis: &'a Analysis, basis: Basis) -> Vec<&'a Scores<'a>> {
    let is_zero = |scores: &&Scores| scores.references[basis as usize].as_ref().is_some_and(|it| it.value() == 0.0);
    analysis.scores.iter().filter(is_zero).collect()
}

/// How the contenders did on those instances, since the percentages cannot say.
pub(super) fn zeros(analysis: &Analysis, basis: Basis) -> Option<String> {
    let (study, instances) = (analysis.study, at_zero(analysis, basis));
    if study.goal.second().is_some() || instances.is_empty() {
        return None;
    }
    let hits = |contender: usize| {
        let values: Vec<f64> =
            instances.iter().flat_map(|each| each.values(contender, basis, Indicator::Value)).collect();
        let hits = values.iter().filter(|&&value| value == 0.0).count();
        format!("{} in {hits} of {}", study.contenders[contender].label(), counted(values.len(), "run"))
    };
    Some(format!(
        "On {basis}, the percentages leave out {} whose reference is 0: {}. There, 0 was reached by {}.",
        counted(instances.len(), "instance"),
        some_of(instances.iter().map(|each| &each.case.name), MOST_NAMED),
        (0..study.contenders.len()).map(hits).collect::<Vec<_>>().join("; "),
    ))
}

/// The warning that the file of best-known values lacks some instances.
pub(super) fn unlisted(analysis: &Analysis) -> Option<String> {
    let known = analysis.study.best_known.as_ref()?;
    let names = analysis.study.cases.iter().map(|case| &case.name);
    let unlisted: Vec<_> = names.filter(|&name| !known.values.contains_key(name)).collect();
    (!unlisted.is_empty()).then(|| {
        format!(
            "{} gave no value for {}, whose reference is therefore the best found: {}.",
            known.file,
            counted(unlisted.len(), "instance"),
            some_of(&unlisted, MOST_NAMED),
        )
    })
}
