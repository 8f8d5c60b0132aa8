//! The lines of a text file that hold something.

/// A line that holds something, and its number from 1.
#[derive(Debug, Clone, Copy)]
pub(super) struct TextLine<'a> {
    pub(super) number: usize,
    pub(super) text: &'a str,
}

impl<'a> TextLine<'a> {
    pub(super) fn words(self) -> std::str::SplitWhitespace<'a> {
        self.text.split_whitespace()
    }

    pub(super) fn is_whole_numbers(self) -> bool {
        self.words().all(|word| word.bytes().all(|byte| byte.is_ascii_digit()))
    }

    pub(super) fn starts_with(self, word: &str) -> bool {
        self.words().next().is_some_and(|first| first.trim_end_matches(':').eq_ignore_ascii_case(word))
    }

    pub(super) fn is_taillard_caption(self) -> bool {
        let has = |start: &str| self.words().take(8).any(|word| word.to_ascii_lowercase().starts_with(start));
        !self.text.starts_with(|c: char| c.is_ascii_digit()) && has("of") && has("jobs") && has("machines")
    }

    pub(super) fn is_rule(self) -> bool {
        self.text.starts_with("+++")
    }

    /// `data.000:`
    pub(super) fn is_label(self) -> bool {
        self.words().count() == 1 && self.text.ends_with(':') && !self.starts_with("processing")
    }

    /// The name in `instance car1`.
    pub(super) fn instance_name(self) -> Option<&'a str> {
        self.words().nth(1).filter(|_| self.starts_with("instance") && self.words().count() == 2)
    }
}

pub(super) fn lines(text: &str) -> impl Iterator<Item = TextLine<'_>> + Clone {
    let all = text.lines().enumerate().map(|(index, text)| TextLine { number: index + 1, text: text.trim() });
    all.filter(|line| !line.text.is_empty() && !line.text.starts_with('#') && !line.text.starts_with("```"))
}
