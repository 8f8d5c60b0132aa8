//! What a problem is: a shop with its rules, the scenarios of its times, and a goal.
//!
//! An [`Instance`] gives a [`Sample`] of scenarios. A [`Walk`] takes an order's jobs down the line in some of them,
//! and a [`Dispatch`](walk::Dispatch) runs the [`Lists`] of a shop with a choice of machines. Both give the
//! [`Outcomes`] that a [`Goal`] turns into [`Values`]. Nothing here is tuned for speed: `mombo-kernel`
//! has the fast engines, and they are tested against this.

mod applied;
mod calendar;
mod changeover_draws;
mod changeovers;
mod earliest_route;
mod error;
mod feature;
mod goal;
mod hash;
mod instance;
mod labels;
mod law;
pub mod limits;
mod line_suite;
mod lists;
mod mean_std;
mod measure;
pub mod message;
mod order;
mod outcomes;
pub mod pareto;
mod passage;
mod pinned;
mod precedences;
mod profile;
mod question;
mod recipe;
mod router;
mod routes;
pub mod rows;
mod rules;
mod sample;
mod scenarios;
mod sequencing;
mod shop;
mod stage_suite;
mod station;
mod stream;
mod suite;
mod timetable;
mod validity;
mod variation;
pub mod walk;
mod wording;

pub use applied::Applied;
pub use calendar::{Calendar, Repeating};
pub use changeover_draws::ChangeoverDraws;
pub use changeovers::{Changeovers, Family};
pub use earliest_route::TRIED_ROUTES;
pub use error::{Error, ErrorKind, printable};
pub use feature::Feature;
pub use goal::{Criterion, Goal, Statistic};
pub use instance::Instance;
pub use labels::Labels;
pub use law::Law;
pub use lists::{Lists, Routes};
pub use mean_std::MeanStd;
pub use measure::{Basis, JobTerms, Measure};
pub use order::{Job, Order};
pub use outcomes::Outcomes;
pub use pareto::Values;
pub use passage::{Passage, passage_steps, passages};
pub use pinned::Pinned;
pub use profile::Profile;
pub use question::Question;
pub use recipe::{Purpose, Recipe};
pub use router::{Routed, Router};
pub use routes::NoRoute;
pub use rows::BLOCK;
pub use rules::Rules;
pub use sample::Sample;
pub use scenarios::DEFAULT_SCENARIOS;
pub use sequencing::{Sequencing, StoredSequencing};
pub use shop::Shop;
pub use station::{Buffer, Station};
pub use stream::{Stream, stream};
pub use suite::Suite;
pub use timetable::{Visit, timetable};
pub use variation::{Breakdowns, Draw, Variation};
pub use walk::{Runner, Walk};
pub use wording::{Wording, command_line_only, option, option_as, option_label, options_in};
