//! Everything between an instance and the answer, decided once for every front end.
//!
//! A [`Shape`] settles an instance's scenarios, and [`Prepared`] draws them. A [`Solver`], a worker or a study
//! searches them. [`Plan::of`] takes the orders that were found, validates them on fresh scenarios, recommends one,
//! and answers the planner's [`Questions`]. Nothing here reads a file or a clock.

mod asked;
mod earlier;
mod estimate;
mod evaluator;
mod finalist;
mod growth;
mod improvements;
mod intervals;
mod monitor;
mod plan;
mod prepared;
mod pricing;
mod questions;
mod recommend;
mod record;
mod replan;
mod request;
mod risk;
mod shape;
mod shortlist;
mod slack;
mod solver;
mod stored;
mod validation;

pub use asked::{Asked, order_named};
pub use earlier::Earlier;
pub use estimate::{Estimate, Validation};
pub use evaluator::Evaluator;
pub use finalist::{Finalist, JobOutlook, Steadiness, Verdict};
pub use growth::{Growth, Spent};
pub use improvements::{Improvement, LineChange};
pub use monitor::{Monitor, Stage, unwatched};
pub use plan::{Plan, Plan as Solution, RuleComparison, Subject};
pub use prepared::Prepared;
pub use pricing::{Figures, fresh_values};
pub use questions::{Deadline, Previous, Questions};
pub use record::{SearchRecord, Trace};
pub use replan::{Moved, Replan};
pub use request::{DEFAULT_SEED, Remarks, Request, seconds};
pub use risk::Risk;
pub use shape::Shape;
pub use solver::{Progress, Solver, Stop, usual_islands};
pub use stored::{StoredPlan, StoredPoint};
pub use validation::ValidationSettings;
