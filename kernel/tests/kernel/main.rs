//! Every engine against `plain`, and `plain` against the equations.

mod accuracy;
mod completions;
mod fixed;
mod fixed_shops;
mod general;
mod guides;
mod line;
#[path = "../../../model/tests/model/lines.rs"]
mod lines;
mod pricing;
mod scan;
#[path = "../../../model/tests/model/shops.rs"]
mod shops;
mod stages;
