//! The words that mombo knows in headings, on every sheet.
//!
//! `phrases` lists whole headings with their roles. `kind` sorts any other heading by the classes of its words, which
//! is how a machine is told from what is none. A word that is missing here costs the user one answer, and no more.

mod kind;
mod phrases;

pub(crate) use kind::{KIND_OF_TIME, Kind, MACHINE, STEP, TOTAL, is_note, is_physical, is_total};
pub(crate) use phrases::{done_stem, entries, hints_at, is_known, rank, setup_stem};
