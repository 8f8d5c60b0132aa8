//! The words of a heading, and lists to look them up in.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Words with spaces between them, in lower case and without accents.
#[derive(Clone, Copy)]
pub struct Vocabulary(pub &'static str);

impl Vocabulary {
    /// Whether it holds the word.
    pub fn has(self, word: &str) -> bool {
        self.0.split(' ').any(|known| known == word)
    }
}

/// Headings with commas between them, the likeliest first, in lower case and without accents.
#[derive(Clone, Copy)]
pub struct Phrases(pub &'static str);

impl Phrases {
    /// The place of `label` among them. It may also end in a word such as `no` or `name`, and then ranks lower.
    /// A remark in brackets, as in `Buffer (racks)`, is not part of it.
    pub fn rank(self, label: &str) -> Option<usize> {
        let words = words(label.split_once(['(', '[']).map_or(label, |(before, _)| before));
        let place = |words: &[String]| {
            let phrase = words.join(" ");
            self.0.split(", ").position(|known| known == phrase)
        };
        let ending = || words.split_last().filter(|(last, _)| Vocabulary("no nr number id code name #").has(last));
        place(&words).map(|place| 2 * place).or_else(|| {
            let (last, stem) = ending()?;
            Some(self.0.len() + 2 * place(stem)? + usize::from(last == "name"))
        })
    }
}

/// Words for one piece.
pub const PIECE: Vocabulary =
    Vocabulary("pc pcs pce piece pieces unit units part parts item items ea stk stuck teil teile");
/// Words for a length of time.
pub const TIME: Vocabulary = Vocabulary(
    "time times duration durations p pt dauer zeit zeiten bearbeitungszeit duree temps duracion \
     tiempo durata tempo 时间 时长 加工时间 時間 время",
);

/// The words and numbers in a heading: `p_machine1` and `DueDate` have three and two.
pub fn words(text: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut before = ' ';
    for c in text.nfkd().filter(|&c| !is_combining_mark(c) || !matches!(c, '\u{300}'..='\u{36f}')).take(200) {
        if c.is_alphanumeric() || is_combining_mark(c) || matches!(c, '#' | '∑') {
            let continues = before.is_alphanumeric()
                && c != '#'
                && before.is_numeric() == c.is_numeric()
                && !(before.is_lowercase() && c.is_uppercase());
            match words.last_mut() {
                Some(word) if continues => word.extend(c.to_lowercase()),
                _ => words.push(c.to_lowercase().collect()),
            }
        }
        before = if is_combining_mark(c) { before } else { c };
    }
    words.into_iter().map(|word| if word.is_ascii() { word } else { word.nfc().collect() }).collect()
}

/// Whether a word is all digits.
pub fn is_number(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}
