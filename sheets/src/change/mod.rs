//! Small changes to a workbook, which need no spreadsheet program.
//!
//! A change edits the cells, and the reader then reads those like any others. So the workbook that is written says just
//! what was planned, and whatever the reader refuses in a cell it refuses in a change.

mod editor;
mod orders;
mod rules;

use std::fmt;

use mombo_model::message::{quoted, some_of};
use mombo_model::printable;
use serde::{Deserialize, Serialize};

pub(crate) use self::editor::Editor;
pub use self::editor::{LOST_IN_WRITING, changed_workbook};
use crate::Status;

/// One change. Orders, products and machines go by name, and a moment is written as in a cell: `2027-03-02 14:00`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
pub enum WorkbookChange {
    /// An order gets another due date.
    Due {
        /// The order.
        order: String,
        /// Empty for none.
        due: String,
    },
    /// An order gets another size.
    Quantity {
        /// The order.
        order: String,
        /// In the [unit](crate::OrderEntry::unit) that the order has.
        quantity: f64,
    },
    /// An order is opened, begun, finished or held.
    Status {
        /// The order.
        order: String,
        /// Its state.
        status: Status,
        /// Where it is, if there is a choice of machines.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        machine: Option<String>,
    },
    /// An order or an enquiry comes in.
    NewOrder {
        /// Its name, which [no other may have](crate::Entries::free_name).
        order: String,
        /// What is ordered.
        product: String,
        /// In the [unit](crate::ProductEntry::unit) that the product has.
        quantity: f64,
        /// Its due date.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        due: Option<String>,
    },
    /// A machine stands still.
    Down {
        /// The machine; for a while, also a stage or a line.
        machine: String,
        /// The plan's start if it is left out.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        from: Option<String>,
        /// For good if it is left out.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        to: Option<String>,
    },
    /// Overtime, or an extra shift.
    Overtime {
        /// The day on which it begins.
        date: String,
        /// The time of day at which it begins.
        from: String,
        /// And ends, which may be on the next day.
        to: String,
        /// All if there are none.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        machines: Vec<String>,
    },
    /// A row of the sheet Settings.
    Setting {
        /// As its flag is spelled, such as `order-variation`.
        name: String,
        /// As it would follow the flag.
        value: String,
    },
    /// Times that were estimated wrongly are multiplied.
    Factor {
        /// All if it is left out.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        product: Option<String>,
        /// All if it is left out.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        machine: Option<String>,
        /// 1.1 for times that are a tenth longer.
        factor: f64,
    },
}

/// What it does, as a clause: `"A-17" is on hold`.
impl fmt::Display for WorkbookChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let behind = |word: &str, name: &Option<String>| {
            name.as_ref().map(|name| format!(" {word} {}", quoted(name))).unwrap_or_default()
        };
        let clause = match self {
            Self::Due { order, due } if due.trim().is_empty() => format!("{} has no due date", quoted(order)),
            Self::Due { order, due } => format!("{} is due {due}", quoted(order)),
            Self::Quantity { order, quantity } => format!("{} has the quantity {quantity}", quoted(order)),
            Self::Status { order, status: Status::Held, .. } => format!("{} is on hold", quoted(order)),
            Self::Status { order, status, machine } => {
                format!("{} is {}{}", quoted(order), status.name(), behind("on", machine))
            }
            Self::NewOrder { order, product, quantity, due } => {
                let due = due.as_ref().map(|due| format!(", due {due}")).unwrap_or_default();
                format!("{} is a new order for {quantity} of {}{due}", quoted(order), quoted(product))
            }
            Self::Down { machine, from, to } => {
                let from = from.as_ref().map(|from| format!(" from {from}")).unwrap_or_default();
                let to = to.as_ref().map_or("for good".into(), |to| format!("until {to}"));
                format!("{} is down{from} {to}", quoted(machine))
            }
            Self::Overtime { date, from, to, machines } => {
                let who = match &machines[..] {
                    [] => "all machines".into(),
                    _ => some_of(machines.iter().map(|machine| quoted(machine)), 6),
                };
                format!("there is overtime on {date} from {from} to {to} for {who}")
            }
            Self::Setting { name, value } => format!("the setting {} is {value}", name.replace('-', " ")),
            Self::Factor { product, machine, factor } => {
                format!("the times{}{} are multiplied by {factor}", behind("of", product), behind("on", machine))
            }
        };
        f.write_str(&printable(&clause))
    }
}
