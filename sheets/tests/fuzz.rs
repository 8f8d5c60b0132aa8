//! The examples, changed at random, are read or refused and never cause a panic.
//!
//! For a long run, set `MOMBO_FUZZ_SECONDS`. `MOMBO_FUZZ_FILES` names a directory of further files to change, such as
//! the examples saved as ODS and XLS, and `MOMBO_FUZZ_SEED` the first case.

use std::io::{Cursor, Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Instant;
use std::{env, fs, panic};

use mombo_formats::{read_json, write_json};
use mombo_model::Wording;
use mombo_sheets::{Options, read};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const QUICK_CASES: u64 = 100;
/// Values at the edges of what cells, dates and attributes can hold.
const EDGES: &str = "|0|-1|1|2|0.5|1e308|1e-320|-0|NaN|inf|65536|4294967296|18446744073709551616|99999|2958466|é|１２|\
    \u{202e}|\0|24:00|25:61|1:2:3:4|12 AM|0000-00-00|9999-12-31 23:59|1900-02-29|31/02/27|1.1.1|Sun-Sun|1..|3..2..1|\
    1..1..1|5 ± 1e300|±|100%|1e300 h|1 h 1 h|normal(|lognormal(0,0)|exponential(1e308)|unlimited|running|done|now|\
    XFD1048576|A0|null|[]|{}|\"|;|,|\n|PT1E9H|P9999999999D";

/// A file, with a zip's parts unpacked so that a change gets past their checksums.
struct Example {
    name: String,
    is_zip: bool,
    parts: Vec<(String, Vec<u8>)>,
}

impl Example {
    fn new(name: String, bytes: Vec<u8>) -> Self {
        let Ok(mut zip) = zip::ZipArchive::new(Cursor::new(&bytes)) else {
            return Self { name, is_zip: false, parts: vec![(String::new(), bytes)] };
        };
        let names: Vec<String> = zip.file_names().map(|name| name.unwrap().into_owned()).collect();
        let unpack = |name: String| {
            let mut content = Vec::new();
            zip.by_name(&name).unwrap().read_to_end(&mut content).unwrap();
            (name, content)
        };
        let is_read = |name: &String| !["theme", "docProps", "Thumb", "settings"].iter().any(|p| name.contains(p));
        Self { name, is_zip: true, parts: names.into_iter().filter(is_read).map(unpack).collect() }
    }

    fn changed(&self, random: &mut Pcg64) -> Vec<u8> {
        let mut parts = self.parts.clone();
        for _ in 0..random.random_range(1..=3) {
            // The square root gives short sheets, such as the shifts, their turn.
            let weights: Vec<_> = parts.iter().map(|(_, content)| content.len().isqrt() + 1).enumerate().collect();
            let (part, _) = weights.choose_weighted(random, |&(_, weight)| weight).unwrap();
            change(&mut parts[*part].1, random);
        }
        if !self.is_zip {
            return parts.remove(0).1;
        }
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        for (name, content) in parts {
            zip.start_file(name, stored).unwrap();
            zip.write_all(&content).unwrap();
        }
        zip.finish().unwrap().into_inner()
    }
}

/// Some run of text between two delimiters; in XML, mostly an element's text.
fn field(bytes: &[u8], random: &mut Pcg64) -> Range<usize> {
    let mut at = random.random_range(0..bytes.len());
    if random.random_bool(0.7) {
        at += bytes[at..].windows(2).position(|pair| pair[0] == b'>' && pair[1] != b'<').map_or(0, |found| found + 1);
    }
    let is_delimiter = |byte: &u8| b"<>\",;[]{}\n".contains(byte);
    let start = bytes[..at].iter().rposition(is_delimiter).map_or(0, |found| found + 1);
    start..bytes[at..].iter().position(is_delimiter).map_or(bytes.len(), |found| at + found)
}

fn change(bytes: &mut Vec<u8>, random: &mut Pcg64) {
    if bytes.is_empty() {
        return;
    }
    let (at, is_binary) = (random.random_range(0..bytes.len()), bytes.starts_with(b"\xd0\xcf"));
    let span = at..bytes.len().min(at + random.random_range(1..80));
    let edge = EDGES.split('|').collect::<Vec<_>>().choose(random).unwrap().as_bytes().to_vec();
    let (place, with) = match random.random_range(if is_binary { 0..2 } else { 0..10 }) {
        0 => (at..at + 1, vec![random.random()]),
        1 => (at..at + 1, vec![*[0, 0x7f, 0xff].choose(random).unwrap()]),
        2 => (span, Vec::new()),
        3 => (at..at, bytes[span].to_vec()),
        4 | 5 => (field(bytes, random), bytes[field(bytes, random)].to_vec()),
        6 => {
            let place = field(bytes, random);
            (random.random_range(place.start..=place.end)..place.end, edge)
        }
        _ => (field(bytes, random), edge),
    };
    bytes.splice(place, with);
}

fn examples() -> Vec<Example> {
    let directories = [Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples")].into_iter();
    let directories = directories.chain(env::var_os("MOMBO_FUZZ_FILES").map(PathBuf::from));
    let mut paths: Vec<_> = directories.flat_map(|at| fs::read_dir(at).unwrap()).map(|e| e.unwrap().path()).collect();
    let is_program = |extension: &std::ffi::OsStr| ["rs", "py", "ipynb"].iter().any(|own| extension == *own);
    paths.retain(|path| path.extension().is_some_and(|extension| !is_program(extension)));
    paths.sort();
    let mut examples = Vec::new();
    for path in paths {
        let (name, bytes) = (path.file_name().unwrap().to_string_lossy().into_owned(), fs::read(&path).unwrap());
        let instance = read(&name, &bytes[..], &Options::default()).unwrap().instance;
        if name.ends_with(".xlsx") {
            let mut json = Vec::new();
            write_json(&instance, &mut json).unwrap();
            examples.push(Example::new(format!("{name}.json"), json));
        }
        examples.push(Example::new(name, bytes));
    }
    examples
}

/// Whether it was read. What was read can be described, and stored so that it opens again.
fn try_reading(name: &str, bytes: &[u8]) -> bool {
    let Ok(reading) = read(name, bytes, &Options::default()) else { return false };
    assert!(!reading.summary.describe(&reading.instance, Wording::Flags).is_empty());
    let mut json = Vec::new();
    write_json(&reading.instance, &mut json).unwrap();
    assert_eq!(read_json(&json[..], name).unwrap().shop().jobs(), reading.instance.shop().jobs());
    true
}

#[test]
fn changed_examples_are_read_or_refused() {
    let number = |name| env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let (seconds, first) = (number("MOMBO_FUZZ_SECONDS"), number("MOMBO_FUZZ_SEED").unwrap_or(0));
    let (examples, start) = (examples(), Instant::now());
    let goes_on = |case: &u64| seconds.map_or(case - first < QUICK_CASES, |limit| start.elapsed().as_secs() < limit);
    let (mut accepted, mut refused, mut failures) = (0, 0, Vec::new());
    for case in (first..).take_while(goes_on) {
        let random = &mut Pcg64::seed_from_u64(case);
        let example = examples.choose(random).unwrap();
        let bytes = example.changed(random);
        match panic::catch_unwind(|| try_reading(&example.name, &bytes)) {
            Ok(true) => accepted += 1,
            Ok(false) => refused += 1,
            Err(_) => {
                let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("fuzz-{case}-{}", example.name));
                eprintln!("kept as {}", path.display());
                fs::write(&path, bytes).unwrap();
                failures.push(path);
            }
        }
    }
    eprintln!("{accepted} were read and {refused} refused");
    assert!(failures.is_empty(), "these cause a panic: {failures:#?}");
    assert!(accepted > 0 && refused > 0);
}
