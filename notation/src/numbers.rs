//! Numbers as people read them.

use mombo_model::message::grouped;

/// `value` with `digits` significant digits, though never fewer than its whole part, and no trailing zeros.
pub fn number(value: f64, digits: i32) -> String {
    let text = Precision::of(value, digits).show(value);
    if text.contains('.') && !text.contains('e') {
        text.trim_end_matches('0').trim_end_matches('.').into()
    } else {
        text
    }
}

/// A chance that is never rounded to a certainty.
pub fn chance(share: f64) -> String {
    match share {
        ..0.001 => "<0.1%".into(),
        0.001..0.01 | 0.99..=0.999 => format!("{:.1}%", share * 100.0),
        0.01..0.99 => format!("{:.0}%", share * 100.0),
        _ => ">99.9%".into(),
    }
}

/// One way of writing all the numbers of a column, so that their points line up.
#[derive(Debug, Clone, Copy)]
pub enum Precision {
    /// With so many digits behind the point.
    Decimals(usize),
    /// With a power of ten, and so many digits.
    Scientific(usize),
}

impl Precision {
    /// What shows `digits` significant digits of `value`.
    pub fn of(value: f64, digits: i32) -> Self {
        if value == 0.0 {
            return Self::Decimals(0);
        }
        match value.abs().log10().floor() as i32 + 1 {
            whole @ -5..=12 => Self::Decimals((digits - whole).max(0) as usize),
            _ => Self::Scientific(digits as usize - 1),
        }
    }

    /// `value` to this precision.
    pub fn show(self, value: f64) -> String {
        match self {
            Self::Scientific(decimals) => format!("{value:.decimals$e}"),
            Self::Decimals(decimals) => {
                let text = format!("{:.decimals$}", value.abs());
                let (whole, fraction) = text.split_at(text.find('.').unwrap_or(text.len()));
                let negative = value < 0.0 && text.contains(|digit| ('1'..='9').contains(&digit));
                format!("{}{}{fraction}", if negative { "-" } else { "" }, grouped(whole))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_whole_part_and_lose_their_noise() {
        let shown = [0.0, 100.0, 30.666_667, 1_234_567.8, -0.004_56, 2.5e-9, 1e200].map(|value| number(value, 3));
        assert_eq!(shown, ["0", "100", "30.7", "1,234,568", "-0.00456", "2.50e-9", "1.00e200"]);
    }

    #[test]
    fn a_chance_is_never_rounded_to_a_certainty() {
        assert_eq!([0.0, 0.004, 0.5, 0.996, 0.9996].map(chance), ["<0.1%", "0.4%", "50%", "99.6%", ">99.9%"]);
    }
}
