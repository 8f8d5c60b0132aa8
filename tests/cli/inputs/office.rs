//! Workbooks that LibreOffice writes, in each format, against the clean file.

use super::*;
use crate::support::{program, refusal};

const FORMATS: [&str; 3] = ["xlsx", "xls", "ods"];

/// Text as a planner would type it into a sheet, where formulas are calculated and times and dates recognised.
const TYPED: &str = "CSV:44,34,76,1,,1033,false,true,false,false,false,,true";

/// Each is the clean plan in another guise.
const VARIANTS: [(&str, &str); 4] = [
    ("clean", PLAN),
    (
        "dressed",
        "Plan for week 12\n\n\n\n,,,SUBLOTS,Due,Mix,,Bake,Pack,Total,Customer\n\
         ,,Rye,2,2026-03-04,=9/2,,=3*4,3,=SUM(F6:I6),Smith & <Sons>\n\n\
         ,,Bagel,1,2026-03-05,3..4..7,,10,2,=SUM(F8:I8),面包\n\
         ,,Bun,=1+2,2026-03-06,7,,8.5,1,=SUM(F9:I9),\"two\nlines\"\n\
         ,,Total,=SUM(D6:D9),,=SUM(F6:F9),,=SUM(H6:H9),=SUM(I6:I9),=SUM(J6:J9)\n",
    ),
    (
        "durations",
        "job,sublots,Mix,Bake,Pack\nRye,2,0:04:30,0:12:00,180 s\nBagel,1,3..4..7 min,0:10:00,2 min\nBun,3,0:07:00,0:08:30,0:01:00\n",
    ),
    (
        "long",
        "job,sublots,machine,time\nRye,2,Mix,4.5\nRye,2,Bake,12\nRye,2,Pack,3\nBagel,1,Mix,3..4..7\nBagel,1,Bake,10\n\
         Bagel,1,Pack,2\nBun,3,Mix,7\nBun,3,Bake,8.5\nBun,3,Pack,1\n",
    ),
];

/// Each is refused, with these words.
const FAULTS: [(&str, &str, &str); 2] = [("date", "3/4/7", "is a date"), ("error", "=1/0", "is not a time")];

/// Converts files into `directory`/`format`.
fn convert(directory: &Path, files: &[PathBuf], format: &str, filter: Option<&str>) -> Option<()> {
    let mut office = program("soffice")?;
    office.arg(format!("-env:UserInstallation=file://{}/profile", directory.display())).arg("--headless");
    office.args(filter.map(|filter| format!("--infilter={filter}")));
    stdout(office.args(["--convert-to", format, "--outdir"]).arg(directory.join(format)).args(files));
    Some(())
}

#[test]
fn workbooks_written_by_libreoffice_give_the_clean_files_instance() {
    let temporary = tempfile::tempdir().unwrap();
    let directory = temporary.path();
    let mut files = VARIANTS.map(|(name, text)| write(directory, &format!("{name}.csv"), text)).to_vec();
    files
        .extend(FAULTS.map(|(name, cell, _)| write(directory, &format!("{name}.csv"), &PLAN.replace("3..4..7", cell))));
    let ids = "Order,Mix,Bake,Pack\n1001,5,5,5\n17,5,5,5\n";
    files.push(write(directory, "ids.csv", ids));
    let flags = ["--unit", "min", "--scenarios", "3"];
    let clean = saved(&files[0], &flags);

    for format in FORMATS {
        let Some(()) = convert(directory, &files, format, Some(TYPED)) else { return };
        let book = |name: &str| directory.join(format).join(format!("{name}.{format}"));
        for (name, _) in VARIANTS {
            // The clean file has no due dates, which would count.
            let undated: &[&str] = if name == "dressed" { &["--ignore", "Due"] } else { &[] };
            assert_eq!(saved(&book(name), &[&flags, undated].concat()), clean, "{name}.{format}");
        }
        for (name, _, cause) in FAULTS {
            assert_says(&refusal(&mut check(&book(name), &[])), &[&format!("sheet \"{name}\", cell C3"), cause]);
        }
        assert_eq!(saved(&book("ids"), &[]), saved(&directory.join("ids.csv"), &[]));
        assert_says(
            &stdout(&mut check(&book("dressed"), &["--ignore", "Due"])),
            &[&format.to_uppercase(), "\"Due\"", "\"Customer\"", "\"Total\""],
        );
    }

    // The template has a second sheet, and LibreOffice must keep what its cells mean.
    let flags = [&flags[..], &["--start", "2026-03-02 06:00"]].concat();
    let template = directory.join("template.xlsx");
    stdout(mombo().arg("template").arg(&template));
    for format in ["ods", "xls"] {
        convert(directory, std::slice::from_ref(&template), format, None);
        assert_eq!(saved(&directory.join(format).join(format!("template.{format}")), &flags), saved(&template, &flags));
    }
}
