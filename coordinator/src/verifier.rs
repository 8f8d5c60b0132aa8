//! The coordinator's own arithmetic, kept off the state's thread.

use std::sync::Arc;

use mombo_kernel::Kernel;
use mombo_plan::Prepared;
use mombo_proto::{Cached, Footprint, InstanceCache, Source, usable_memory};
use mombo_search::{Aim, Member};
use tokio::sync::Semaphore;
use tokio::task::spawn_blocking;
use tonic::Status;

use crate::core::{Check, InstanceRef, Verification};
use crate::handle::Handle;
use crate::pool::BlockingPool;
use crate::state::State;

pub(crate) struct Verifier {
    handle: Handle,
    pub(crate) cache: InstanceCache<Prepared>,
    checks: Semaphore,
    loads: BlockingPool,
}

/// Every kernel agrees to the last bit, so a true claim is exactly what the repricer says.
fn verify(prepared: &Prepared, claims: Vec<Member>) -> Verification {
    let mut repricer = prepared.problem(Aim::Searched).repricer();
    for Member { order, values } in &claims {
        let price = repricer.price(order);
        if price != Some(*values) {
            let [claimed, price] = [*values, price.unwrap_or_default()].map(<[f64; 2]>::from);
            return Verification::False(format!("{claimed:?} is claimed for an order of {price:?}"));
        }
    }
    Verification::Confirmed(prepared.exact(&claims.into_iter().map(|claim| claim.order).collect::<Vec<_>>()))
}

impl Verifier {
    pub(crate) fn new(handle: Handle, memory: Option<u64>) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let cache = InstanceCache::new(memory.map_or(u64::MAX, usable_memory), "the coordinator");
        Self { handle, cache, checks: Semaphore::new(cores), loads: BlockingPool::new(cores) }
    }

    /// Prices a check's orders, and brings the verification to the core.
    pub(crate) async fn check(self: Arc<Self>, mut check: Check) {
        let prepared = self.open(&check.instance).await;
        // Held until the core has been told, so that the next check is narrowed by this one's verification.
        let _turn = match self.checks.try_acquire() {
            Ok(turn) => Ok(turn),
            Err(_) => {
                let turn = self.checks.acquire().await;
                let narrow = |state: &mut State| {
                    state.core.narrow(&mut check);
                    check
                };
                let Ok(narrowed) = self.handle.call(narrow).await else { return };
                check = narrowed;
                turn
            }
        };
        let claims = check.claims.clone();
        let verification = match prepared {
            Ok(prepared) => {
                spawn_blocking(move || verify(&prepared.0, claims)).await.map_err(|panic| panic.to_string())
            }
            Err(status) => Err(status.message().to_owned()),
        };
        let verification =
            verification.unwrap_or_else(|cause| Verification::Unknown(format!("it cannot be checked: {cause}")));
        self.handle.send(|state| state.core.on_checked(check, verification)).await;
    }

    pub(crate) async fn open(
        &self,
        InstanceRef { hash, footprint, .. }: &InstanceRef,
    ) -> Result<Cached<Prepared>, Status> {
        // The reservation goes with the work, which runs on even if its caller hangs up.
        let load = async |room| {
            let (mut bytes, mut parts) = (Vec::new(), 0);
            while let Some(part) = self.part(hash, parts).await? {
                bytes.extend(part);
                parts += 1;
            }
            let (hash, encoded) = (hash.clone(), bytes.len());
            let (instance, room) =
                self.loads.run(move || (Source::decode(bytes, &hash).and_then(Source::open), room)).await?;
            let instance = instance?;
            // A submission that the first release took has no footprint.
            self.cache.check_fits(Footprint::of(&instance, encoded).instance)?;
            self.loads.run(move || (Prepared::new(instance, Kernel::detect()), room)).await
        };
        self.cache.get(hash, footprint.instance, load).await
    }

    /// One part of a stored instance, or none past the last.
    pub(crate) async fn part(&self, hash: &str, part: u32) -> Result<Option<Vec<u8>>, Status> {
        let hash = hash.to_owned();
        match self.handle.query(move |state| Ok(state.store.instance_part(&hash, part)?)).await? {
            None if part == 0 => Err(Status::not_found("no submission uses this instance")),
            bytes => Ok(bytes),
        }
    }
}
