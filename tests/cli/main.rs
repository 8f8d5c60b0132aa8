//! The binary, as users run it on one machine.

#[path = "../support/costly.rs"]
mod costly;
mod inputs;
mod limits;
mod plans;
mod study;
#[path = "../support/mod.rs"]
mod support;
