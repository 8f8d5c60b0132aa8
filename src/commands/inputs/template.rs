//! `mombo template`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::SystemTime;

use clap::Args;
use mombo_formats::disk::{check_writable, write_atomically};
use mombo_model::{Error, printable};
use mombo_sheets::{write_template_csv, write_template_xlsx};

use crate::failure::{Failure, print};

/// Write a workbook to fill in with your own orders and line
#[derive(Args)]
#[command(after_help = "Example:\n  mombo template plan.xlsx")]
pub(crate) struct Template {
    /// The new file: FILE.xlsx for a whole plant, or FILE.csv for a table of jobs alone
    file: PathBuf,
}

impl Template {
    pub(crate) fn run(self) -> Result<(), Failure> {
        let refuse = |cause, help| Err(Error::new(cause, help).in_file(self.file.display()).into());
        let write: fn(&mut dyn Write) -> io::Result<()> =
            match self.file.extension().map(|ending| ending.to_ascii_lowercase()) {
                Some(ending) if ending == "xlsx" => |out| write_template_xlsx(SystemTime::now(), out),
                Some(ending) if ending == "csv" => write_template_csv,
                _ => return refuse("a template is written as XLSX or CSV", "end the name in .xlsx or .csv"),
            };
        // It may be the same sheet, filled in.
        if self.file.exists() {
            return refuse("the file exists already", "choose another name, or delete the file first");
        }
        check_writable(&self.file)?;
        write_atomically(&self.file, |out| write(out))?;
        let file = printable(&self.file.to_string_lossy());
        print(format_args!("Wrote {file}. Fill it in, and then open it in `mombo app`, or run: mombo check {file}\n"))
    }
}
