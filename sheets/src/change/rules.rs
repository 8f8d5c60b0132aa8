//! Changes to the sheets of rules: stops, overtime, the line, factors and settings.

use mombo_model::message::{Result, quoted};
use mombo_model::{Error, Job};
use mombo_notation::Clock;
use mombo_notation::cell::Cell;
use mombo_notation::names::{Names, join_list, key};

use super::editor::{Editor, as_typed, no_room};
use crate::entries::TablePlaces;
use crate::option_table::{OPTIONS, OptionSpec};
use crate::plant::split_twin;
use crate::{Options, Part, Role};

const DOWN_UNTIL: &[&str] = &["Down until", "Stopped until"];
const FOR_GOOD: Cell<'static> = Cell::Text("for good");

/// A cell of a new row, with the role of its column and the heading that a new sheet gives that.
type Field<'a> = (Role, &'static str, Cell<'a>);

/// Sets the option of a setting.
pub(super) fn take_setting(options: &mut Options, name: &str, value: &str) -> Result<()> {
    if OptionSpec::named(name).is_some_and(OptionSpec::is_setting) {
        return options.set(name, value.trim());
    }
    let names = Names::new(OPTIONS.iter().filter(|spec| spec.is_setting()).map(|spec| spec.name));
    Err(Error::new(format!("{} is not a setting", quoted(name)), names.advice(name, "settings")))
}

impl Editor {
    pub(super) fn add_stop(&mut self, machine: &str, from: Option<&str>, to: &str) -> Result<()> {
        let start = Clock::of(&self.reading.instance, None)?.start().filter(|start| start.is_dated());
        let start = start.map_or("0".into(), |start| start.stamp());
        let fields = [
            (Role::From, "From", as_typed(from.unwrap_or(&start))),
            (Role::To, "To", as_typed(to)),
            (Role::MachineName, "Machine", Cell::Text(machine)),
        ];
        self.add_row(Part::Stops, "Stops", &fields)
    }

    pub(super) fn add_overtime(&mut self, date: &str, [from, to]: [&String; 2], machines: &[String]) -> Result<()> {
        if self.table(Part::Shifts).is_none() {
            return Err(Error::new(
                "the plant has no shifts, and so works round the clock",
                "add a sheet Shifts first",
            ));
        }
        if from.trim().is_empty() || to.trim().is_empty() {
            return Err(Error::new("it has no hours", "give the times of day at which it begins and ends"));
        }
        let machines = join_list(machines);
        let fields = [
            (Role::Date, "Date", as_typed(date)),
            (Role::From, "From", as_typed(from)),
            (Role::To, "To", as_typed(to)),
            (Role::MachineName, "Machine", Cell::Text(&machines)),
        ];
        self.add_row(Part::Overtime, "Overtime", &fields)
    }

    pub(super) fn add_factor(&mut self, product: Option<&str>, machine: Option<&str>, factor: f64) -> Result<()> {
        let fields = [
            (Role::Product, "Product", Cell::Text(product.unwrap_or_default())),
            (Role::MachineName, "Machine", Cell::Text(machine.unwrap_or_default())),
            (Role::Factor, "Factor", Cell::Number(factor)),
        ];
        self.add_row(Part::Factors, "Time factors", &fields)
    }

    /// Writes `for good` in the machine's row of the sheet Line. One of several like machines gets a row of its own.
    pub(super) fn take_out(&mut self, machine: &str) -> Result<()> {
        self.check_is_own(Part::Line)?;
        let all = self.reading.instance.machine_names().to_vec();
        let names = Names::new(&all);
        if names.find(machine).or_else(|| names.find(split_twin(machine)?.0)).is_none() {
            let cause = format!("{} is none of the machines", quoted(machine));
            return Err(Error::new(cause, names.advice(machine, "machines")));
        }
        if self.table(Part::Line).is_none() {
            let title = self.add_sheet(Part::Line, "Line");
            let texts = std::iter::once("Machine").chain(all.iter().map(String::as_str));
            self.sheet(&title).put((0..).zip(texts).map(|(row, text)| ((row, 0), Cell::Text(text))))?;
            self.read_again()?;
        }
        let table = self.table(Part::Line).ok_or_else(|| no_room(DOWN_UNTIL[0]))?;
        let own_row = self.reading.entries.places.machine_rows.get(&key(machine)).copied();
        let column =
            table.column(Role::DownUntil).map_or_else(|| Ok(self.add_column(&table, DOWN_UNTIL)?.0), Ok::<_, Error>)?;
        let name_column = table.column(Role::MachineName).or(table.column(Role::Line)).unwrap_or_default();
        self.edit(&table, |sheet| match own_row {
            Some(row) => sheet.put([((row, column), FOR_GOOD)]),
            None => {
                let row = table.last_row + 1;
                sheet.insert_row(row);
                sheet.put([((row, name_column), Cell::Text(machine)), ((row, column), FOR_GOOD)])
            }
        })?;
        self.read_again()?;
        let (instance, shop) = (&self.reading.instance, self.reading.instance.shop());
        let is_used = |machine| (0..shop.jobs() as Job).any(|job| shop.rules().may_use(job, machine));
        if Names::new(instance.machine_names()).find(machine).is_some_and(is_used) {
            return Err(no_room(DOWN_UNTIL[0]));
        }
        Ok(())
    }

    pub(super) fn write_setting(&mut self, name: &str, value: &str) -> Result<()> {
        let title = match self.reading.settings.sheet() {
            Some(title) => title.to_owned(),
            None => {
                let title = self.add_sheet(Part::Settings, "Settings");
                self.sheet(&title).put([((0, 0), Cell::Text("Setting")), ((0, 1), Cell::Text("Value"))])?;
                title
            }
        };
        let settings = self.reading.settings.clone();
        settings.write(self.sheet(&title), name, as_typed(value))?;
        self.read_again()
    }

    fn table(&self, part: Part) -> Option<TablePlaces> {
        self.reading.entries.places.lists.iter().find(|table| table.part == part).cloned()
    }

    /// Adds to a sheet of that part whose columns are those of `fields`, beside any notes; or else to a new sheet.
    fn add_row(&mut self, part: Part, title: &str, fields: &[Field<'_>]) -> Result<()> {
        self.check_is_own(part)?;
        let columns_in = |table: &TablePlaces| {
            let is_known = |role| matches!(role, Role::Note | Role::Ignore) || fields.iter().any(|it| it.0 == role);
            let column = |field: &Field<'_>| table.column(field.0).filter(|&column| table.unit(column).is_none());
            let is_alike = table.part == part && table.roles.values().copied().all(is_known);
            fields.iter().map(column).collect::<Option<Vec<u32>>>().filter(|_| is_alike)
        };
        let lists = &self.reading.entries.places.lists;
        let found = lists.iter().find_map(|table| Some((table.sheet.clone(), table.last_row + 1, columns_in(table)?)));
        let (title, row, columns) = match found {
            Some(found) => found,
            None => {
                let title = self.add_sheet(part, title);
                self.sheet(&title).put((0..).zip(fields).map(|(column, field)| ((0, column), Cell::Text(field.1))))?;
                (title, 1, (0..fields.len() as u32).collect())
            }
        };
        let sheet = self.sheet(&title);
        sheet.insert_row(row);
        sheet.put(columns.into_iter().zip(fields).map(|(column, field)| ((row, column), field.2)))?;
        self.read_again()?;
        if !self.reading.entries.places.lists.iter().any(|table| table.sheet == title && table.last_row == row) {
            let cause = format!("a further row of the sheet {} would not be read", quoted(&title));
            return Err(Error::new(cause, "make the change in the workbook"));
        }
        Ok(())
    }
}
