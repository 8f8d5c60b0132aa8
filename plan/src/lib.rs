//! Everything between an instance and the answer, decided once for every front end.
//!
//! A [`Shape`] settles an instance's scenarios, and [`Prepared`] draws them. A [`Solver`], a worker or a study
//! searches them. [`Solution::of`] takes the orders that were found, validates them on fresh scenarios, recommends one,
//! and answers the planner's [`Questions`]. [`move_job`] edits a plan, and [`quote`] finds the dates that can be promised
//! for one of its jobs. Nothing here reads a file or a clock.

mod allocation;
mod alternatives;
mod asked;
mod batches;
mod candidate;
mod comparison;
mod criteria;
mod delays;
mod editing;
mod estimate;
mod evaluator;
mod finalist;
mod given;
mod growth;
mod improvements;
mod intervals;
mod monitor;
mod outlook;
mod prepared;
mod pricing;
mod questions;
mod quoting;
mod recommend;
mod record;
mod replan;
mod request;
mod reread;
mod risk;
mod shape;
mod shortlist;
mod slack;
mod solution;
mod solver;
mod spare_time;
mod stored;
mod thinning;
mod trend;
mod validation;

pub use allocation::{Allocation, Leeway, smaller_samples};
pub use asked::{Asked, job_named, order_named};
pub use batches::{BATCH_SIZE_COLUMN, BatchChoice, BatchRange, InstanceWith, batch_sizes, choose_batch_sizes};
pub use comparison::{Actual, Chances, ComparedOrder, Comparison, Correction, Promise, TimeFactor};
pub use criteria::{MEAN_MAKESPAN, STD_MAKESPAN, steadied_measure};
pub use delays::{Cause, Delay};
pub use editing::move_job;
pub use estimate::{Estimate, Validation};
pub use evaluator::Evaluator;
pub use finalist::{Finalist, Steadiness, Verdict};
pub use given::{PlanReader, plan_from_stored, runnable, whole_plan};
pub use growth::{Growth, Spent};
pub use improvements::{Improvement, LineChange, NewFamily, Overtime};
pub use monitor::{Monitor, Stage, unwatched};
pub use outlook::{JobOutlook, last_machines};
pub use prepared::Prepared;
pub use pricing::{Figures, fresh_values};
pub use questions::{Deadline, Questions};
pub use quoting::{AtRisk, Expedited, Quote, Quotes, expedite, quote, without_due_date};
pub use record::{SearchRecord, Trace};
pub use replan::{Earlier, EarlierLists, MachineChange, Moved, Previous, Replan};
pub use request::{DEFAULT_SEED, Remarks, Request, seconds};
pub use reread::Reread;
pub use risk::Risk;
pub use shape::{Shape, with_spread_drawn_as_times};
pub use solution::{RuleComparison, Solution, Subject};
pub use solver::{Progress, Solver, Stop, usual_islands};
pub use stored::{StoredPoint, StoredReplan, StoredSolution};
pub use thinning::evenly;
pub use trend::{Baseline, RecentGain, Trend};
pub use validation::ValidationSettings;
