//! What a reader must be told before it can go on.

use crate::message::some_of;
use crate::{Error, Wording, option_as};

/// The questions that an error's own words spell out. Its remedy and its data have them all.
const SPELLED_OUT: usize = 20;

/// Something in a file that could change the result and is not understood. A text that does not apply is empty.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Question {
    /// The option that answers it, such as `column` or `decimal`.
    pub option: &'static str,
    /// The file.
    pub file: String,
    /// The sheet, as an answer names it.
    pub sheet: String,
    /// The column's letters.
    pub column: String,
    /// The column's heading.
    pub heading: String,
    /// The word in a cell that it is about.
    pub word: String,
    /// Such as `sheet "Shifts", cell D1`.
    pub place: String,
    /// What is not understood.
    pub cause: String,
    /// Whole texts for the option, such as `Shifts!Enabled=ignore`. The first is the likely one.
    pub answers: Vec<String>,
    /// What each of the answers says, such as `ignore`.
    pub choices: Vec<String>,
}

impl Question {
    /// The option's text that is most likely right.
    pub fn likely(&self) -> &str {
        self.answers.first().map_or("", String::as_str)
    }

    /// Its place, its cause and its choices, in one line.
    pub fn message(&self, wording: Wording) -> String {
        wording.apply(&self.line())
    }

    fn line(&self) -> String {
        format!("{}: {} (likely {})", self.place, self.cause, self.choices.join("; or else "))
    }

    /// The likely answer as an option, which a shell takes as it stands.
    fn advice(&self) -> String {
        let is_plain = self.likely().chars().all(|c| c.is_ascii_alphanumeric() || "-_:/.".contains(c));
        if is_plain {
            option_as(self.option, self.likely())
        } else {
            option_as(self.option, format!("'{}'", self.likely().replace('\'', r"'\''")))
        }
    }
}

impl Error {
    /// All the questions about a file, as one error. Its remedy has the likely answers, and no others.
    pub fn asking(questions: Vec<Question>) -> Self {
        let advice = questions.iter().map(Question::advice).collect::<Vec<_>>().join(" ");
        let error = match &questions[..] {
            [only] => {
                let others = match &only.choices[..] {
                    [likely, others @ ..] if !others.is_empty() => {
                        format!("; if not, write {} in the place of {likely}", others.join(" or "))
                    }
                    _ => String::new(),
                };
                let error = Self::new(&only.cause, format!("if this is right, give {advice}{others}")).at(&only.place);
                if only.file.is_empty() { error } else { error.in_file(&only.file) }
            }
            _ => {
                let lines = some_of(questions.iter().map(Question::line), SPELLED_OUT);
                let cause = format!("{} questions need an answer: {lines}", questions.len());
                Self::new(cause, format!("correct any of these likely answers, and give them all: {advice}"))
            }
        };
        error.with_questions(questions)
    }
}
