//! A file of tables that can be read more than once, with other options each time.

use std::rc::Rc;
use std::sync::Arc;

use mombo_model::message::Result;
use mombo_model::{Error, Question};

use crate::book::Loaded;
use crate::change::Editor;
use crate::inquiry::Inquiry;
use crate::read::of_sheets;
use crate::source::Source;
use crate::{Options, Reading, Summary, Survey, public};

/// An answer that waits for its question may lead to further such questions, but only so often.
const MOST_ATTEMPTS: usize = 4;

/// The content of a text table or of a workbook. Unlike its cells, it can be sent to another thread.
#[derive(Clone)]
pub(crate) struct Tables {
    pub(crate) content: Content,
    /// What has been said of the file so far.
    pub(crate) summary: Summary,
}

#[derive(Clone)]
pub(crate) enum Content {
    Text(String),
    Workbook(Vec<u8>),
}

/// A file's cells, with the options to read them by. Those hold no changes that are still to be made.
pub(crate) struct Opened {
    pub(crate) file: String,
    pub(crate) loaded: Loaded,
    pub(crate) options: Options,
    pub(crate) summary: Summary,
}

impl Tables {
    pub(crate) fn of(file: &str, bytes: &[u8], options: &Options) -> Result<Self> {
        let mut summary = Summary::of(file);
        let content = match Source::open(bytes, options, &mut summary)? {
            Source::Workbook(bytes) => Content::Workbook(bytes),
            Source::Text(text) if !public::recognises(&text) || options.separator.is_some() => Content::Text(text),
            _ => return Err(no_table()),
        };
        Ok(Self { content, summary })
    }

    /// Reads it with the changes of `options`.
    pub(crate) fn read(self, options: &Options, survey: &mut Survey) -> Result<Reading> {
        let mut reading = match &options.changes[..] {
            [] => self.opened(options, options)?.survey(options, survey)?,
            changes => Editor::of(self.open_unchanged(options)?, changes, survey)?.reading,
        };
        if !reading.batches.orders.is_empty() {
            reading.batches.source = Some(Arc::new((self, options.clone())));
        }
        Ok(reading)
    }

    /// With the changes of `options` made.
    pub(crate) fn open(&self, options: &Options) -> Result<Opened> {
        match &options.changes[..] {
            [] => self.opened(options, options),
            changes => Ok(Editor::of(self.open_unchanged(options)?, changes, &mut Survey::default())?.opened),
        }
    }

    /// With all its sheets, even if `options` pick one.
    pub(crate) fn open_unchanged(&self, options: &Options) -> Result<Opened> {
        match self.content {
            Content::Text(_) => self.opened(options, options),
            Content::Workbook(_) => self.opened(options, &Options::default()),
        }
    }

    fn opened(&self, options: &Options, loading: &Options) -> Result<Opened> {
        let loaded = match &self.content {
            Content::Text(text) => Loaded::text(text, loading)?,
            Content::Workbook(bytes) => Loaded::workbook(bytes, loading)?,
        };
        let options = Options { changes: Vec::new(), ..options.clone() };
        Ok(Opened { file: self.summary.file.clone(), loaded, options, summary: self.summary.clone() })
    }
}

impl Opened {
    pub(crate) fn read(&self, options: &Options) -> Result<Reading> {
        self.survey(options, &mut Survey::default())
    }

    pub(crate) fn survey(&self, options: &Options, survey: &mut Survey) -> Result<Reading> {
        let mut asked: Vec<Question> = Vec::new();
        for attempt in 1.. {
            let mut inquiry = Rc::new(Inquiry::new(options, &asked));
            let reading = of_sheets(self.loaded.clone(), &self.file, options, &mut inquiry, self.summary.clone());
            let answerable = inquiry.answerable();
            let reading = inquiry.settle(reading);
            if reading.is_ok() || answerable.iter().all(|it| asked.contains(it)) || attempt == MOST_ATTEMPTS {
                survey.sheets = inquiry.sheets.take();
                return reading;
            }
            asked.extend(answerable);
        }
        unreachable!("the last attempt returns")
    }
}

pub(crate) fn no_table() -> Error {
    Error::new("this is no table of orders", "give a workbook or a CSV file")
}
