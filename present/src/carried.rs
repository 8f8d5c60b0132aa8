//! The input's own columns, as the report and the dispatch list show them.

use mombo_model::Instance;

/// Headings with a text for each job, less the empty columns and those that every list has of its own.
///
/// A column that is mostly empty comes after the others, or with `are_full` not at all.
pub fn carried_columns(instance: &Instance, are_full: bool) -> impl Iterator<Item = &(String, Vec<String>)> {
    let is_repeated = |heading: &str| {
        let has =
            |word| heading.split(|letter: char| !letter.is_alphabetic()).any(|own| own.eq_ignore_ascii_case(word));
        has("sublots") || has("due") && instance.shop().rules().has_due_dates()
    };
    let filled = |texts: &[String]| texts.iter().filter(|text| !text.is_empty()).count();
    let columns =
        instance.labels().columns.iter().filter(|(heading, texts)| !is_repeated(heading) && filled(texts) > 0);
    let (full, sparse): (Vec<_>, Vec<_>) = columns.partition(|(_, texts)| 2 * filled(texts) >= texts.len());
    full.into_iter().chain(sparse.into_iter().filter(move |_| !are_full))
}
