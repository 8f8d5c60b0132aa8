//! The files that a study ends in: CSV, LaTeX, Markdown, SVG and one HTML page.

mod figures;
mod findings;
mod markup;
mod notes;
mod sheets;
mod tables;

use std::fmt::Write as _;
use std::fs;
use std::path::Path;

use mombo_formats::disk::write_atomically;
use mombo_model::{Error, Wording};
use mombo_web::chart::SIGNATURE;
use mombo_web::study::{Section, StudyPage};

pub(crate) use self::findings::finding;
use self::markup::{latex_table, markdown, markdown_table, plain_table};
use crate::analysis::{Analysis, Comparison};
use crate::definition::{Size, Study};
use crate::directory::{Directory, create_folder};
use crate::indicators::Indicator;

/// The sizes whose fronts and progress the paper shows.
const SHOWCASE: [[usize; 2]; 4] = [[30, 5], [50, 5], [90, 10], [200, 20]];

/// What a report comes to, for a terminal.
#[derive(Debug)]
pub struct Conclusion {
    /// The standings by the chief indicator, and who won.
    pub standings: String,
    /// What a reader should beware of.
    pub warnings: Vec<String>,
    /// How many runs of our own algorithms gave no front.
    pub lacking: usize,
}

/// Analyses the runs of `study` that `directory` holds, and writes every table and figure there.
///
/// `warnings` are those of the earlier steps, which the report repeats.
pub fn report(study: &Study, directory: &Directory, mut warnings: Vec<String>) -> Result<Conclusion, Error> {
    let analysis = Analysis::of(study, directory)?;
    sheets::write(&analysis, directory)?;

    warnings.extend(notes::warnings(&analysis));
    let page = page(&analysis, warnings.iter().map(|warning| Wording::Flags.apply(warning)).collect());
    let tables = page.indicators.iter().flat_map(|section| &section.tables).chain(&page.runs);
    let figures = page.overviews.iter().chain(page.sizes.iter().flat_map(|section| &section.figures));
    let path = |name| directory.path().join(name);
    replace_all(&path("tables"), "tex", tables.map(|table| (&table.name, latex_table(table))))?;
    replace_all(&path("figures"), "svg", figures.map(|figure| (&figure.name, figure.svg.clone())))?;
    write_atomically(&path("tables.md"), |out| out.write_all(as_markdown(&page).as_bytes()))?;
    write_atomically(&path("report.html"), |out| page.write(out))?;

    let standings = analysis.headlines().map(|comparison| plain_standings(study, comparison));
    let standings = standings.chain(page.findings.iter().map(|finding| format!("{finding}\n\n"))).collect();
    let ours = (0..study.contenders.len()).filter(|&contender| !study.contenders[contender].outside);
    let lacking = study.runs() - ours.flat_map(|contender| analysis.runs_of(contender)).count();
    Ok(Conclusion { standings, warnings: page.warnings, lacking })
}

/// One comparison over all instances, for a terminal.
pub(crate) fn plain_standings(study: &Study, comparison: &Comparison) -> String {
    format!("{}\n{}\n", tables::subject(study, comparison), plain_table(&tables::overall(study, comparison)))
}

fn page(analysis: &Analysis, warnings: Vec<String>) -> StudyPage {
    let study = analysis.study;
    let indicator = |(place, comparison): (usize, &Comparison)| {
        let mut tables = vec![tables::overall(study, comparison), tables::by_size(study, comparison)];
        tables.extend((study.contenders.len() > 1).then(|| tables::tests(study, comparison)));
        Section { title: tables::subject(study, comparison), open: place == 0, tables, figures: Vec::new() }
    };
    let sizes = study.sizes();
    let size = |&size: &Size| {
        let scores = analysis.scores.iter().find(|s| s.case.size == size && s.references[0].is_some())?;
        let fronts = analysis.headlines().map(|comparison| figures::fronts(study, scores, comparison.basis));
        Some(Section {
            title: size.pretty(),
            open: sizes.len() <= SHOWCASE.len() || SHOWCASE.contains(&[size.jobs, size.machines]),
            tables: Vec::new(),
            figures: fronts.chain([figures::progress(analysis, size)]).collect(),
        })
    };
    let mut overviews = figures::sensitivities(analysis);
    overviews.extend(analysis.headlines().filter_map(|comparison| figures::ranks(study, comparison)));
    overviews.extend(analysis.headlines().map(|comparison| figures::boxes(analysis, comparison)));
    overviews.extend(analysis.headlines().map(|comparison| figures::by_size(study, comparison)));
    let shown = analysis.comparisons.iter().filter(|each| Indicator::shown(study.goal).contains(&each.indicator));
    StudyPage {
        title: study.title.clone(),
        findings: analysis.headlines().filter_map(|comparison| finding(study, comparison)).collect(),
        warnings,
        standings: analysis.headlines().map(|comparison| tables::overall(study, comparison)).collect(),
        overviews,
        indicators: shown.enumerate().map(indicator).collect(),
        sizes: sizes.iter().filter_map(size).collect(),
        method: notes::method(analysis),
        runs: vec![tables::effort(analysis), tables::machines(analysis)],
    }
}

fn as_markdown(page: &StudyPage) -> String {
    let mut text = format!("# {}\n", markdown(&page.title));
    let warnings = page.warnings.iter().map(|warning| format!("**Warning:** {}", markdown(warning)));
    let [findings, method] = [&page.findings, &page.method].map(|notes| notes.iter().map(|note| markdown(note)));
    for paragraph in findings.chain(warnings).chain(method) {
        let _ = writeln!(text, "\n{paragraph}");
    }
    let sections = page.indicators.iter().map(|section| (&*section.title, &section.tables));
    for (title, tables) in sections.chain([("The runs", &page.runs)]) {
        let _ = writeln!(text, "\n## {title}");
        text.extend(tables.iter().map(|table| format!("\n{}", markdown_table(table))));
    }
    text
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
