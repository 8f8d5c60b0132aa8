//! Shows that reading takes time and memory in proportion to the input: `cargo bench --bench reading`.
//!
//! Each file is read by a process of its own, so that its peak memory is the reader's alone.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use mombo_formats::disk::load;
use mombo_formats::write_json;
use mombo_model::Suite;
use mombo_sheets::{Options, read_path};

const MACHINES: usize = 200;
const RUNS: usize = 3;

fn time(job: usize, machine: usize) -> f64 {
    ((job * 7919 + machine * 104_729 + job * machine) % 9973 + 1) as f64 / 10.0
}

fn create(path: &Path) -> BufWriter<File> {
    BufWriter::new(File::create(path).unwrap())
}

fn csv(path: &Path, jobs: usize) {
    let mut out = create(path);
    writeln!(out, "job{}", (1..=MACHINES).map(|machine| format!(",M{machine}")).collect::<String>()).unwrap();
    for job in 0..jobs {
        let times: String = (0..MACHINES).map(|machine| format!(",{}", time(job, machine))).collect();
        writeln!(out, "J{job}{times}").unwrap();
    }
}

fn long_csv(path: &Path, jobs: usize) {
    let mut out = create(path);
    writeln!(out, "job,machine,time").unwrap();
    for (job, machine) in (0..jobs).flat_map(|job| (0..MACHINES).map(move |machine| (job, machine))) {
        writeln!(out, "J{job},M{},{}", machine + 1, time(job, machine)).unwrap();
    }
}

/// Each of 100 jobs is measured many times on each of 10 machines, by its start and its end.
fn log(path: &Path, rows: usize) {
    let mut out = create(path);
    writeln!(out, "job,machine,start,end").unwrap();
    for row in 0..rows {
        let (job, machine, minute) = (row / 10 % 100, row % 10 + 1, row % 59 + 1);
        writeln!(out, "J{job},M{machine},2027-03-01 06:00:00,2027-03-01 06:{minute:02}:30").unwrap();
    }
}

fn xlsx(path: &Path, jobs: usize) {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write(0, 0, "job").unwrap().write_row(0, 1, (1..=MACHINES).map(|machine| format!("M{machine}"))).unwrap();
    for (row, job) in (1..).zip(0..jobs) {
        sheet.write(row, 0, format!("J{job}")).unwrap();
        sheet.write_row(row, 1, (0..MACHINES).map(|machine| time(job, machine))).unwrap();
    }
    book.save(path).unwrap();
}

fn ods(path: &Path, jobs: usize) {
    let cell = |attributes: &str, text: &str| {
        format!("<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>")
    };
    let text = |text: &str| cell("office:value-type=\"string\"", text);
    let number = |time: f64| cell(&format!("office:value-type=\"float\" office:value=\"{time}\""), &time.to_string());
    let mut zip = zip::ZipWriter::new(create(path));
    zip.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
    let header: String = (1..=MACHINES).map(|machine| text(&format!("M{machine}"))).collect();
    write!(zip, "<table:table table:name=\"S\"><table:table-row>{}{header}</table:table-row>", text("job")).unwrap();
    for job in 0..jobs {
        let times: String = (0..MACHINES).map(|machine| number(time(job, machine))).collect();
        write!(zip, "<table:table-row>{}{times}</table:table-row>", text(&format!("J{job}"))).unwrap();
    }
    write!(zip, "</table:table>").unwrap();
    zip.finish().unwrap();
}

fn json(path: &Path, scenarios: usize) {
    write_json(&Suite::Plant.instance(500, 20, scenarios, 1).unwrap().with_listing(), &mut create(path)).unwrap();
}

/// In the child: prints the seconds, the peak in MB (on Linux), and the number of times that were read.
fn read_and_report(path: &Path) {
    let start = Instant::now();
    let mut options = Options::default();
    options.history = path.ends_with("log").then(|| load(path).unwrap());
    let instance = read_path(path, &options).unwrap().instance;
    let seconds = start.elapsed().as_secs_f64();
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
    println!("{seconds} {} {}", peak.unwrap_or(f64::NAN) / 1024.0, instance.shop().operations() * instance.scenarios());
}

/// The quickest of a few runs.
fn measure(path: &Path) -> [f64; 3] {
    let run = |_| {
        let output = Command::new(std::env::current_exe().unwrap()).arg("read").arg(path).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let printed = String::from_utf8(output.stdout).unwrap();
        let mut figures = printed.split_whitespace().map(|figure| figure.parse::<f64>().unwrap());
        [(); 3].map(|()| figures.next().unwrap())
    };
    (0..RUNS).map(run).min_by(|a, b| a[0].total_cmp(&b[0])).unwrap()
}

fn main() {
    if let [_, verb, path] = &std::env::args().collect::<Vec<_>>()[..]
        && verb == "read"
    {
        return read_and_report(Path::new(path));
    }
    let directory = tempfile::tempdir().unwrap();
    println!("| file | times | a tenth of it | all of it | time | memory |\n|---|---|---|---|---|---|");
    let row = |name: &str, write: fn(&Path, usize), size: usize| {
        let path = directory.path().join(name.split(',').next().unwrap());
        let [[small_seconds, small_peak, _], [seconds, peak, times]] = [size / 10, size].map(|size| {
            write(&path, size);
            measure(&path)
        });
        println!(
            "| {name} | {times} | {small_seconds:.3} s, {small_peak:.0} MB \
             | {seconds:.2} s, {peak:.0} MB | {:.1}x | {:.1}x |",
            seconds / small_seconds,
            peak / small_peak
        );
    };
    row("CSV, 5,000 x 200", csv, 5000);
    row("long CSV, 5,000 x 200", long_csv, 5000);
    row("log, 1,000,000 rows, as its own table", log, 1_000_000);
    row("XLSX, 5,000 x 200", xlsx, 5000);
    row("ODS, 5,000 x 200", ods, 5000);
    row("JSON, 500 x 20 x 300", json, 300);
}
