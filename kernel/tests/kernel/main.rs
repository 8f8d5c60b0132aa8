//! Every engine against `plain`, and `plain` against the equations.

mod general;
#[path = "../../../model/tests/model/lines.rs"]
mod lines;
mod pricing;
mod scan;
