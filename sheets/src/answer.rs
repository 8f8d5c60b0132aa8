//! What the user says that a sheet, a column or a word is.

use std::fmt;
use std::str::FromStr;

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, printable};
use mombo_notation::names::{Names, key};

use crate::sheet::Sheet;
use crate::{Meaning, Part, Role};

/// The most answers that a sheet Columns or an option may hold.
const MOST_ANSWERS: usize = 2000;

/// One answer. As text it is `Panels=sublots` or `Shifts!Enabled=ignore` for a column, `Vuorot!=shifts` for a sheet,
/// and `Orders!Status:Valmis=done` for a word. A name that holds one of those marks goes in double quotes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Answer {
    /// The sheet's name or its part. Without one, it holds for every sheet that has such a column.
    pub sheet: Option<String>,
    /// The column's heading or its letters, which may be written `$H`. Without one, it is about the sheet itself.
    pub column: Option<String>,
    /// A word in the column's cells.
    pub word: Option<String>,
    /// A sheet's [`Part`] or `ignore`, a column's [`Meaning`], or the word to read in the place of a word.
    pub meaning: String,
}

impl Answer {
    /// The answers in a text with one on each line.
    pub fn list(text: &str) -> Result<Vec<Self>> {
        let lines = || text.lines().filter(|line| !line.trim().is_empty());
        check_count(lines().count())?;
        lines().map(str::parse).collect()
    }

    /// What it is about: its text before the `=`.
    pub fn subject(&self) -> String {
        let mut text = Self { meaning: String::new(), ..self.clone() }.to_string();
        text.pop();
        text
    }

    /// The part that it gives a sheet, or `None` if the sheet is to be left out.
    pub(crate) fn part(&self) -> Result<Option<Part>> {
        match Part::named(&self.meaning) {
            None if Role::named(&self.meaning) != Some(Role::Ignore) => {
                let names = Names::new(Part::ALL.map(Part::name).into_iter().chain(["ignore"]));
                let cause = format!("{} is not a part of a plant", quoted(&self.meaning));
                Err(Error::new(cause, names.advice(&self.meaning, "parts")))
            }
            part => Ok(part),
        }
    }

    fn checked(self) -> Result<Self> {
        match (&self.sheet, &self.column, &self.word) {
            (_, _, Some(_)) if !self.meaning.is_empty() => {}
            (_, Some(_), None) => _ = self.meaning.parse::<Meaning>()?,
            (Some(_), None, None) => _ = self.part()?,
            _ => return Err(malformed(&self.to_string())),
        }
        Ok(self)
    }

    /// The answers on a sheet Columns, or `None` if it lacks the headings Column and Role.
    pub(crate) fn on_sheet(sheet: &Sheet) -> Option<Result<Vec<Self>>> {
        let (header, [tab, column, word, role, unit]) = sheet.rows().take(20).find_map(|row| {
            let headed = |name| row.cells().find(|(_, cell)| key(&cell.shown()) == name).map(|(column, _)| column);
            let columns @ [_, Some(_), _, Some(_), _] = ["sheet", "column", "word", "role", "unit"].map(headed) else {
                return None;
            };
            Some((row.index, columns))
        })?;
        let mut answers = Vec::new();
        for row in sheet.rows().filter(|row| row.index > header) {
            let text = |column: Option<u32>| Some(row.get(column?)?.shown().into_owned());
            let Some(meaning) = text(role) else { continue };
            let meaning = text(unit).map_or(meaning.clone(), |unit| format!("{meaning} ({unit})"));
            let answer = Self { sheet: text(tab), column: text(column), word: text(word), meaning };
            match check_count(answers.len() + 1).and_then(|()| answer.checked()) {
                Ok(answer) => answers.push(answer),
                Err(error) => return Some(Err(sheet.locate(error.at(sheet.place(row.index, role?))))),
            }
        }
        Some(Ok(answers))
    }
}

fn check_count(answers: usize) -> Result<()> {
    if answers > MOST_ANSWERS {
        return Err(Error::new(format!("this is past the limit of {MOST_ANSWERS} answers"), "give each answer once"));
    }
    Ok(())
}

fn malformed(text: &str) -> Error {
    let help = "write HEADING=ROLE as in Panels=sublots, SHEET!HEADING=ROLE, or SHEET!=PART as in Tabelle2!=shifts";
    Error::new(format!("{} is not an answer", quoted(text)), help)
}

/// The text before and after the first `mark` that is outside quotes. A colon must be outside brackets too, since
/// `Cut (mm:ss)` is a heading.
fn split(text: &str, mark: char) -> Option<(&str, &str)> {
    let (mut is_quoted, mut in_brackets) = (false, false);
    for (at, c) in text.char_indices() {
        match c {
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '(' | '[' => in_brackets = true,
            ')' | ']' => in_brackets = false,
            _ if c == mark && !(in_brackets && mark == ':') => return Some((&text[..at], &text[at + 1..])),
            _ => {}
        }
    }
    None
}

fn unquoted(name: &str) -> Option<String> {
    let name = name.trim();
    let inside = name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    Some(inside.map_or_else(|| name.to_owned(), |inside| inside.replace("\"\"", "\""))).filter(|name| !name.is_empty())
}

impl FromStr for Answer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (target, meaning) = split(text, '=').ok_or_else(|| malformed(text))?;
        let (sheet, target) = split(target, '!').unwrap_or(("", target));
        let (column, word) = split(target, ':').filter(|(_, word)| !word.trim().is_empty()).unwrap_or((target, ""));
        let [sheet, column, word] = [sheet, column, word].map(unquoted);
        Self { sheet, column, word, meaning: meaning.trim().to_owned() }.checked()
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Names match whatever their spacing, so a line break can be a space.
        let one_line = |text: &str| printable(&text.split_whitespace().collect::<Vec<_>>().join(" "));
        let name = |name: &str| {
            let is_open = name.rfind(['(', '[']) > name.rfind([')', ']']);
            if is_open || name.contains(['!', ':', '=', '"']) {
                format!("\"{}\"", one_line(name).replace('"', "\"\""))
            } else {
                one_line(name)
            }
        };
        self.sheet.iter().try_for_each(|sheet| write!(f, "{}!", name(sheet)))?;
        self.column.iter().try_for_each(|column| f.write_str(&name(column)))?;
        self.word.iter().try_for_each(|word| write!(f, ":{}", name(word)))?;
        write!(f, "={}", one_line(&self.meaning))
    }
}
