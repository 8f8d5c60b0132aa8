//! A name in a rule of changeovers that stands for several families: `*`, `RAL 9*`, `red|blue`.

use mombo_notation::names::key;

/// Whether a name stands for any family.
pub(super) fn is_any(name: &str) -> bool {
    matches!(&*key(name), "*" | ".*" | "any" | "all")
}

pub(super) fn is_pattern(name: &str) -> bool {
    name.contains(['*', '|'])
}

/// Whether a name seems to be a regular expression with more in it than `.*` and `|`.
pub(super) fn is_unreadable(name: &str) -> bool {
    let has_class = name.contains('[') && !name.contains(' ');
    has_class || name.contains(['^', '$', '\\']) || name.contains(".+") || is_pattern(name) && name.contains(['(', '?'])
}

/// Whether a pattern fits a family. Both are [keys](key).
pub(super) fn fits(pattern: &str, family: &str) -> bool {
    pattern.replace(".*", "*").split('|').any(|choice| fits_choice(choice.trim(), family))
}

fn fits_choice(pattern: &str, family: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == family };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let between = family.strip_prefix(start).and_then(|rest| rest.strip_suffix(end));
    between.is_some_and(|text| middle.split('*').try_fold(text, |text, part| Some(text.split_once(part)?.1)).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_stands_for_any_text_and_a_bar_for_a_choice() {
        for pattern in ["ral 9*", "ral 9.*", "*white", "*90*6*", "red | ral 9016 white"] {
            assert!(fits(pattern, "ral 9016 white"), "{pattern}");
        }
        for pattern in ["ral 7*", "*9016", "*6*90*", "ral|white", "ral 9016 w*white"] {
            assert!(!fits(pattern, "ral 9016 white"), "{pattern}");
        }
    }
}
