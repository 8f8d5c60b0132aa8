//! The files that a study ends in: CSV, LaTeX, Markdown, SVG, PDF and one HTML page.

mod figures;
mod findings;
mod markup;
mod notes;
mod pdf;
mod runs;
mod sheets;
mod tables;
mod values;
mod words;

use std::fmt::Write as _;
use std::fs;
use std::path::Path;

use mombo_formats::disk::write_atomically;
use mombo_model::{Error, Wording};
use mombo_web::chart::SIGNATURE;
use mombo_web::study::{Section, StudyPage};

pub(crate) use self::findings::finding;
use self::markup::{latex_table, markdown, markdown_table, plain_table};
pub use self::words::p_value;
use self::words::subject;
use crate::analysis::{Analysis, Comparison};
use crate::definition::{Size, Study};
use crate::directory::{Directory, create_folder};
use crate::indicators::Indicator;

/// The sizes whose fronts and progress the paper shows.
const SHOWCASE: [[usize; 2]; 4] = [[30, 5], [50, 5], [90, 10], [200, 20]];

/// What a report comes to, for a terminal.
#[derive(Debug)]
pub struct Conclusion {
    /// The standings, and who won.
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
    let tables = page.indicators.iter().flat_map(|section| &section.tables).chain(&page.standings).chain(&page.runs);
    let figures = page.overviews.iter().chain(page.sizes.iter().flat_map(|section| &section.figures));
    let path = |name| directory.path().join(name);
    replace_all(&path("tables"), "tex", tables.map(|table| (&table.name, latex_table(table).into_bytes())))?;
    replace_all(
        &path("figures"),
        "svg",
        figures.clone().map(|figure| (&figure.name, figure.drawing.to_string().into_bytes())),
    )?;
    replace_all(&path("figures"), "pdf", figures.map(|figure| (&figure.name, pdf::pdf(&figure.drawing))))?;
    write_atomically(&path("tables.md"), |out| out.write_all(as_markdown(&page).as_bytes()))?;
    write_atomically(&path("report.html"), |out| page.write(out))?;

    let standings =
        shown(&analysis).into_iter().filter(|each| is_prominent(each)).map(|each| plain_standings(study, each));
    let standings = standings.chain(page.findings.iter().map(|finding| format!("{finding}\n\n"))).collect();
    let ours = (0..study.contenders.len()).filter(|&contender| !study.contenders[contender].outside);
    let lacking = study.runs() - ours.flat_map(|contender| analysis.runs_of(contender)).count();
    Ok(Conclusion { standings, warnings: page.warnings, lacking })
}

/// One comparison over all instances, for a terminal.
pub(crate) fn plain_standings(study: &Study, comparison: &Comparison) -> String {
    let tables = [tables::overall(study, comparison)].into_iter().chain(tables::pairs(study, comparison));
    format!("{}\n{}", subject(study, comparison), tables.map(|table| plain_table(&table) + "\n").collect::<String>())
}

/// The comparisons that the page shows, the chief ones first.
fn shown<'a>(analysis: &'a Analysis) -> Vec<&'a Comparison> {
    let is_shown = |comparison: &&Comparison| match comparison.indicator {
        _ if analysis.study.goal.second().is_some() => true,
        Indicator::Rpd => comparison.is_chief,
        Indicator::Value => true,
        // The field turns to this index where a reference is 0, as in tardiness.
        Indicator::D => !values::at_zero(analysis, comparison.basis).is_empty(),
        Indicator::Hypervolume | Indicator::WideHypervolume | Indicator::R | Indicator::IgdPlus => false,
    };
    let mut shown: Vec<_> = analysis.comparisons.iter().filter(is_shown).collect();
    shown.sort_by_key(|comparison| (!comparison.is_chief, !is_prominent(comparison)));
    shown
}

/// Whether a reader sees it at once, on the page and on the terminal.
fn is_prominent(comparison: &Comparison) -> bool {
    comparison.is_chief || comparison.indicator == Indicator::Value
}

fn page(analysis: &Analysis, warnings: Vec<String>) -> StudyPage {
    let study = analysis.study;
    let mut findings: Vec<String> = analysis.headlines().filter_map(|each| finding(study, each)).collect();
    findings.extend(values::records(analysis));
    findings.extend(analysis.headlines().filter_map(|comparison| values::zeros(analysis, comparison.basis)));

    let mut overviews = figures::sensitivities(analysis);
    overviews.extend(analysis.headlines().filter_map(|comparison| figures::ranks(study, comparison)));
    overviews.extend(analysis.headlines().map(|comparison| figures::boxes(analysis, comparison)));
    overviews.extend(analysis.headlines().map(|comparison| figures::by_size(study, comparison)));
    StudyPage {
        title: study.title.clone(),
        findings,
        warnings,
        standings: analysis.headlines().flat_map(|comparison| tables::of(study, comparison)).collect(),
        overviews,
        indicators: shown(analysis).into_iter().filter_map(|each| indicator_section(analysis, each)).collect(),
        sizes: study.sizes().into_iter().filter_map(|size| size_section(analysis, size)).collect(),
        method: notes::method(analysis),
        runs: vec![runs::effort(analysis), runs::machines(analysis)],
    }
}

/// The tables of a comparison that are not among the standings already.
fn indicator_section(analysis: &Analysis, comparison: &Comparison) -> Option<Section> {
    let study = analysis.study;
    let mut tables = if comparison.is_chief { Vec::new() } else { tables::of(study, comparison) };
    tables.extend(tables::size_tests(study, comparison));
    if comparison.indicator == Indicator::Value {
        tables.push(values::table(analysis, comparison));
    }
    let (title, open) = (subject(study, comparison), is_prominent(comparison));
    (!tables.is_empty()).then_some(Section { title, open, tables, figures: Vec::new() })
}

fn size_section(analysis: &Analysis, size: Size) -> Option<Section> {
    let study = analysis.study;
    let scores = analysis.scores.iter().find(|scores| scores.case.size == size && scores.references[0].is_some())?;
    let fronts = analysis.headlines().map(|comparison| figures::fronts(study, scores, comparison.basis));
    let progress = figures::progress(analysis, size, analysis.headlines().next()?.indicator);
    Some(Section {
        title: size.pretty(),
        open: study.sizes().len() <= SHOWCASE.len() || SHOWCASE.contains(&[size.jobs, size.machines]),
        tables: Vec::new(),
        figures: fronts.chain([progress]).collect(),
    })
}

fn as_markdown(page: &StudyPage) -> String {
    let mut text = format!("# {}\n", markdown(&page.title));
    let warnings = page.warnings.iter().map(|warning| format!("**Warning:** {}", markdown(warning)));
    let [findings, method] = [&page.findings, &page.method].map(|notes| notes.iter().map(|note| markdown(note)));
    for paragraph in findings.chain(warnings).chain(method) {
        let _ = writeln!(text, "\n{paragraph}");
    }
    let sections = page.indicators.iter().map(|section| (&*section.title, &section.tables));
    for (title, tables) in
        [("Standings", &page.standings)].into_iter().chain(sections).chain([("The runs", &page.runs)])
    {
        let _ = writeln!(text, "\n## {title}");
        text.extend(tables.iter().map(|table| format!("\n{}", markdown_table(table))));
    }
    text
}

/// Writes `files` into `folder`, and removes those of an earlier report that this one does not have.
fn replace_all<'a>(
    folder: &Path,
    extension: &str,
    files: impl Iterator<Item = (&'a String, Vec<u8>)>,
) -> Result<(), Error> {
    create_folder(folder)?;
    let mut written = Vec::new();
    for (name, content) in files {
        let path = folder.join(format!("{name}.{extension}"));
        write_atomically(&path, |out| out.write_all(&content))?;
        written.push(path);
    }
    for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        let ours = || fs::read(&path).is_ok_and(|content| String::from_utf8_lossy(&content).contains(SIGNATURE));
        if path.extension().is_some_and(|found| found == extension) && !written.contains(&path) && ours() {
            let _ = fs::remove_file(&path);
        }
    }
    Ok(())
}
