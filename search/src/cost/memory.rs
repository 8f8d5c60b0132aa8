//! The memory that an instance takes: upper estimates, in bytes.

use mombo_kernel::EngineKind;
use mombo_model::limits::STRIP;
use mombo_model::{BLOCK, Instance, Station, Visit, walk};
use serde::{Deserialize, Serialize};

const MIB: u64 = 1 << 20;
const FLOAT: u64 = size_of::<f64>() as u64;

/// What a process keeps for itself, its connections and its database.
const OWN_BYTES: u64 = 64 * MIB;
/// An engine for general lines keeps only so many bytes of the line's state after each job.
const MOST_HEAD_BYTES: u64 = 32 * MIB;
/// With a choice of machines, estimates are made on at most so many scenarios. For each operation, a block of them
/// takes so many bytes beside its heads, and so do all the plans that an island holds.
const MOST_IN_FOCUS: usize = 2048;
const BASE_BYTES: u64 = 64;
const PLANS_BYTES: u64 = 2048;
/// The beam of the default search: on many scenarios, and on one.
const BEAM_BYTES: u64 = 8 * MIB;
const LONE_BEAM_BYTES: u64 = 64 * MIB;
/// A search keeps a table of its uncertain changeovers if that has at most so many numbers.
const MOST_TABLED: u64 = 1 << 21;
/// A report's timetables, its jobs' completions and its page.
const REPORT_BYTES: u64 = 32 * MIB;

/// What a search takes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Footprint {
    /// For the instance, once in each process, at the height of loading it.
    pub instance: u64,
    /// For each island or run that searches it.
    pub task: u64,
}

impl Footprint {
    /// For an instance that travels in `encoded` bytes.
    pub fn of(instance: &Instance, encoded: usize) -> Self {
        let (rows, jobs, scenarios) = (instance.rows() as u64, instance.shop().jobs() as u64, instance.scenarios());
        let changeovers = if has_changeover_table(instance) { uncertain(instance) } else { 0 };
        let sample = FLOAT * (rows + changeovers) * lanes(scenarios, BLOCK);
        let engine = EngineKind::choose(instance.shop(), instance.rows(), scenarios, instance.goal());
        let (packed, heads) = if engine == EngineKind::Blocking {
            // A tick has up to 4 bytes, or 8 in a shop so small that nothing is rounded. Each has a head and a tail.
            let ticks = if jobs < 10 { 8 } else { 4 } * rows * lanes(scenarios, STRIP);
            (ticks, 2 * ticks)
        } else {
            // Ticks of 2 bytes may be followed by finer ones of 4.
            let (tick_bytes, drawn) = match engine {
                EngineKind::Line => (6, uncertain(instance)),
                EngineKind::Stages => (2, changeovers),
                EngineKind::Blocking | EngineKind::General => (0, 0),
            };
            let ticks = tick_bytes * (rows + drawn) * lanes(scenarios, engine.width());
            // A search keeps a copy of the first block, unless that is all.
            let first_block = if scenarios > BLOCK { FLOAT * rows * BLOCK as u64 } else { 0 };
            let heads = if engine == EngineKind::Stages { plans_and_heads(instance) } else { general_heads(instance) };
            (ticks + first_block, heads)
        };
        let beam = if scenarios == 1 { LONE_BEAM_BYTES } else { BEAM_BYTES };
        let orders_and_outline = 2048 * jobs + 64 * instance.shop().operations() as u64 + 12 * matrix_cells(instance);
        Self {
            instance: description(instance, encoded) + sample + packed + hash_bytes(instance),
            task: heads + beam + orders_and_outline + 64 * scenarios as u64,
        }
    }

    /// For a process that only prices orders, and draws the scenarios in pieces: one for a check and one for a plan.
    pub fn in_pieces(instance: &Instance, encoded: usize) -> u64 {
        let listed =
            instance.listed().map_or(0, |listed| FLOAT * listed.rows() as u64 * lanes(listed.scenarios(), BLOCK));
        let outcomes = 2048 * instance.scenarios() as u64;
        description(instance, encoded) + listed + 2 * piece_bytes(instance) + hash_bytes(instance) + outcomes
    }

    /// For the same instance with `factor` times as many scenarios.
    pub fn scaled(self, factor: f64) -> Self {
        let [instance, task] = [self.instance, self.task].map(|bytes| (bytes as f64 * factor) as u64);
        Self { instance, task }
    }

    /// For the instance and one task.
    pub fn total(self) -> u64 {
        self.instance + self.task
    }
}

/// What it takes to make a plan and its report, beside the instance and what its orders give in each scenario.
pub fn plan_bytes(instance: &Instance) -> u64 {
    // The timetable of a plan with lists is held whole. A single line's is made as it is read.
    let visits = if instance.shop().has_lists() { instance.shop().visits() } else { 0 };
    let timetable = visits * size_of::<Visit>() as u64;
    piece_bytes(instance) + 2 * FLOAT * instance.fresh_rows() as u64 + timetable + REPORT_BYTES
}

/// Whether a search keeps a table of the uncertain changeovers in all its scenarios.
pub fn has_changeover_table(instance: &Instance) -> bool {
    instance.tabled_changeovers() > 0 || uncertain(instance) * lanes(instance.scenarios(), BLOCK) <= MOST_TABLED
}

/// What is left for instances and tasks of a process's `limit`.
pub fn usable_memory(limit: u64) -> u64 {
    (limit - limit / 10).saturating_sub(OWN_BYTES).max(limit / 4)
}

/// The least limit under which `bytes` are usable, in mebibytes.
pub fn mib_needed(bytes: u64) -> u64 {
    ((bytes + OWN_BYTES).div_ceil(9) * 10).min(4 * bytes).div_ceil(MIB)
}

/// Several scenarios are held in whole groups of `width`.
fn lanes(scenarios: usize, width: usize) -> u64 {
    if scenarios == 1 { 1 } else { scenarios.next_multiple_of(width) as u64 }
}

fn uncertain(instance: &Instance) -> u64 {
    instance.shop().uncertain_changeover_count() as u64
}

fn matrix_cells(instance: &Instance) -> u64 {
    let matrices = instance.shop().rules().stations.iter().filter_map(|station| station.changeovers.as_ref());
    matrices.map(|matrix| matrix.families().pow(2) as u64).sum()
}

/// The laws, the mean times and the rules, with the copies that the engines make of them.
fn description(instance: &Instance, encoded: usize) -> u64 {
    let shop = instance.shop();
    let calendars = shop.rules().stations.iter().map(|station| &station.calendar);
    let stops: usize = calendars
        .map(|calendar| calendar.stops().len() + calendar.repeating().map_or(0, |again| again.stops.len()))
        .sum();
    let times = 64 * shop.operations() as u64 + 32 * instance.rows() as u64;
    times + 32 * matrix_cells(instance) + 96 * uncertain(instance) + 48 * stops as u64 + 3 * encoded as u64
}

/// The hash gathers up to eight scenarios at a time.
fn hash_bytes(instance: &Instance) -> u64 {
    FLOAT * (instance.rows() as u64).max(uncertain(instance)) * instance.scenarios().min(8) as u64
}

/// The state of the line in one scenario. It grows with the places of its machines and buffers.
fn state_bytes(instance: &Instance) -> u64 {
    walk::state_bytes(instance.shop()) as u64
}

/// The states that an island keeps after each job: for its scenarios, and for the mean times.
fn general_heads(instance: &Instance) -> u64 {
    let (state, jobs) = (state_bytes(instance), instance.shop().jobs() as u64);
    let in_all_scenarios = state * lanes(instance.scenarios(), BLOCK);
    // However large a state is, each block has one or two, and an island works on a few more.
    let least = in_all_scenarios + 4 * state * lanes(instance.scenarios().min(BLOCK), BLOCK);
    // The line engine keeps its own, and those of the general engine for orders that its lanes cannot hold.
    least + 2 * (jobs * in_all_scenarios).min(MOST_HEAD_BYTES) + (jobs * state).min(MOST_HEAD_BYTES)
}

/// What an island keeps in a shop with a choice of machines.
fn plans_and_heads(instance: &Instance) -> u64 {
    let (shop, scenarios) = (instance.shop(), instance.scenarios());
    let operations = (shop.jobs() * shop.rules().stages().count()) as u64;
    let rows = |station: &Station| station.count + station.capacity + station.places_behind().unwrap_or(0);
    let state = shop.rules().stations.iter().map(rows).max().unwrap_or(0) + shop.rules().crew;
    let in_focus = lanes(scenarios.min(MOST_IN_FOCUS), BLOCK);
    let heads = FLOAT * (shop.visits() + operations * u64::from(state)) * in_focus;
    let bases = (BASE_BYTES * operations + FLOAT * BLOCK as u64 * shop.jobs() as u64) * in_focus.div_ceil(BLOCK as u64);
    // One floor each for orders, plans, migrants and estimates.
    let floors = 4 * state_bytes(instance) * lanes(scenarios.min(BLOCK), BLOCK);
    heads.min(2 * MOST_HEAD_BYTES) + bases + floors + PLANS_BYTES * operations
}

/// One piece of a sample that is not held, and the walk through it. Nothing is drawn if the times are fixed.
fn piece_bytes(instance: &Instance) -> u64 {
    let scenarios = if instance.has_fresh() { instance.piece_scenarios() } else { 0 };
    let numbers = (instance.fresh_rows() + instance.tabled_changeovers()) as u64;
    FLOAT * numbers * lanes(scenarios, BLOCK) + state_bytes(instance) * BLOCK as u64
}
