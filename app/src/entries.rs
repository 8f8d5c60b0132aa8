//! A workbook's orders and products, as the forms for small changes and enquiries show them.

use mombo_model::Instance;
use mombo_sheets::{Entries, LOST_IN_WRITING, OrderEntry, ProductEntry, Status};
use serde::Serialize;

/// What an enquiry is called until she names it.
const ENQUIRY: &str = "Enquiry";

/// A file that is no table has no orders and no products. Names are as a change must spell them.
#[derive(Clone, Default, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) struct EntriesView {
    /// With those that are done or on hold.
    orders: Vec<OrderView>,
    products: Vec<ProductView>,
    machines: Vec<String>,
    /// A name that no order has.
    free_name: String,
    /// Whether moments are dates, and not times from the start.
    is_dated: bool,
    has_actual_times: bool,
    /// What a download with her changes lacks.
    lost_in_writing: &'static str,
}

#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct OrderView {
    name: String,
    due: Option<String>,
    quantity: Option<f64>,
    unit: Option<String>,
    #[cfg_attr(test, ts(type = "string"))]
    status: Status,
}

#[derive(Clone, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct ProductView {
    name: String,
    unit: Option<String>,
}

impl EntriesView {
    pub(crate) fn of(entries: Entries, instance: &Instance) -> Self {
        let order =
            |OrderEntry { name, due, quantity, unit, status, .. }| OrderView { name, due, quantity, unit, status };
        Self {
            free_name: entries.free_name(ENQUIRY),
            has_actual_times: entries.has_actual_times(),
            orders: entries.orders.into_iter().map(order).collect(),
            products: entries
                .products
                .into_iter()
                .map(|ProductEntry { name, unit, .. }| ProductView { name, unit })
                .collect(),
            machines: instance.machine_names().to_vec(),
            is_dated: instance.labels().start.as_deref().is_some_and(crate::draft::is_dated),
            lost_in_writing: LOST_IN_WRITING,
        }
    }
}
