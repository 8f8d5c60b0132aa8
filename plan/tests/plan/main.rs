//! Plans against figures that are worked out by hand.

mod costly;
mod delays;
mod editing;
mod growth;
mod improvements;
#[path = "../../../model/tests/model/lines.rs"]
#[allow(dead_code, reason = "only its parts that make a shop are used here")]
mod lines;
mod monitor;
mod overtime;
mod pieces;
mod quotes;
mod replan;
#[path = "../../../model/tests/model/shops.rs"]
mod shops;
mod verdict;
