//! The columns that the user has named.

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, option};
use mombo_notation::names::{Names, split_list};

use super::frame::Frame;
use super::jobs::Context;

#[derive(Default)]
pub(super) struct Choices {
    pub(super) ignored: Vec<u32>,
    pub(super) job: Option<u32>,
    pub(super) sublots: Option<u32>,
}

impl Choices {
    pub(super) fn new(frame: &Frame<'_>, context: Context<'_>) -> Result<Self> {
        let (finder, options) = (Finder::new(frame), context.options);
        let one = |name: &Option<String>, option_name| {
            name.as_deref().map(|name| finder.column(name, option_name)).transpose()
        };
        Ok(Self {
            ignored: match options.ignore.as_deref() {
                None => Vec::new(),
                // Letters are those of the orders.
                Some(list) if context.shares_options && !context.is_orders => {
                    split_list(list).iter().filter_map(|name| finder.headed(name)).collect()
                }
                Some(list) if context.shares_options => {
                    split_list(list).iter().flat_map(|item| finder.columns(item, "ignore")).flatten().collect()
                }
                Some(list) => finder.columns(list, "ignore")?,
            },
            job: one(&options.job_column, "job-column")?,
            sublots: one(&options.sublots_column, "sublots-column")?,
        })
    }

    /// Whether the user has given this column a part to play, or none.
    pub(super) fn settles(&self, column: u32) -> bool {
        self.ignored.contains(&column) || self.job == Some(column) || self.sublots == Some(column)
    }
}

/// Finds columns by heading, with or without its unit, or else by letter.
pub(super) struct Finder<'a> {
    frame: &'a Frame<'a>,
    titles: Names<'a>,
    labels: Names<'a>,
}

impl<'a> Finder<'a> {
    pub(super) fn new(frame: &'a Frame<'a>) -> Self {
        let titles = Names::new(frame.headings.values().map(|heading| &heading.title));
        Self { frame, titles, labels: Names::new(frame.headings.values().map(|heading| &heading.label)) }
    }

    fn headed(&self, name: &str) -> Option<u32> {
        self.frame.headings.keys().nth(self.titles.find(name).or_else(|| self.labels.find(name))?).copied()
    }

    fn find(&self, name: &str) -> Option<u32> {
        self.headed(name).or_else(|| self.frame.sheet.column_lettered(name).filter(|&column| self.is_used(column)))
    }

    fn is_used(&self, column: u32) -> bool {
        self.frame.headings.contains_key(&column) || self.frame.body.iter().any(|row| row.get(column).is_some())
    }

    fn column(&self, name: &str, option_name: &str) -> Result<u32> {
        self.find(name).ok_or_else(|| {
            Error::new(
                format!("{} names {}, but there is no such column", option(option_name), quoted(name)),
                self.titles.advice(name, "columns"),
            )
        })
    }

    /// A list of columns and runs of columns, such as `Mix,D:F`.
    pub(super) fn columns(&self, list: &str, option_name: &str) -> Result<Vec<u32>> {
        let mut columns = Vec::new();
        for item in if self.find(list).is_some() { vec![list.to_owned()] } else { split_list(list) } {
            match item.split_once(':').filter(|_| self.find(&item).is_none()) {
                Some((from, to)) => {
                    let (from, to) = (self.column(from.trim(), option_name)?, self.column(to.trim(), option_name)?);
                    let mut run: Vec<u32> = (from.min(to)..=from.max(to)).collect();
                    run.retain(|&column| self.is_used(column));
                    run.sort_by_key(|column| column.abs_diff(from));
                    columns.extend(run);
                }
                None => columns.push(self.column(&item, option_name)?),
            }
        }
        Ok(columns)
    }
}
