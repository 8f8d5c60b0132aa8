//! What each sheet and column was taken for, whether or not the file could be read.

use crate::{Part, Role};

/// Why a sheet has its part, or a column its role.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ground {
    /// Its name or its heading says so.
    Heading,
    /// Its cells or its place show it, or nothing speaks for any role.
    Cells,
    /// An option says so.
    Answer,
    /// The sheet Columns says so.
    ColumnsSheet,
    /// A remembered answer says so.
    Remembered,
    /// It is the likely answer to an open question.
    Asked,
}

impl Ground {
    /// Whether it is the user's own word.
    pub fn is_answer(self) -> bool {
        matches!(self, Self::Answer | Self::ColumnsSheet | Self::Remembered)
    }
}

/// A file's sheets with cells, in its own order. A file that is no table has none.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Survey {
    /// Those that are left out too.
    pub sheets: Vec<SheetSurvey>,
}

/// One sheet.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SheetSurvey {
    /// As an [`Answer`](crate::Answer) names it. A text file alone has no name.
    pub name: String,
    /// Whether the workbook hides it.
    pub is_hidden: bool,
    /// `None` if it is left out.
    pub part: Option<Part>,
    /// Why.
    pub ground: Ground,
    /// Each column with a heading or a cell. A hidden sheet that is left out has none.
    pub columns: Vec<ColumnSurvey>,
}

/// One column.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ColumnSurvey {
    /// Its letters in the sheet.
    pub letters: String,
    /// Its heading, or nothing.
    pub heading: String,
    /// As an [`Answer`](crate::Answer) names it: by its heading if that tells it apart, and else by its letters.
    pub name: String,
    /// Whether the workbook hides it.
    pub is_hidden: bool,
    /// What its first few cells show, unless they are hidden.
    pub cells: Vec<String>,
    /// `None` if it has no part in the plan.
    pub role: Option<Role>,
    /// The machine that it is about.
    pub machine: Option<String>,
    /// Its unit, as its heading or an answer gives it.
    pub unit: Option<String>,
    /// Why it has that role.
    pub ground: Ground,
}
