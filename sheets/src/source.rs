//! Tells from a file's first bytes which reader it is for.

use std::io::{Cursor, Read};

use encoding_rs::UTF_8;
use mombo_formats::{read_rest, unreadable};
use mombo_model::message::Result;
use mombo_model::{Error, command_line_only, option};

use crate::sheet::workbook;
use crate::{Options, Summary, text};

pub(crate) enum Source<'a> {
    Json(Box<dyn Read + 'a>),
    Text(String),
    Workbook(Vec<u8>),
}

impl<'a> Source<'a> {
    /// Reads from start to end only, so that a pipe will do.
    pub(crate) fn open(mut file: impl Read + 'a, options: &Options, summary: &mut Summary) -> Result<Self> {
        let mut bytes = Vec::new();
        file.by_ref().take(4096).read_to_end(&mut bytes).map_err(unreadable)?;
        let start = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes);
        if !start.contains(&0) && options.encoding.is_none() && is_json(&String::from_utf8_lossy(start)) {
            return Ok(Self::Json(Box::new(Cursor::new(start.to_vec()).chain(file))));
        }
        read_rest(file, &mut bytes)?;
        if workbook::is_workbook(&bytes) {
            return Ok(Self::Workbook(bytes));
        }
        if is_owner_file(&bytes) {
            let cause = "this is the lock file that a spreadsheet program keeps beside an open workbook";
            return Err(Error::new(cause, "give the workbook itself, whose name has no ~$ in front"));
        }
        let text = text::decode(&bytes, options.encoding.as_deref())?;
        if text.content.trim().is_empty() {
            let template = command_line_only("; `mombo template FILE.xlsx` starts a new one");
            return Err(Error::new("the file is empty", format!("save or copy it again{template}")));
        }
        if text.guessed {
            summary.notes.push(format!(
                "read as {} text; if names look wrong, give {}",
                text.encoding.name(),
                option("encoding")
            ));
        } else if text.encoding != UTF_8 {
            summary.layout.push(text.encoding.name().into());
        }
        let markup = ["<?xml", "<!doctype", "<html", "<table", "mime-vers"];
        let opening = text.content.trim_start().chars().take(9).collect::<String>().to_lowercase();
        if markup.iter().any(|tag| opening.starts_with(tag)) {
            let help = "open it in a spreadsheet program and save it as XLSX or CSV";
            return Err(Error::new("this is a web page or XML, not a table", help));
        }
        if text.content.contains("[|") && text.content.contains("|];") || text.content.contains("= array2d(") {
            let help = "keep the numbers alone: a line with those of jobs and machines, and then a row for each job";
            return Err(Error::new("this is a MiniZinc data file, which is not read", help));
        }
        Ok(Self::of_text(text.content))
    }

    /// JSON that was copied with a code fence or a line of comment is still JSON. Its lines keep their numbers.
    fn of_text(text: String) -> Self {
        let content =
            || text.lines().map(|line| if line.starts_with("```") || line.starts_with("//") { "" } else { line });
        if is_json(&content().take(20).collect::<String>()) {
            Self::Json(Box::new(Cursor::new(content().collect::<Vec<_>>().join("\n"))))
        } else {
            Self::Text(text)
        }
    }
}

/// Its owner's name and that name's length, padded to a fixed size.
fn is_owner_file(bytes: &[u8]) -> bool {
    matches!(bytes.len(), 162 | 165)
        && (1..54).contains(&bytes[0])
        && bytes[54..56].contains(&bytes[0])
        && bytes[55..57].contains(&0)
}

/// A title such as `[Week 12]` is not JSON.
fn is_json(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    matches!((marks.next(), marks.next()), (Some('{'), _) | (Some('['), Some('[' | '{' | ']')))
}
