//! Phrases that several messages share.

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The help for a name that is not among the valid ones.
pub(crate) fn suggestion<'a>(name: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let name: String = name.chars().take(100).flat_map(char::to_lowercase).collect();
    match valid.into_iter().min_by_key(|valid| strsim::osa_distance(&name, &valid.to_lowercase())) {
        Some(nearest) => format!("the nearest valid name is {nearest:?}"),
        None => "leave it out".into(),
    }
}

/// As in `a, b and c`.
pub(crate) fn listed(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut items: Vec<String> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}

pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
