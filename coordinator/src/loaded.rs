//! An instance in the coordinator's memory, and what it can tell of a worker's claims.

use std::sync::{Arc, PoisonError};

use mombo_kernel::{EngineKind, Kernel};
use mombo_model::{Instance, Sequencing, Values};
use mombo_plan::{Figures, Monitor, Prepared, Stage};
use mombo_search::{Aim, Member, Repricer};
use tokio::sync::{Mutex, OwnedMutexGuard};

use crate::core::Verification;

pub(crate) struct Loaded {
    pub(crate) prepared: Prepared,
    pieces: Option<Pieces>,
    /// That of the last check, since a new one costs as much as many orders.
    spare: std::sync::Mutex<Option<Repricer>>,
}

/// The scenarios are not packed, so an island's rounded times cannot be had to the last bit.
struct Pieces {
    /// The most by which that rounding can move a figure.
    rounding: f64,
    /// One check at a time, which bounds its memory and leaves the other cores to other submissions.
    turn: Arc<Mutex<()>>,
}

impl Loaded {
    /// Nothing if `monitor` breaks off.
    pub(crate) fn new(instance: Instance, kernel: Kernel, in_pieces: bool, monitor: Monitor) -> Option<Self> {
        let pieces = in_pieces.then(|| Pieces { rounding: most_rounding(&instance), turn: Arc::default() });
        let prepared = if in_pieces {
            Prepared::in_pieces(instance, kernel)
        } else {
            Prepared::unless_stopped(instance, kernel, monitor)?
        };
        Some(Self { prepared, pieces, spare: Default::default() })
    }

    /// What a check must hold, if they go one at a time.
    pub(crate) async fn turn(&self) -> Option<OwnedMutexGuard<()>> {
        Some(Arc::clone(&self.pieces.as_ref()?.turn).lock_owned().await)
    }

    /// Whatever a worker claims, only the figures that are worked out here ever enter a front. Nothing if
    /// `monitor` breaks off.
    pub(crate) fn verify(
        &self,
        unchecked: &[Sequencing],
        claims: Vec<Member>,
        monitor: Monitor,
    ) -> Option<Verification> {
        for plan in unchecked {
            monitor(Stage::Pricing, 0.0).continue_value()?;
            if let Err(error) = self.prepared.instance().check(plan) {
                return Some(Verification::False(format!("a plan is invalid: {}", error.cause())));
            }
        }
        let orders: Vec<Sequencing> = claims.iter().map(|claim| claim.order.clone()).collect();
        let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let mut repricer = spare().take();
        if self.pieces.is_none() {
            repricer.get_or_insert_with(|| self.prepared.problem(Aim::Searched).repricer());
        }
        let exact = self.prepared.exact_by(&orders, repricer.as_mut(), monitor)?;
        let rounding = self.pieces.as_ref().map_or(0.0, |pieces| pieces.rounding);
        for (Member { order, values }, figures) in claims.iter().zip(&exact) {
            monitor(Stage::Pricing, 1.0).continue_value()?;
            // Every kernel agrees to the last bit, so a claim on rounded times is exactly what the repricer says.
            let mut is_as_searched =
                || repricer.as_mut().is_some_and(|repricer| repricer.price(order) == Some(*values));
            if !is_near(*values, figures, rounding) && !is_as_searched() {
                let [claimed, price] = [*values, figures.values].map(<[f64; 2]>::from);
                return Some(Verification::False(format!("{claimed:?} is claimed for a plan of {price:?}")));
            }
        }
        *spare() = repricer;
        Some(Verification::Confirmed(exact))
    }
}

/// Whether they differ by no more than `rounding` and the order of their sums.
fn is_near(claimed: Values, exact: &Figures, rounding: f64) -> bool {
    let is_near =
        |claimed: f64, value: f64| (claimed - value).abs() <= rounding + 1e-10 * value.max(exact.makespan.mean);
    is_near(claimed.first, exact.values.first) && is_near(claimed.second, exact.values.second)
}

/// On the paper's shop a tick is at most a 64th of a usual time, and a makespan is the sum of at most one time for
/// each sublot and machine.
fn most_rounding(instance: &Instance) -> f64 {
    let shop = instance.shop();
    if EngineKind::choose(shop, instance.rows(), instance.scenarios(), instance.goal()) != EngineKind::Blocking {
        // The least rounding can carry a sublot past a due date or the end of a shift.
        return f64::INFINITY;
    }
    let longest = instance.mean_times().scenario(0).fold(0.0, f64::max);
    (shop.total_sublots() + shop.machines() as u64) as f64 * longest / 64.0
}
