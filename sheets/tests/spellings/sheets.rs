//! The ways in which a plant is laid out in sheets.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, RngExt};

use crate::plant::{FAMILIES, Plant};

#[derive(Debug, Clone)]
pub(crate) enum Cell {
    Text(String),
    Number(f64),
    /// A day of March 2027, and an hour.
    Moment(u8, u8),
    Hour(u8),
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Column {
    pub(crate) name: String,
    pub(crate) unit: Option<&'static str>,
    /// What an answer would call it. It is empty where the heading is a name of the plant's own.
    role: &'static str,
    pub(crate) cells: Vec<Cell>,
}

impl Column {
    pub(crate) fn new<C: Into<Cell>>(name: &str, role: &'static str, cells: impl IntoIterator<Item = C>) -> Self {
        Self { name: name.into(), unit: None, role, cells: cells.into_iter().map(Into::into).collect() }
    }

    pub(crate) fn heading(&self) -> String {
        self.unit.map_or(self.name.clone(), |unit| format!("{} ({unit})", self.name))
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Sheet {
    pub(crate) name: String,
    /// The option that takes it as a file of its own.
    pub(crate) part: &'static str,
    pub(crate) columns: Vec<Column>,
}

impl Sheet {
    fn new(name: &str, part: &'static str, columns: Vec<Column>) -> Self {
        Self { name: name.into(), part, columns }
    }

    /// With the headings first.
    pub(crate) fn rows(&self) -> Vec<Vec<Cell>> {
        let row = |row: usize| self.columns.iter().map(|column| column.cells[row].clone()).collect();
        let headings = self.columns.iter().map(|column| Cell::Text(column.heading())).collect();
        std::iter::once(headings).chain((0..self.columns[0].cells.len()).map(row)).collect()
    }
}

/// A unit's name, and a number in it from the same in the plant's own unit.
type Unit = (&'static str, fn(f64) -> f64);

const TIMES: &[Unit] = &[("s", |s| s), ("min", |s| s / 60.0), ("h", |s| s / 3600.0), ("minutes", |s| s / 60.0)];
const FOR_PIECES: &[Unit] =
    &[("s/pc", |s| s), ("min/100 pcs", |s| s / 0.6), ("pcs/h", |s| 3600.0 / s), ("h/1000 pcs", |s| s / 3.6)];
const FOR_MASS: &[Unit] = &[("s/kg", |s| s), ("h/t", |s| s / 3.6), ("kg/h", |s| 3600.0 / s), ("t/h", |s| 3.6 / s)];
const PIECES: &[Unit] = &[("pcs", |count| count), ("pieces", |count| count)];
const MASSES: &[Unit] = &[("kg", |kg| kg), ("t", |kg| kg / 1000.0), ("g", |kg| kg * 1000.0)];
const WEEKDAYS: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

fn converted((_, convert): Unit, value: f64) -> f64 {
    (convert(value) * 1e6).round() / 1e6
}

fn numbers(name: &str, role: &'static str, unit: Unit, values: impl Iterator<Item = f64>) -> Column {
    Column { unit: Some(unit.0), ..Column::new(name, role, values.map(|value| Cell::Number(converted(unit, value)))) }
}

/// The plant's sheets, with their units, their layouts and the order of their columns chosen at random.
pub(crate) fn laid_out(plant: &Plant, rng: &mut impl Rng) -> Vec<Sheet> {
    let mut sheets = vec![orders(plant, rng), products(plant, rng), line(plant), shifts(plant, rng)];
    sheets.iter_mut().for_each(|sheet| sheet.columns.shuffle(rng));
    sheets.push(changeovers(plant, rng));
    sheets
}

fn amount_unit(plant: &Plant, rng: &mut impl Rng) -> Unit {
    *(if plant.is_weighed { MASSES } else { PIECES }).choose(rng).unwrap()
}

fn time_unit(plant: &Plant, machine: usize, rng: &mut impl Rng) -> Unit {
    let for_each = if plant.is_weighed { FOR_MASS } else { FOR_PIECES };
    *(if plant.machines[machine].is_rated { for_each } else { TIMES }).choose(rng).unwrap()
}

fn orders(plant: &Plant, rng: &mut impl Rng) -> Sheet {
    let orders = || plant.orders.iter();
    let columns = vec![
        Column::new("Order", "order", orders().map(|order| &*order.name)),
        Column::new("Product", "product", orders().map(|order| plant.products[order.product].name)),
        numbers("Qty", "quantity", amount_unit(plant, rng), orders().map(|order| order.quantity)),
        Column::new("Due", "due", orders().map(|order| Cell::Moment(order.due.0, order.due.1))),
    ];
    Sheet::new("Orders", "", columns)
}

/// With a column for each machine, or with a row for each time, whose unit is then in its cell.
fn products(plant: &Plant, rng: &mut impl Rng) -> Sheet {
    let (is_long, machines) = (rng.random_bool(0.4), plant.machines.len());
    let rows = || plant.products.iter().flat_map(|product| vec![product; if is_long { machines } else { 1 }]);
    let mut columns = vec![
        Column::new("Product", "product", rows().map(|product| product.name)),
        Column::new("Family", "family", rows().map(|product| product.family)),
        numbers("Batch size", "batch size", amount_unit(plant, rng), rows().map(|product| product.batch_size)),
    ];
    if is_long {
        let machine_of_rows = || (0..machines).cycle().zip(rows());
        let names = machine_of_rows().map(|(machine, _)| plant.machines[machine].name);
        columns.push(Column::new("Machine", "machine name", names));
        let times = machine_of_rows().map(|(machine, product)| {
            let unit = time_unit(plant, machine, rng);
            Cell::Text(format!("{} {}", converted(unit, product.seconds[machine]), unit.0))
        });
        columns.push(Column::new("Time", "time", times));
    } else {
        for (place, machine) in plant.machines.iter().enumerate() {
            let seconds = rows().map(|product| product.seconds[place]);
            columns.push(numbers(machine.name, "", time_unit(plant, place, rng), seconds));
        }
    }
    Sheet::new("Products", "products", columns)
}

fn line(plant: &Plant) -> Sheet {
    let machines = || plant.machines.iter();
    let columns = vec![
        Column::new("Machine", "machine name", machines().map(|machine| machine.name)),
        Column::new("Capacity", "capacity", machines().map(|machine| Cell::Number(machine.capacity.into()))),
        Column::new("Buffer", "buffer", machines().map(|machine| Cell::Number(machine.buffer.into()))),
    ];
    Sheet::new("Line", "line", columns)
}

/// With a run of days, a row for each day, or a column for each.
fn shifts(plant: &Plant, rng: &mut impl Rng) -> Sheet {
    let (days, end) = plant.shift;
    let mut columns = match rng.random_range(0..3) {
        0 => vec![Column::new("Days", "days", [&*format!("Mon-{}", &WEEKDAYS[days - 1][..3])])],
        1 => vec![Column::new("Days", "days", WEEKDAYS[..days].iter().copied())],
        _ => (0..7).map(|day| Column::new(WEEKDAYS[day], "", [if day < days { "yes" } else { "no" }])).collect(),
    };
    let rows = columns[0].cells.len();
    columns.push(Column::new("From", "from", vec![Cell::Hour(6); rows]));
    columns.push(Column::new("To", "to", vec![Cell::Hour(end); rows]));
    Sheet::new("Shifts", "shifts", columns)
}

/// As a matrix, or as a list of pairs.
fn changeovers(plant: &Plant, rng: &mut impl Rng) -> Sheet {
    let unit = *TIMES.choose(rng).unwrap();
    let seconds = |from: usize, to: usize| if from == to { 0.0 } else { 60.0 * plant.changeovers[from] };
    let mut columns = Vec::new();
    if rng.random() {
        columns.push(Column { unit: Some(unit.0), ..Column::new("From \\ To", "", FAMILIES) });
        for (to, family) in FAMILIES.into_iter().enumerate() {
            columns.push(Column { unit: None, ..numbers(family, "", unit, (0..2).map(|from| seconds(from, to))) });
        }
    } else {
        let pairs = [(0, 0), (0, 1), (1, 0), (1, 1)];
        columns.push(Column::new("From", "from", pairs.map(|(from, _)| FAMILIES[from])));
        columns.push(Column::new("To", "to", pairs.map(|(_, to)| FAMILIES[to])));
        columns.push(numbers("Time", "time", unit, pairs.into_iter().map(|(from, to)| seconds(from, to))));
        columns.shuffle(rng);
    }
    Sheet::new("Changeovers", "changeovers", columns)
}

/// A word of no language.
pub(crate) fn gibberish(rng: &mut impl Rng) -> String {
    let syllables = ["zu", "qo", "xi", "vek", "plo", "wum", "jy", "kra"];
    (0..4).map(|_| *syllables.choose(rng).unwrap()).collect()
}

/// Gives some headings names that no reader knows. Each answer is a sheet, a heading and its role.
pub(crate) fn disguise(sheets: &mut [Sheet], rng: &mut impl Rng) -> Vec<[String; 3]> {
    let mut answers = Vec::new();
    for sheet in sheets {
        for column in sheet.columns.iter_mut().filter(|column| !column.role.is_empty()) {
            if rng.random_bool(0.7) {
                column.name = format!("{}{}", gibberish(rng), char::from(b'a' + answers.len() as u8));
                answers.push([sheet.name.clone(), column.heading(), column.role.into()]);
            }
        }
    }
    answers
}

/// The sheets Settings and, if there are `answers`, Columns.
pub(crate) fn settings_and_columns(answers: &[[String; 3]]) -> Vec<Sheet> {
    let start = vec![Column::new("Setting", "", ["Start"]), Column::new("Value", "", [Cell::Moment(1, 6)])];
    let column = |(place, name): (usize, &str)| Column::new(name, "", answers.iter().map(|answer| &*answer[place]));
    let columns = ["Sheet", "Column", "Role"].into_iter().enumerate().map(column).collect();
    let answered = (!answers.is_empty()).then(|| Sheet::new("Columns", "", columns));
    std::iter::once(Sheet::new("Settings", "", start)).chain(answered).collect()
}
