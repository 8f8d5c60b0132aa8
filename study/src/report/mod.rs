//! The files that a study ends in: CSV, LaTeX, Markdown, SVG and one HTML page.

mod axis;
mod chart;
mod figures;
mod notes;
mod sheets;
mod table;
mod tables;

use std::fmt::Write as _;
use std::fs;
use std::path::Path;

use askama::Template;
use mombo_files::disk::write_atomically;
use mombo_model::Error;

use self::chart::Chart;
use self::table::{Table, markdown};
use crate::analysis::Analysis;
use crate::definition::{Size, Study};
use crate::directory::{Directory, create_folder};

/// Marks the tables and figures that are ours to remove when they are out of date.
const SIGNATURE: &str = "Written by mombo study.";

/// The sizes whose fronts and progress the paper shows.
const SHOWCASE: [[usize; 2]; 4] = [[30, 5], [50, 5], [90, 10], [200, 20]];

/// What a report comes to, for a terminal.
#[derive(Debug)]
pub struct Conclusion {
    /// The standings by hypervolume.
    pub standings: String,
    /// What a reader should beware of.
    pub warnings: Vec<String>,
    /// How many runs of our own algorithms gave no front.
    pub lacking: usize,
}

/// Analyses the runs of `study` that `directory` holds, and writes every table and figure there.
pub fn report(study: &Study, directory: &Directory) -> Result<Conclusion, Error> {
    let analysis = Analysis::of(study, directory)?;
    sheets::write(&analysis, directory)?;

    let page = Page::of(&analysis);
    let path = |name| directory.path().join(name);
    replace_all(&path("tables"), "tex", page.tables().map(|table| (&table.name, table.latex())))?;
    replace_all(&path("figures"), "svg", page.charts().map(|chart| (&chart.name, chart.to_string())))?;
    write_atomically(&path("tables.md"), |out| out.write_all(page.markdown().as_bytes()))?;
    write_atomically(&path("report.html"), |out| page.write_into(out))?;

    let standings = analysis
        .headlines()
        .map(|comparison| format!("{}\n{}\n", tables::subject(comparison), tables::overall(study, comparison).plain()));
    let lacking = study.runs() - analysis.provenances().count();
    Ok(Conclusion { standings: standings.collect(), warnings: page.warnings, lacking })
}

/// The tables of one comparison.
struct Section {
    title: String,
    tables: Vec<Table>,
}

/// The figures of one size.
struct SizeFigures {
    size: Size,
    open: bool,
    charts: Vec<Chart>,
}

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    title: &'a str,
    warnings: Vec<String>,
    method: Vec<String>,
    headlines: Vec<Table>,
    overviews: Vec<Chart>,
    sections: Vec<Section>,
    sizes: Vec<SizeFigures>,
    runs: [Table; 2],
}

impl<'a> Page<'a> {
    fn of(analysis: &Analysis<'a>) -> Self {
        let study = analysis.study;
        let section = |comparison| {
            let mut tables = vec![tables::overall(study, comparison), tables::by_size(study, comparison)];
            tables.extend((study.contenders.len() > 1).then(|| tables::tests(study, comparison)));
            Section { title: tables::subject(comparison), tables }
        };
        let sizes = study.sizes();
        let figures_of = |&size: &Size| {
            let scores = analysis.scores.iter().find(|s| s.case.size == size && s.references[0].is_some())?;
            let bases = analysis.headlines().map(|comparison| comparison.basis);
            let fronts = bases.map(|basis| figures::fronts(analysis, scores, basis));
            let open = sizes.len() <= SHOWCASE.len() || SHOWCASE.contains(&[size.jobs, size.machines]);
            Some(SizeFigures { size, open, charts: fronts.chain([figures::progress(analysis, size)]).collect() })
        };
        let by_size = analysis.headlines().map(|comparison| figures::by_size(analysis, comparison));
        Self {
            title: &study.title,
            warnings: notes::warnings(analysis),
            method: notes::method(analysis),
            headlines: analysis.headlines().map(|comparison| tables::overall(study, comparison)).collect(),
            overviews: figures::sensitivities(analysis).into_iter().chain(by_size).collect(),
            sections: analysis.comparisons.iter().map(section).collect(),
            sizes: sizes.iter().filter_map(figures_of).collect(),
            runs: [tables::effort(analysis), tables::machines(analysis)],
        }
    }

    fn tables(&self) -> impl Iterator<Item = &Table> {
        self.sections.iter().flat_map(|section| &section.tables).chain(&self.runs)
    }

    fn charts(&self) -> impl Iterator<Item = &Chart> {
        self.overviews.iter().chain(self.sizes.iter().flat_map(|figures_of| &figures_of.charts))
    }

    fn markdown(&self) -> String {
        let mut text = format!("# {}\n", markdown(self.title));
        let warnings = self.warnings.iter().map(|warning| format!("**Warning:** {}", markdown(warning)));
        for paragraph in warnings.chain(self.method.iter().map(|note| markdown(note))) {
            let _ = writeln!(text, "\n{paragraph}");
        }
        let sections = self.sections.iter().map(|section| (&*section.title, &section.tables[..]));
        for (title, tables) in sections.chain([("The runs", &self.runs[..])]) {
            let _ = writeln!(text, "\n## {title}");
            text.extend(tables.iter().map(|table| format!("\n{}", table.markdown())));
        }
        text
    }
}

/// Writes `files` into `folder`, and removes those of an earlier report that this one does not have.
fn replace_all<'a>(
    folder: &Path,
    extension: &str,
    files: impl Iterator<Item = (&'a String, String)>,
) -> Result<(), Error> {
    create_folder(folder)?;
    let mut written = Vec::new();
    for (name, content) in files {
        let path = folder.join(format!("{name}.{extension}"));
        write_atomically(&path, |out| out.write_all(content.as_bytes()))?;
        written.push(path);
    }
    for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        let ours = || fs::read_to_string(&path).is_ok_and(|content| content.contains(SIGNATURE));
        if path.extension().is_some_and(|found| found == extension) && !written.contains(&path) && ours() {
            let _ = fs::remove_file(&path);
        }
    }
    Ok(())
}
