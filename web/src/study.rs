//! A study's page. The study fills in its sentences, tables and figures, and this lays them out.

use std::io::{self, Write};

use askama::Template;

use crate::assets::STYLE;
use crate::chart::Drawing;

/// A cell of a [`Table`].
#[derive(Clone, Default)]
pub struct Cell {
    /// What it says.
    pub text: String,
    /// Whether it stands out, as the best of its row or column.
    pub bold: bool,
    /// A superscript, such as the sign of a significant difference.
    pub mark: &'static str,
    /// What follows in small print, such as a margin of error.
    pub spread: String,
}

impl<T: ToString> From<T> for Cell {
    fn from(text: T) -> Self {
        Self { text: text.to_string(), ..Self::default() }
    }
}

/// A table of text. The first column names the rows, and the others hold figures.
pub struct Table {
    /// The stem of its file, and its label in LaTeX.
    pub name: String,
    /// What it shows, and how to read it.
    pub caption: String,
    /// Each column's heading.
    pub header: Vec<String>,
    /// Each has a cell for every column.
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    /// About how many letters wide it is, by which it shrinks to fit a printed page. A heading can wrap.
    fn letters(&self) -> usize {
        const PADDING: usize = 3;
        let letters = |cell: &Cell| cell.text.chars().count() + cell.spread.chars().count() * 3 / 2;
        let column = |(column, heading): (usize, &String)| {
            let longest_word = heading.split(' ').map(|word| word.chars().count()).max().unwrap_or(0);
            PADDING + self.rows.iter().map(|row| letters(&row[column])).fold(longest_word, usize::max)
        };
        self.header.iter().enumerate().map(column).sum()
    }
}

/// A [chart](crate::chart) that has been drawn.
pub struct Figure {
    /// The stem of its file.
    pub name: String,
    /// It goes into the page as SVG.
    pub drawing: Drawing,
}

/// A part of the page that can be folded away.
pub struct Section {
    /// What it is about.
    pub title: String,
    /// Whether it is unfolded at first.
    pub open: bool,
    /// Its tables.
    pub tables: Vec<Table>,
    /// Its figures, which follow them.
    pub figures: Vec<Figure>,
}

/// All that the page shows, from the top.
#[derive(Template)]
#[template(path = "study.html")]
pub struct StudyPage {
    /// The study's title.
    pub title: String,
    /// Who won, where and how surely.
    pub findings: Vec<String>,
    /// What a reader should beware of.
    pub warnings: Vec<String>,
    /// The tables that the findings rest on.
    pub standings: Vec<Table>,
    /// The figures over all sizes.
    pub overviews: Vec<Figure>,
    /// How the study was made.
    pub method: Vec<String>,
    /// The tables of each indicator.
    pub indicators: Vec<Section>,
    /// The figures of each size.
    pub sizes: Vec<Section>,
    /// What the runs took, and where they were made.
    pub runs: Vec<Table>,
}

impl StudyPage {
    /// Writes the page as HTML.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_into(out)
    }

    fn folded(&self) -> impl Iterator<Item = (&str, &[Section])> {
        [("Indicators and tests", &self.indicators[..]), ("Each size", &self.sizes[..])].into_iter()
    }
}
