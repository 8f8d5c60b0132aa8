//! Several names in one cell, in the ways that people list them.

use mombo_notation::names::split_list;

/// What may stand between names that no comma parts, the likeliest first. A name may hold any of these too, so each is
/// tried only on a text that is no name. A spreadsheet with a decimal comma makes the number 101.102 of `101,102`.
const SEPARATORS: [&[&str]; 5] =
    [&[";"], &[" and ", " AND ", " or ", " OR ", " und ", " oder ", "&", "+", "|"], &["/"], &[" "], &["."]];

/// What `find` makes of each name in `text`. The error is the first that it does not know.
pub(super) fn find_all<T>(text: &str, find: &dyn Fn(&str) -> Option<T>) -> Result<Vec<T>, String> {
    if let Some(found) = find(text) {
        return Ok(vec![found]);
    }
    let mut all = Vec::new();
    for item in split_list(text) {
        let item = item.strip_prefix("and ").or(item.strip_prefix("or ")).unwrap_or(&item);
        all.extend(find_parts(item, &SEPARATORS, find)?);
    }
    Ok(all)
}

fn find_parts<T>(text: &str, separators: &[&[&str]], find: &dyn Fn(&str) -> Option<T>) -> Result<Vec<T>, String> {
    let text = text.trim();
    if text.is_empty() {
        return Ok(Vec::new());
    }
    if let Some(found) = find(text) {
        return Ok(vec![found]);
    }
    let Some((marks, others)) = separators.split_first() else { return Err(text.to_owned()) };
    let mut parts = vec![text];
    for mark in *marks {
        parts = parts.iter().flat_map(|part| part.split(mark)).collect();
    }
    let mut all = Vec::new();
    for part in parts {
        // `Press 9` is one name that is wrong, and not two.
        let is_within_a_name = matches!(marks, ["/" | " " | "."]);
        let blamed = |unknown| if is_within_a_name { text.to_owned() } else { unknown };
        all.extend(find_parts(part, others, find).map_err(blamed)?);
    }
    Ok(all)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(text: &str) -> Result<Vec<usize>, String> {
        let names = ["A1", "B 2", "7/3", "Rye, dark", "101", "102"];
        find_all(text, &|name| names.iter().position(|known| *known == name))
    }

    #[test]
    fn a_name_may_hold_what_parts_others() {
        for text in ["A1,B 2", "A1; B 2;", "A1 and B 2", "A1, and B 2", "A1+B 2", "A1 / B 2", "A1\nB 2", "A1 & B 2"] {
            assert_eq!(found(text), Ok(vec![0, 1]), "{text}");
        }
        assert_eq!(found("7/3 & A1"), Ok(vec![2, 0]));
        assert_eq!(found("\"Rye, dark\", 101 102"), Ok(vec![3, 4, 5]));
        assert_eq!(found("101.102"), Ok(vec![4, 5]));
        assert_eq!(found("A1; B 3"), Err("B 3".into()));
    }
}
