//! Refuses a JSON instance that lists more times than the process can hold. JSON is streamed, so no size limits it.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use mombo::host::allotted_memory;
use mombo_model::Error;

/// The bytes of a number: in memory, and at least in the file, with its comma.
const HELD_BYTES: u64 = size_of::<f64>() as u64;
const LEAST_WRITTEN_BYTES: u64 = 2;

/// A file that cannot be read passes, since the reader says better what is wrong with it.
pub(super) fn check_memory(path: &Path) -> Result<(), Error> {
    let is_json = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
    let limit = allotted_memory().unwrap_or(u64::MAX);
    // A tenth is left for the program itself.
    let fits = |numbers: u64| numbers.saturating_mul(HELD_BYTES) <= limit - limit / 10;
    if !is_json || fits(path.metadata().map_or(0, |file| file.len()) / LEAST_WRITTEN_BYTES) {
        return Ok(());
    }
    let numbers = commas(path).unwrap_or(0);
    if fits(numbers) {
        return Ok(());
    }
    let (needed, allowed) = ((numbers * HELD_BYTES) >> 20, limit >> 20);
    Err(Error::new(
        format!("its times alone take {needed} MiB of memory, and the process may take {allowed}"),
        "give the process more memory, list fewer scenarios, or write only their recipe (generate --recipe-only)",
    ))
}

fn commas(path: &Path) -> io::Result<u64> {
    let (mut reader, mut count) = (BufReader::new(File::open(path)?), 0);
    loop {
        let bytes = reader.fill_buf()?;
        if bytes.is_empty() {
            return Ok(count);
        }
        count += bytes.iter().filter(|&&byte| byte == b',').count() as u64;
        let read = bytes.len();
        reader.consume(read);
    }
}
