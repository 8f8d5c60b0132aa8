//! The coordinator's own arithmetic, kept off the state's thread.

use std::sync::Arc;

use mombo_kernel::Kernel;
use mombo_model::Instance;
use mombo_plan::{Monitor, ValidationSettings, smaller_samples};
use mombo_proto::{Cached, InstanceCache, Reservation, Source, blocking, rejected};
use mombo_search::{Footprint, plan_bytes, usable_memory};
use tokio::sync::{Mutex, Semaphore};
use tonic::Status;

use crate::core::{Check, InstanceRef, NewSample, Resampling, Spec, Verification};
use crate::handle::Handle;
use crate::intake::describe;
use crate::loaded::Loaded;
use crate::pool::BlockingPool;
use crate::state::State;

/// An instance that would take more than this, or than half of the memory, is checked in pieces.
const MOST_HELD: u64 = 256 << 20;
/// What a plan's orders give in each scenario may take one part in so many of the memory.
const OUTCOME_PARTS: u64 = 8;
/// What one request of the app is taken to need, if there is that much.
const APP_WORK_BYTES: u64 = 192 << 20;

pub(crate) struct Verifier {
    handle: Handle,
    pub(crate) cache: InstanceCache<Loaded>,
    checks: Semaphore,
    loads: BlockingPool,
    /// Held by whoever has an instance and waits for room to make a plan of it.
    admission: Mutex<()>,
}

impl Verifier {
    pub(crate) fn new(handle: Handle, memory: Option<u64>) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let cache = InstanceCache::new(memory.map_or(u64::MAX, usable_memory), "the coordinator");
        Self {
            handle,
            cache,
            checks: Semaphore::new(cores),
            loads: BlockingPool::new(cores),
            admission: Mutex::default(),
        }
    }

    /// Checks and prices a report's plans, and brings the verification to the core. It ends with its lease, as after Cancel.
    pub(crate) async fn check(self: Arc<Self>, check: Check) {
        let lease = check.lease();
        tokio::select! {
            () = self.verify(check) => {}
            () = self.handle.until(move |state| !state.core.has_lease(lease)) => {}
        }
    }

    async fn verify(&self, mut check: Check) {
        let loaded = self.open(&check.instance).await;
        let piece = match &loaded {
            Ok(loaded) => loaded.0.turn().await,
            Err(_) => None,
        };
        // Held until the core has been told, so that the next check is narrowed by this one's verification.
        let _turn = match self.checks.try_acquire().ok().filter(|_| piece.is_none()) {
            Some(turn) => Ok(turn),
            None => {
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
        let (unchecked, claims) = (std::mem::take(&mut check.unchecked), check.claims.clone());
        let verification = match loaded {
            Ok(loaded) => blocking(move |monitor| loaded.0.verify(&unchecked, claims, monitor)).await,
            Err(status) => Err(status),
        };
        let unknown =
            |status: Status| Some(Verification::Unknown(format!("it cannot be checked: {}", status.message())));
        let Some(verification) = verification.unwrap_or_else(unknown) else { return };
        self.handle.send(|state| state.core.on_checked(check, verification)).await;
    }

    /// Prices a solve's front on another sample, and brings that sample to the core, unless the solve ends first.
    pub(crate) async fn resample(self: Arc<Self>, asked: Resampling) {
        let id = asked.id;
        let sample = tokio::select! {
            sample = self.new_sample(asked.clone()) => sample.map_err(|status| status.message().to_owned()),
            () = self.handle.until(move |state| state.core.is_over(id)) => return,
        };
        self.handle.send(|state| state.core.on_resampled(asked, sample)).await;
    }

    async fn new_sample(&self, asked: Resampling) -> Result<NewSample, Status> {
        let instance = self.open(&asked.instance).await?.0.prepared.instance().clone();
        let mut instance = instance.with_scenarios(asked.scenarios).map_err(rejected)?;
        if let Some(memory) = asked.within {
            // What the footprint holds beside the sample, for the instance's bytes on their way.
            let travel = asked.instance.footprint.total().saturating_sub(Footprint::of(&instance, 0).total());
            let fit = move || smaller_samples(&instance).find(|few| Footprint::of(few, 0).total() + travel <= memory);
            instance =
                self.loads.run(fit).await?.ok_or_else(|| Status::resource_exhausted("no sample fits a worker"))?;
        }
        let encode = move || {
            let (hash, bytes) = Source::of(&instance).encode();
            (describe(&instance, hash, bytes.len()), bytes, instance)
        };
        let (described, bytes, instance) = self.loads.run(encode).await?;
        // It stays in the cache, for the reports that will follow.
        let load = |room| self.load(instance, &described, room);
        let loaded = self.cache.get(&described.hash, self.bytes_for(&described), load).await?;
        let price = move |monitor: Monitor| loaded.0.prepared.exact_by(&asked.orders, None, monitor);
        let figures = self.loads.run_while_awaited(price).await?;
        Ok(NewSample { instance: described, bytes, figures })
    }

    fn is_in_pieces(&self, InstanceRef { footprint, bytes_in_pieces, .. }: &InstanceRef) -> bool {
        footprint.total() > MOST_HELD.min(self.cache.limit() / 2) && (1..footprint.total()).contains(bytes_in_pieces)
    }

    /// Refuses a submission with an instance that could never be checked within the memory here.
    pub(crate) fn check_fits(&self, spec: &Spec) -> Result<(), Status> {
        spec.instances().try_for_each(|instance| self.cache.check_fits(self.bytes_for(instance)))
    }

    /// The memory that an instance takes here.
    fn bytes_for(&self, instance: &InstanceRef) -> u64 {
        if self.is_in_pieces(instance) { instance.bytes_in_pieces } else { instance.footprint.total() }
    }

    /// The memory for a plan's outcomes.
    pub(crate) fn outcome_bytes(&self) -> u64 {
        ValidationSettings::default().within(self.cache.limit() / OUTCOME_PARTS).outcome_bytes
    }

    /// Waits for the memory to read one of the app's workbooks, or to work on one of its plans.
    ///
    /// What that takes is known only once it is done. So each gets much, and a small coordinator does one at a time.
    pub(crate) async fn room_for_the_app(&self) -> Result<Reservation, Status> {
        self.cache.reserve(APP_WORK_BYTES.min(self.cache.limit() / 3 * 2)).await
    }

    /// Opens an instance, and waits for the memory to make a plan of it, with `more` bytes beside that.
    pub(crate) async fn open_for_plan(
        &self,
        known: &InstanceRef,
        more: impl FnOnce(&Instance) -> u64,
    ) -> Result<(Cached<Loaded>, Reservation), Status> {
        // If several waited, each with its instance open, they could hold all the memory between them for ever.
        let _admitted = self.admission.lock().await;
        let loaded = self.open(known).await?;
        let instance = loaded.0.prepared.instance();
        let wanted = plan_bytes(instance) + self.outcome_bytes() + more(instance);
        // The instance's own bytes count a piece for one plan already.
        let room = self.cache.reserve(wanted.min(self.cache.limit() - loaded.1.bytes())).await?;
        Ok((loaded, room))
    }

    async fn open(&self, known: &InstanceRef) -> Result<Cached<Loaded>, Status> {
        // The reservation goes with the work, which takes a moment to end if its caller hangs up.
        let load = async |room| {
            let (mut bytes, mut parts) = (Vec::new(), 0);
            while let Some(part) = self.part(&known.hash, parts).await? {
                bytes.extend(part);
                parts += 1;
            }
            let (hash, encoded) = (known.hash.clone(), bytes.len());
            let (instance, room) =
                self.loads.run(move || (Source::decode(bytes, &hash).and_then(Source::open), room)).await?;
            let instance = instance?;
            // A submission that the first release took has no footprint.
            let described = describe(&instance, known.hash.clone(), encoded);
            self.cache.check_fits(self.bytes_for(&described))?;
            self.load(instance, &described, room).await
        };
        self.cache.get(&known.hash, self.bytes_for(known), load).await
    }

    async fn load(
        &self,
        instance: Instance,
        known: &InstanceRef,
        room: Reservation,
    ) -> Result<(Loaded, Reservation), Status> {
        let in_pieces = self.is_in_pieces(known);
        let load = move |monitor: Monitor| Some((Loaded::new(instance, Kernel::detect(), in_pieces, monitor)?, room));
        self.loads.run_while_awaited(load).await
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
