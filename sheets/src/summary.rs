//! What was read, said in a few lines so that a misreading cannot hide.

use mombo_model::message::{counted, shortened, some_of};
use mombo_model::{Instance, Wording, option_as, printable};
use mombo_notation::{Align, Clock, Unit, text_table};

use crate::rules;

/// How a file was understood.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Summary {
    /// The file.
    pub file: String,
    /// Its format and layout, such as `XLSX` and `sheet "Line 2"`.
    pub layout: Vec<String>,
    /// The columns, rows, sheets and keys that were left out.
    pub ignored: Vec<String>,
    /// Anything else that the user should know, before it is [worded](Wording::apply).
    pub notes: Vec<String>,
    /// Each table that was read, with its columns.
    pub(crate) tables: Vec<(String, Vec<ColumnSummary>)>,
}

/// What a column was taken for.
#[derive(Debug, Clone)]
pub struct ColumnSummary {
    /// Its letters in the sheet.
    pub letters: String,
    /// Its heading, or nothing.
    pub heading: String,
    /// Such as `machine`, `due` or `not used`.
    pub role: String,
    /// Its first value and its range, as they were read.
    pub values: String,
    /// What its first few cells show.
    pub cells: Vec<String>,
}

impl ColumnSummary {
    /// The role of a column that is left out.
    pub const UNUSED: &str = "not used";

    /// Whether it holds a machine's times.
    pub fn is_machine(&self) -> bool {
        self.role.split(',').next() == Some("machine")
    }
}

/// The columns of one table that are listed.
const LISTED: usize = 60;
/// The characters of a name that are shown.
const LONGEST_NAME: usize = 40;

impl Summary {
    pub(crate) fn of(file: &str) -> Self {
        Self { file: file.to_owned(), ..Self::default() }
    }

    /// Each table that was read, by its name.
    #[doc(hidden)]
    pub fn tables(&self) -> &[(String, Vec<ColumnSummary>)] {
        &self.tables
    }

    /// For each table, a line for each column: its role, its first value and its range.
    pub fn describe_columns(&self) -> String {
        let mut text = String::new();
        for (name, columns) in &self.tables {
            let listed = &columns[..columns.len().min(LISTED)];
            let row = |ColumnSummary { letters, heading, role, values, .. }: &ColumnSummary| {
                [format!("  {letters}"), short(heading), role.clone(), values.clone()]
            };
            text += &format!("\nColumns of {name}\n");
            text += &text_table(listed.iter().map(row), &[Align::Left]);
            text.extend((columns.len() > LISTED).then(|| format!("  and {} more\n", columns.len() - LISTED)));
        }
        text
    }

    /// A few lines for a terminal. `instance` is the one that was read, after any change to its scenarios.
    pub fn describe(&self, instance: &Instance, wording: Wording) -> String {
        let shop = instance.shop();
        let unit = match Unit::of(instance).map(Unit::plural).or(instance.unit()) {
            Some(unit) => format!("times in {unit}"),
            None => "no unit stated".into(),
        };
        let mut text = printable(&format!(
            "Read {} ({}): {}, {}, {unit}",
            self.file,
            self.layout.join(", "),
            counted(shop.jobs(), "job"),
            counted(shop.machines(), "machine"),
        ));
        text.extend(self.facts(instance, wording).iter().map(|(label, content)| format!("\n  {label:<9} {content}")));
        text + "\n"
    }

    /// What the instance holds and what was left out, each line with its label.
    #[doc(hidden)]
    pub fn facts(&self, instance: &Instance, wording: Wording) -> Vec<(&'static str, String)> {
        let (shop, mut facts) = (instance.shop(), Vec::new());
        let mut line = |label: &'static str, content: &str| facts.push((label, printable(content)));
        let sublots = counted(shop.total_sublots() as usize, "sublot");
        line("jobs", &format!("{} ({sublots})", some_of(instance.job_names().iter().map(|name| short(name)), 6)));
        line("machines", &some_of(instance.machine_names().iter().map(|name| short(name)), 30));
        line("times", &wording.apply(&times(instance)));
        let start = Clock::of(instance, None).ok().and_then(|clock| clock.start());
        if let Some(start) = start.filter(|start| start.is_dated()) {
            let zone = instance.labels().time_zone.as_ref().map(|zone| format!(" ({zone})"));
            line("start", &(start.spelled_out() + &zone.unwrap_or_default()));
        }
        rules::describe(instance).iter().for_each(|(label, content)| line(label, content));
        if shop.rules().states_no_buffer() {
            let remedy = wording.apply(&option_as("buffers", "unlimited"));
            line("buffers", &format!("none, so finished work blocks its machine ({remedy} gives it room)"));
        }
        if !instance.first().is_empty() {
            line("first", &some_of(instance.first().iter().map(|&job| short(instance.job_name(job))), 12));
        }
        let carried = &instance.labels().columns;
        if !carried.is_empty() {
            let headings = some_of(carried.iter().map(|(heading, _)| short(heading)), 30);
            line("carried", &format!("{headings} (shown in the report and the lists, and so to all who get those)"));
        }
        if !self.ignored.is_empty() {
            line("ignored", &some_of(&self.ignored, 30));
        }
        self.notes.iter().for_each(|note| line("note", &wording.apply(note)));
        facts
    }
}

fn short(name: &str) -> String {
    shortened(name, LONGEST_NAME)
}

fn times(instance: &Instance) -> String {
    let scenarios = counted(instance.scenarios(), "scenario");
    match (instance.listed(), instance.recipe()) {
        (Some(_), _) if instance.holdout() > 0 => format!("{scenarios} listed, and {} held back", instance.holdout()),
        (Some(_), _) if instance.is_random() => format!("{scenarios} listed, with a recipe for fresh ones"),
        (None, Some(recipe)) if recipe.is_random() => {
            let varying = recipe.varying_laws();
            let drawn = if instance.is_open() { String::new() } else { format!("; {scenarios} are drawn") };
            let laws: String = if varying == 0 {
                "fixed, but for the line's own chance".into()
            } else {
                let barred = instance.shop().rules().barred.iter().filter(|&&is_barred| is_barred).count();
                format!("{varying} of {} vary", recipe.laws().len() - barred)
            };
            laws + &drawn
        }
        (None, _) => format!("all fixed, so one scenario ({} lets each vary by ±20 %)", option_as("spread", 0.2)),
        _ => format!("{scenarios} listed"),
    }
}
