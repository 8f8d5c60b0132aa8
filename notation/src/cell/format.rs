//! What a spreadsheet shows around a number's digits.

use super::measure::Measure;

/// The text before and after a number, and the zeros that pad it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct NumberFormat {
    prefix: String,
    /// `0000` or `000-000`, for a whole number; empty if nothing is padded.
    mask: String,
    suffix: String,
    /// What the text says that the number is counted in.
    pub measure: Option<Measure>,
}

impl NumberFormat {
    /// `None` if it shows the digits alone.
    pub fn new(prefix: &str, mask: &str, suffix: &str) -> Option<Self> {
        let is_telling = |text: &str| text.contains(|c: char| !c.is_whitespace() && !"+-()".contains(c));
        let [prefix, suffix] = [prefix, suffix].map(|text| if is_telling(text) { text } else { "" });
        let mask = if mask.starts_with('0') && mask.len() > 1 && !mask.contains(['.', ',']) { mask } else { "" };
        let measure = Measure::named(suffix).or(Measure::stated(prefix).filter(|&measure| measure == Measure::Other));
        let format =
            Self { prefix: prefix.trim_start().into(), mask: mask.into(), suffix: suffix.trim_end().into(), measure };
        (format != Self::default()).then_some(format)
    }

    /// The format that makes a number look like `shown`.
    pub fn of_example(shown: &str) -> Option<Self> {
        let (start, end) = (shown.find(|c: char| c.is_ascii_digit())?, shown.rfind(|c: char| c.is_ascii_digit())? + 1);
        let digits = &shown[start..end];
        let mask =
            if digits.starts_with('0') { digits.replace(|c: char| c.is_ascii_digit(), "0") } else { String::new() };
        Self::new(&shown[..start], &mask, &shown[end..])
    }

    /// Whether it shows 0.5 as `50%`.
    pub fn is_percent(&self) -> bool {
        self.suffix.contains('%')
    }

    /// Whether a word that is no known unit follows the digits.
    pub fn has_unknown_unit(&self) -> bool {
        self.measure.is_none() && self.suffix.contains(char::is_alphabetic)
    }

    /// The code by which a spreadsheet shows a number so.
    pub fn code(&self) -> String {
        // A percent sign counts only where it is not escaped.
        let literal = |text: &str, kept: char| -> String {
            text.chars().flat_map(|c| (c != kept).then_some('\\').into_iter().chain([c])).collect()
        };
        let digits = match self.mask.as_str() {
            "" if self.is_percent() => "0.0".into(),
            "" => "General".into(),
            mask => literal(mask, '0'),
        };
        literal(&self.prefix, '%') + &digits + &literal(&self.suffix, '%')
    }

    pub(super) fn show(&self, number: f64) -> String {
        let mut digits = if self.is_percent() { (number * 1e11).round() / 1e9 } else { number }.to_string();
        if digits.bytes().all(|byte| byte.is_ascii_digit()) {
            let filled = self.mask.chars().rev().map(|c| if c == '0' { digits.pop().unwrap_or('0') } else { c });
            let padded: Vec<char> = filled.collect();
            digits.extend(padded.into_iter().rev());
        }
        format!("{}{digits}{}", self.prefix, self.suffix)
    }
}
