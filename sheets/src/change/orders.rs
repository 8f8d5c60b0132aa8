//! Changes to the sheet Orders.

use mombo_model::Error;
use mombo_model::message::{Result, quoted};
use mombo_notation::cell::{self, Cell, Marks, NumberFormat};
use mombo_notation::date::WrittenTime;
use mombo_notation::names::{Names, key};

use super::editor::{Editor, as_typed, no_room};
use crate::entries::{OrderEntry, TablePlaces};
use crate::plant::{NOISE, WHOLE_DAYS};
use crate::sheet::Sheet;
use crate::{Role, Status};

/// The headings that a new column may get.
const DUE: &[&str] = &["Due", "Due date", "Deadline"];
const STATUS: &[&str] = &["Status", "Order status", "State"];
const MACHINE: &[&str] = &["Running on", "Current machine"];
const SUBLOTS: &[&str] = &["Sublots", "Batches"];
const NAME: &[&str] = &["Job", "Job name"];
const PRODUCT: &[&str] = &["Product", "Item", "Article"];

const BLANK: Cell<'static> = Cell::Text("");

impl Editor {
    pub(super) fn set_due(&mut self, order: &str, due: &str) -> Result<()> {
        let (order, table, due) = (self.order(order)?, self.orders(), as_typed(due));
        let column = table.column(Role::Due);
        let has_whole_days = column.is_some_and(|column| table.unit(column) == Some(WHOLE_DAYS));
        if has_whole_days && WrittenTime::of_cell(due).is_some_and(|written| written.time.is_some()) {
            return Err(Error::new("the due dates of this workbook are whole days", "give the date alone"));
        }
        if let Some(column) = table.column(Role::DueTime) {
            self.edit(&table, |sheet| fill(sheet, &order, column, BLANK))?;
        }
        self.set(&order, column, (Role::Due, DUE), due)
    }

    pub(super) fn set_status(&mut self, name: &str, status: Status, machine: Option<&str>) -> Result<()> {
        let (order, table) = (self.order(name)?, self.orders());
        if let Some(machine) = machine.filter(|_| self.reading.instance.shop().has_lists()) {
            let column = table.columns(Role::Line).find(|column| !table.has_word(*column, "line"));
            self.set(&order, column, (Role::Line, MACHINE), Cell::Text(machine))?;
        }
        self.set(&order, table.column(Role::Status), (Role::Status, STATUS), Cell::Text(status.name()))?;
        if self.order(name)?.status != status {
            return Err(Error::new("the workbook says that nothing remains of it", "correct what is done there"));
        }
        Ok(())
    }

    pub(super) fn set_quantity(&mut self, order: &str, quantity: f64) -> Result<()> {
        check_quantity(quantity)?;
        let (order, table) = (self.order(order)?, self.orders());
        let places = &self.reading.entries.places;
        let (sublots_column, has_batch_size) = (places.sublots_column, places.has_batch_size);
        let (Some(column), Some(old)) = (order.quantity_column, order.quantity) else {
            return self.set_sublots(&order, quantity);
        };
        let sublots_column = sublots_column.filter(|&own| own != column);
        let remaining_column = table.column(Role::Remaining).filter(|&own| own != column);
        self.edit(&table, |sheet| {
            if let Some((column, count)) = sublots_column.and_then(|it| Some((it, number(sheet, &order, it)?))) {
                // The sublots stay as large as they are.
                let count = count.map(|count| (count * quantity / old - NOISE).ceil()).filter(|_| !has_batch_size);
                fill(sheet, &order, column, count.map_or(BLANK, Cell::Number))?;
            }
            if let Some((own, left)) = remaining_column.and_then(|it| Some((it, number(sheet, &order, it)?))) {
                let is_alike = sublots_column.is_none() && table.unit(own) == table.unit(column);
                let Some(left) = left.filter(|_| is_alike) else {
                    let cause = "what remains of the order is counted in another way than its quantity";
                    return Err(Error::new(cause, "change both in the workbook"));
                };
                fill(sheet, &order, own, Cell::Number((left + quantity - old).max(0.0)))?;
            }
            let format = order.cell_unit.as_ref().and_then(|unit| NumberFormat::new("", "", &format!(" {unit}")));
            fill(
                sheet,
                &order,
                column,
                format.as_ref().map_or(Cell::Number(quantity), |it| Cell::Formatted(quantity, it)),
            )
        })?;
        self.read_again()
    }

    /// For an order whose row says nothing of its size.
    fn set_sublots(&mut self, order: &OrderEntry, count: f64) -> Result<()> {
        let (table, places) = (self.orders(), &self.reading.entries.places);
        let others_have_one = places.sublots_column.is_none() && !places.products_count_sublots;
        let column = self.column(table.column(Role::Sublots), SUBLOTS)?;
        if others_have_one {
            self.fill_all(column, |_| "1")?;
        }
        self.set(order, Some(column), (Role::Sublots, SUBLOTS), Cell::Number(count))
    }

    /// The new rows say of the product what those of an earlier order do, if there is one.
    pub(super) fn add_order(&mut self, name: &str, product: &str, quantity: f64, due: Option<&str>) -> Result<()> {
        check_quantity(quantity)?;
        let entries = &self.reading.entries;
        if name.is_empty() || entries.orders.iter().any(|order| key(&order.name) == key(name)) {
            let help = format!("call it {}, for example", quoted(&entries.free_name(product)));
            return Err(Error::new("a new order needs a name that no other has", help));
        }
        let products = Names::new(entries.products.iter().map(|product| &product.name));
        let Some(product) = products.find(product).map(|place| entries.products[place].clone()) else {
            let cause = format!("{} is no product that can be ordered", quoted(product));
            return Err(Error::new(cause, products.advice(product, "products")));
        };
        let (model, count) = (product.model.map(|order| entries.orders[order].rows.clone()), entries.orders.len());
        self.check_can_grow(&self.orders())?;
        let name_column = self.name_column()?;
        let product_column = self.product_column(name_column, name != product.name)?;
        let (table, places) = (self.orders(), &self.reading.entries.places);
        let (copied, size_column) = (places.copied_columns.clone(), places.quantity_column.or(places.sublots_column));
        self.edit(&table, |sheet| {
            let rows = table.last_row + 1..table.last_row + 1 + model.as_ref().map_or(1, Vec::len) as u32;
            rows.clone().for_each(|row| sheet.insert_row(row));
            rows.clone().zip(model.iter().flatten()).for_each(|(row, &from)| sheet.copy_row(from, row, &copied));
            let size = size_column.filter(|_| model.is_none()).map(|column| (column, Cell::Number(quantity)));
            let product = product_column.map(|column| (column, Cell::Text(&product.name)));
            let cells = [Some((name_column, Cell::Text(name))), product, size];
            sheet.put(rows.flat_map(|row| cells.into_iter().flatten().map(move |(column, cell)| ((row, column), cell))))
        })?;
        self.read_again()?;
        let Some(order) = self.order(name).ok().filter(|_| self.reading.entries.orders.len() == count + 1) else {
            return Err(Error::new("its row would not be read as one more order", "give it another name"));
        };
        if order.quantity != Some(quantity) {
            self.set_quantity(name, quantity)?;
        }
        due.map_or(Ok(()), |due| self.set_due(name, due))
    }

    /// Orders that go by their rows' numbers get those as names.
    fn name_column(&mut self) -> Result<u32> {
        if let Some(column) = self.reading.entries.places.name_column {
            return Ok(column);
        }
        let (column, _) = self.add_column(&self.orders(), NAME)?;
        self.fill_all(column, |order| &order.name)?;
        self.read_again().map(|()| column)
    }

    /// Orders that are named as their products need a column for those once one of them `has_own_name`.
    fn product_column(&mut self, name_column: u32, has_own_name: bool) -> Result<Option<u32>> {
        let (table, column) = (self.orders(), self.reading.entries.places.product_column);
        if column != Some(name_column) || !has_own_name {
            return Ok(column.filter(|&column| column != name_column));
        }
        let (column, heading) = self.add_column(&table, PRODUCT)?;
        self.fill_all(column, |order| &order.name)?;
        let name_heading = table.headings.get(&name_column).ok_or_else(|| no_room(heading))?;
        self.answer(table.sheet.clone(), Some(name_heading.title.clone()), Role::Job.name());
        self.answer(table.sheet.clone(), Some(heading.into()), Role::Product.name());
        self.read_again().map(|()| Some(column))
    }

    fn orders(&self) -> TablePlaces {
        self.reading.entries.places.orders.clone()
    }

    fn order(&self, name: &str) -> Result<OrderEntry> {
        let orders = &self.reading.entries.orders;
        let names = Names::new(orders.iter().map(|order| &order.name));
        let is_gone = || Error::new(format!("there is no order {}", quoted(name)), names.advice(name, "orders"));
        names.find(name).map(|place| orders[place].clone()).ok_or_else(is_gone)
    }

    fn column(&mut self, known: Option<u32>, headings: &[&'static str]) -> Result<u32> {
        known.map_or_else(|| Ok(self.add_column(&self.orders(), headings)?.0), Ok)
    }

    /// Writes an order's cell in `column`, or in a new one that must then be read in this role.
    fn set(
        &mut self,
        order: &OrderEntry,
        column: Option<u32>,
        (role, headings): (Role, &[&'static str]),
        cell: Cell<'_>,
    ) -> Result<()> {
        let column = self.column(column, headings)?;
        self.edit(&self.orders(), |sheet| fill(sheet, order, column, cell))?;
        self.read_again()?;
        if self.orders().columns(role).any(|own| own == column) { Ok(()) } else { Err(no_room(headings[0])) }
    }

    fn fill_all(&mut self, column: u32, text: impl Fn(&OrderEntry) -> &str) -> Result<()> {
        let orders = self.reading.entries.orders.clone();
        let cells =
            orders.iter().flat_map(|order| order.rows.iter().map(|&row| ((row, column), as_typed(text(order)))));
        self.edit(&self.orders(), |sheet| sheet.put(cells))
    }
}

fn fill(sheet: &mut Sheet, order: &OrderEntry, column: u32, cell: Cell<'_>) -> Result<()> {
    sheet.put(order.rows.iter().map(|&row| ((row, column), cell)))
}

/// If an order has a cell in `column`: its number, unless it is no bare one.
fn number(sheet: &Sheet, order: &OrderEntry, column: u32) -> Option<Option<f64>> {
    let cell = order.rows.iter().find_map(|&row| sheet.get(row, column)).filter(|cell| !cell.is_dash())?;
    Some(cell::measured(cell, Marks::default()).ok().filter(|(_, unit)| unit.is_none()).map(|(number, _)| number))
}

fn check_quantity(quantity: f64) -> Result<()> {
    if quantity > 0.0 && quantity.is_finite() {
        return Ok(());
    }
    Err(Error::new("this is not a quantity", "give more than 0, or mark the order as done"))
}
