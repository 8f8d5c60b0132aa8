//! The orders and the products as a form shows them, and where their cells are.

use std::collections::{BTreeMap, HashMap};
use std::fmt;

use mombo_notation::WallTime;
use mombo_notation::names::free_name;
use mombo_plan::Actual;
use serde::Serialize;

use crate::table::{Frame, Heading};
use crate::{Part, Role, Status};

/// What can be [changed](crate::WorkbookChange) in a table, and ordered from it. Any other file has none.
#[derive(Debug, Clone, Default, Serialize)]
pub struct Entries {
    /// In the order of their rows, with those that are finished or on hold.
    pub orders: Vec<OrderEntry>,
    /// Those of which the workbook says enough for a new order.
    pub products: Vec<ProductEntry>,
    #[serde(skip)]
    pub(crate) places: Places,
    /// If the workbook is read as it was planned: what has become of each order, and up to when it says so.
    #[serde(skip)]
    pub(crate) actuals: Vec<Actual>,
    #[serde(skip)]
    pub(crate) now: Option<WallTime>,
}

/// One order.
#[derive(Debug, Clone, Serialize)]
pub struct OrderEntry {
    /// Its name.
    pub name: String,
    /// What it makes, if a column says so.
    pub product: Option<String>,
    /// `2027-03-02 14:00` or `2027-03-02` if it is planned by the calendar, and else as its cell shows it.
    pub due: Option<String>,
    /// As it was ordered, whatever is done of it.
    pub quantity: Option<f64>,
    /// What that counts, if the workbook says so: `kg`, or `sublots`.
    pub unit: Option<String>,
    /// Its state.
    pub status: Status,
    /// Whether it has a cell under Actual start or Actual end.
    pub has_actual_times: bool,
    #[serde(skip)]
    pub(crate) rows: Vec<u32>,
    #[serde(skip)]
    pub(crate) quantity_column: Option<u32>,
    /// The unit that the cell of its quantity shows.
    #[serde(skip)]
    pub(crate) cell_unit: Option<String>,
}

/// Something that can be ordered. Where no column names products, each order is one.
#[derive(Debug, Clone, Serialize)]
pub struct ProductEntry {
    /// Its name.
    pub name: String,
    /// What a quantity of it counts, if the workbook says so.
    pub unit: Option<String>,
    /// The order whose rows a new one's are copied from.
    #[serde(skip)]
    pub(crate) model: Option<usize>,
}

impl Entries {
    /// `wanted` if no order is called so, and else that with a number: `Enquiry 2`.
    pub fn free_name(&self, wanted: &str) -> String {
        free_name(wanted, self.orders.iter().map(|order| &order.name))
    }

    /// Whether there is anything to hold an earlier plan against.
    pub fn has_actual_times(&self) -> bool {
        self.orders.iter().any(|order| order.has_actual_times)
    }
}

/// Where the reader found things.
#[derive(Clone, Default)]
pub(crate) struct Places {
    pub(crate) orders: TablePlaces,
    /// The sheets of rules.
    pub(crate) lists: Vec<TablePlaces>,
    /// These five are columns of the orders.
    pub(crate) name_column: Option<u32>,
    pub(crate) product_column: Option<u32>,
    pub(crate) quantity_column: Option<u32>,
    pub(crate) sublots_column: Option<u32>,
    /// Those that say how a product is made, and not what has become of one order.
    pub(crate) copied_columns: Vec<u32>,
    pub(crate) has_batch_size: bool,
    pub(crate) products_count_sublots: bool,
    /// By a machine's key: its row on the sheet Line, if it has that to itself.
    pub(crate) machine_rows: HashMap<String, u32>,
}

/// It has the headings of hidden columns, which are to reach no output.
impl fmt::Debug for Places {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Places").finish_non_exhaustive()
    }
}

/// Where a table lies on its sheet.
#[derive(Clone)]
pub(crate) struct TablePlaces {
    pub(crate) sheet: String,
    pub(crate) part: Part,
    /// Its rows are the sheet's columns.
    pub(crate) is_turned: bool,
    pub(crate) header: Option<u32>,
    pub(crate) last_row: u32,
    pub(crate) headings: BTreeMap<u32, Heading>,
    pub(crate) roles: BTreeMap<u32, Role>,
}

impl Default for TablePlaces {
    fn default() -> Self {
        let (sheet, is_turned, header, last_row, headings, roles) = Default::default();
        Self { sheet, part: Part::Orders, is_turned, header, last_row, headings, roles }
    }
}

impl TablePlaces {
    pub(crate) fn of(frame: &Frame<'_>) -> Self {
        Self {
            sheet: frame.sheet.title().into(),
            part: frame.part,
            is_turned: frame.sheet.is_transposed(),
            header: frame.header,
            last_row: frame.body.last().map(|row| row.index).or(frame.header).unwrap_or_default(),
            headings: frame.headings.clone(),
            roles: frame.roles().collect(),
        }
    }

    pub(crate) fn columns(&self, role: Role) -> impl Iterator<Item = u32> {
        self.roles.iter().filter(move |(_, own)| **own == role).map(|(&column, _)| column)
    }

    pub(crate) fn column(&self, role: Role) -> Option<u32> {
        self.columns(role).next()
    }

    pub(crate) fn unit(&self, column: u32) -> Option<&str> {
        self.headings.get(&column)?.unit.as_deref()
    }

    pub(crate) fn has_word(&self, column: u32, word: &str) -> bool {
        self.headings.get(&column).is_some_and(|heading| heading.phrase.split(' ').any(|own| own == word))
    }
}
