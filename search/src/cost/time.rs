//! The time that it takes to draw an instance's scenarios, and to take an order through them.

use mombo_kernel::EngineKind;
use mombo_model::limits::STRIP;
use mombo_model::{BLOCK, Calendar, Error, Instance, Law, option, walk};

use super::load::Load;

// The limits of a search, in seconds. Neither one order nor one scenario can be broken off halfway, and a plan needs a
// few orders on at least one scenario. These keep the wait after Ctrl-C within a second.
const MOST_FOR_AN_ORDER_IN_ONE_SCENARIO: f64 = 0.1;
const MOST_FOR_AN_ORDER_IN_ALL_SCENARIOS: f64 = 0.4;
const MOST_TO_DRAW_ONE_SCENARIO: f64 = 0.25;
const MOST_TO_DRAW_ALL_SCENARIOS: f64 = 15.0;

/// A block of scenarios that takes an order longer than so many seconds is walked one scenario at a time.
const SLOW_BLOCK: f64 = 0.05;
/// What is done at once takes at most so many seconds.
const AT_ONCE: f64 = 0.3;

const NANOSECOND: f64 = 1e-9;

/// Nanoseconds for one step of a walk: in a lone scenario, and in a block of them.
#[derive(Debug, Clone, Copy)]
struct Step {
    lone: f64,
    block: f64,
}

impl Step {
    fn add(&mut self, count: f64, step: Self) {
        self.lone += count * step.lone;
        self.block += count * step.block;
    }
}

/// One sublot on one machine: of the paper's shop, and of any other line.
const BLOCKING_VISIT: Step = Step { lone: 1.5, block: 6.4 };
const GENERAL_VISIT: Step = Step { lone: 4.0, block: 13.0 };
/// The same where plans have lists, and the machines must be asked which can move.
const LISTED_VISIT: Step = Step { lone: 35.0, block: 60.0 };
/// Giving the jobs of a bare order their routes: for each visit, and for each job and machine.
const ROUTING_OF_A_VISIT: f64 = 70.0;
const ROUTING_OF_AN_OPERATION: f64 = 45.0;
/// A visit in ticks, for each scenario.
const VISIT_IN_TICKS: f64 = 0.04;
/// Finding a visit's place in a calendar, and passing one stop there.
const CALENDAR_LOOKUP: Step = Step { lone: 22.0, block: 30.0 };
const STOP: Step = Step { lone: 3.0, block: 14.0 };
/// The scenarios of a block pass their stops together unless they lie more stops apart than this.
const STOPS_TOGETHER: f64 = 48.0;
/// They drift apart by about this share of the whole plan's length.
const DRIFT: f64 = 0.05;
/// A line with shifts and breaks is up to so many times as slow as one that never stops.
const ORDINARY_SLOWDOWN: f64 = 10.0;
/// Emptying one number of a walk's state, which is large where buffers are.
const STATE_NUMBER: Step = Step { lone: 0.3, block: 10.0 };
/// Finding an uncertain changeover, and starting its random stream.
const CHANGEOVER_LOOKUP: f64 = 40.0;
/// The wait until one failure. Its repair is drawn alone, which takes twice as long as in a block.
const FAILURE: f64 = 8.0;
/// Hashing one number.
const HASH: f64 = 6.0;
/// Keeping one completion of a job, and finding its rank among the others.
const COMPLETION: f64 = 10.0;

/// Nanoseconds for one draw.
fn draw_of(law: &Law) -> f64 {
    match law {
        Law::Fixed(_) => 2.0,
        Law::Uniform { .. } | Law::Whole { .. } => 3.0,
        Law::Triangular { .. } | Law::Measured(_) => 4.0,
        Law::Normal { .. } | Law::Exponential { .. } => 6.0,
        Law::LogNormal { .. } => 13.0,
        Law::Gamma { .. } => 17.0,
    }
}

/// What one instance costs, in seconds.
#[derive(Debug, Clone, Copy)]
pub struct Cost {
    /// The nanoseconds to draw one scenario, and to hash it.
    draw: f64,
    hash: f64,
    /// One order's walk.
    walk: Step,
    /// The same if there were nothing to it but visits with rules.
    plain_walk: Step,
    /// The nanoseconds to give a bare order its routes.
    routing: f64,
    /// The visits that it takes one by one.
    visits: f64,
    jobs: f64,
    is_in_ticks: bool,
    is_drawn: bool,
    /// Whether fresh scenarios are drawn one at a time, since a block of them is too large.
    draws_alone: bool,
}

impl Cost {
    /// It takes a look at each job and machine, and draws nothing.
    pub fn of(instance: &Instance) -> Self {
        let (shop, visits) = (instance.shop(), visits(instance));
        let mut walk = Step { lone: 0.0, block: 0.0 };
        let (visit, mut plain_walk) = (if shop.has_lists() { LISTED_VISIT } else { GENERAL_VISIT }, walk);
        plain_walk.add(visits, visit);
        walk.add(visits, if shop.is_blocking() { BLOCKING_VISIT } else { visit });
        walk.add((walk::state_bytes(shop) / size_of::<f64>()) as f64, STATE_NUMBER);

        let (mut draw, mut hash) = (draw_of_times(instance), HASH * instance.rows() as f64);
        let loads = Load::of_each_machine(instance);
        let busiest = loads.iter().map(|load| load.taken().work).fold(0.0, f64::max);
        for (machine, station) in shop.rules().stations.iter().enumerate() {
            let (offered, taken) = (loads[machine], loads[machine].taken());
            if !station.calendar.is_empty() && taken.sublots > 0.0 {
                let calendar = calendar_step(&station.calendar, station.capacity, taken.work, busiest, taken.sublots);
                walk.add(taken.sublots, calendar);
            }
            if let Some(breakdowns) = instance.recipe().and_then(|recipe| recipe.variation().breakdowns.get(&machine)) {
                let failures = offered.work / breakdowns.mtbf;
                draw += offered.sublots * FAILURE + failures * (FAILURE + 2.0 * draw_of(&breakdowns.repair));
            }
            let uncertain = station.changeovers.as_ref().map_or(&[][..], |matrix| matrix.uncertain());
            if uncertain.is_empty() {
                continue;
            }
            let all: f64 = uncertain.iter().map(|(_, law)| draw_of(law)).sum();
            // The hash takes every changeover, and draws a block four times over to have them in its order.
            hash += 3.0 * all + HASH * uncertain.len() as f64;
            let is_tabled = instance.tabled_changeovers() > 0;
            draw += if is_tabled { all } else { 0.0 };
            let each = CHANGEOVER_LOOKUP + if is_tabled { 0.0 } else { BLOCK as f64 * all / uncertain.len() as f64 };
            walk.add(offered.share * shop.jobs() as f64, Step { lone: each, block: each });
        }
        // A job is tried on a route and then run on it, through the same stops as in a walk.
        let routing = ROUTING_OF_A_VISIT * visits
            + ROUTING_OF_AN_OPERATION * shop.operations() as f64
            + 2.0 * (walk.lone - plain_walk.lone);
        Self {
            draw,
            hash,
            walk,
            plain_walk,
            routing: if shop.has_lists() { routing } else { 0.0 },
            visits,
            jobs: shop.jobs() as f64,
            is_in_ticks: EngineKind::choose(shop, instance.fresh_rows(), BLOCK, instance.goal())
                == EngineKind::Blocking,
            is_drawn: instance.is_drawn(),
            draws_alone: instance.piece_scenarios() == 1,
        }
    }

    /// To draw so many scenarios at once.
    pub fn draw(self, scenarios: usize) -> f64 {
        NANOSECOND * self.draw * scenarios as f64
    }

    /// To draw so many fresh scenarios, piece by piece.
    fn draw_in_pieces(self, scenarios: usize) -> f64 {
        // A lone scenario comes after those before it in its block: half a block, on average.
        let each = if self.draws_alone { (scenarios.min(BLOCK) + 1) as f64 / 2.0 } else { 1.0 };
        each * self.draw(scenarios)
    }

    /// To hash so many scenarios.
    pub fn hash(self, scenarios: usize) -> f64 {
        NANOSECOND * self.hash * scenarios as f64
    }

    /// To have so many scenarios ready to search: drawn, unless they are listed, and hashed.
    pub fn prepare(self, scenarios: usize) -> f64 {
        self.hash(scenarios) + if self.is_drawn { self.draw(scenarios) } else { 0.0 }
    }

    /// Whether an exact walk had better take one scenario at a time, so that it can make do with a few.
    pub fn walks_alone(self) -> bool {
        NANOSECOND * self.walk.block > SLOW_BLOCK
    }

    /// To give the jobs of one bare order their routes. A single line needs none.
    pub fn route(self) -> f64 {
        NANOSECOND * self.routing
    }

    /// To walk one order exactly through so many scenarios.
    pub fn walk(self, scenarios: usize) -> f64 {
        if self.walks_alone() { NANOSECOND * self.walk.lone * scenarios as f64 } else { self.in_blocks(scenarios) }
    }

    /// The same for fresh ones.
    fn walk_in_pieces(self, scenarios: usize) -> f64 {
        if self.draws_alone { self.walk(1) * scenarios as f64 } else { self.walk(scenarios) }
    }

    /// To draw so many fresh scenarios, and walk so many orders through them exactly.
    pub fn fresh(self, scenarios: usize, orders: usize) -> f64 {
        self.draw_in_pieces(scenarios) + orders as f64 * self.walk_in_pieces(scenarios)
    }

    /// The same by the fastest engine, which may round the times.
    pub fn screen(self, scenarios: usize, orders: usize) -> f64 {
        if self.screens_in_ticks() {
            self.draw(scenarios) + orders as f64 * self.search(scenarios)
        } else {
            self.fresh(scenarios, orders)
        }
    }

    /// To work out when each job of one order ends, in so many fresh scenarios that have been drawn.
    pub fn outlook(self, scenarios: usize) -> f64 {
        self.walk_in_pieces(scenarios) + NANOSECOND * COMPLETION * self.jobs * scenarios as f64
    }

    /// To sum up a timetable that has so many [steps](mombo_model::passage_steps).
    pub fn timetable(self, steps: u64) -> f64 {
        // Its steps know nothing of stops, which slow it as they do a walk.
        NANOSECOND * steps as f64 * (self.walk.lone / self.plain_walk.lone).max(1.0)
    }

    /// For a search to price one whole order on so many scenarios, at most.
    pub fn search(self, scenarios: usize) -> f64 {
        if self.is_in_ticks && scenarios > 1 {
            NANOSECOND * VISIT_IN_TICKS * self.visits * scenarios.next_multiple_of(STRIP) as f64
        } else {
            self.in_blocks(scenarios)
        }
    }

    fn in_blocks(self, scenarios: usize) -> f64 {
        NANOSECOND * if scenarios == 1 { self.walk.lone } else { self.walk.block * scenarios.div_ceil(BLOCK) as f64 }
    }

    /// Whether fresh scenarios are worth packing into ticks to compare orders on.
    pub fn screens_in_ticks(self) -> bool {
        self.is_in_ticks && !self.draws_alone && self.search(STRIP) <= SLOW_BLOCK / 2.0
    }

    /// How many times as long as on an ordinary line with shifts a search takes for each order, and at least 1.
    pub fn search_slowdown(self) -> f64 {
        (self.walk.block / (ORDINARY_SLOWDOWN * self.plain_walk.block)).max(1.0)
    }

    /// The scenarios on which so many `orders` can be priced at once, starting from nothing: a block, or else one.
    pub fn scenarios_at_once(self, orders: usize) -> usize {
        if self.prepare(BLOCK) + orders as f64 * self.walk(BLOCK) <= AT_ONCE { BLOCK } else { 1 }
    }

    /// The orders that can be priced at once on one scenario.
    pub fn orders_at_once(self) -> usize {
        (AT_ONCE / self.walk(1)) as usize
    }

    /// The orders to start from that a search of so many scenarios can price at once.
    pub fn starts_at_once(self, scenarios: usize) -> usize {
        ((AT_ONCE / (self.route() + self.search(scenarios))) as usize).max(1)
    }

    /// The scenarios that can be prepared at once, if each takes `seconds`.
    pub(crate) fn drawn_at_once(seconds: f64) -> usize {
        (AT_ONCE / seconds) as usize
    }

    /// Refuses a search of so many scenarios that could neither keep to its time nor be stopped within a second.
    pub fn check_search(self, scenarios: usize) -> Result<(), Error> {
        let refuse = |what: &str, seconds: f64, limit: f64, remedy: String| {
            let cause = format!("{what} would take about {seconds:.2} s, past the limit of {limit} s for a search");
            Err(Error::new(cause, remedy))
        };
        let one_order = self.route() + self.walk(1);
        if one_order > MOST_FOR_AN_ORDER_IN_ONE_SCENARIO {
            let what = format!("following one sequence through its {:.0} sublots x machines", self.visits);
            let remedy = "use larger sublots, fewer jobs at a time, or calendars with fewer stops";
            return refuse(&what, one_order, MOST_FOR_AN_ORDER_IN_ONE_SCENARIO, remedy.into());
        }
        if self.draw(1) > MOST_TO_DRAW_ONE_SCENARIO {
            let remedy = "count short, frequent failures as part of the times, or use larger sublots or fewer jobs";
            return refuse("drawing the times of one scenario", self.draw(1), MOST_TO_DRAW_ONE_SCENARIO, remedy.into());
        }
        let is_slow_to_price = |count: usize| self.search(count) > MOST_FOR_AN_ORDER_IN_ALL_SCENARIOS;
        let is_slow_to_draw = |count: usize| self.prepare(count) > MOST_TO_DRAW_ALL_SCENARIOS;
        let fewer = || {
            let most = (1..scenarios).rfind(|&count| !is_slow_to_price(count) && !is_slow_to_draw(count));
            format!("set {} to at most {} for this line", option("scenarios"), most.unwrap_or(1))
        };
        if is_slow_to_price(scenarios) {
            let what = format!("following one sequence through {scenarios} scenarios");
            return refuse(&what, self.search(scenarios), MOST_FOR_AN_ORDER_IN_ALL_SCENARIOS, fewer());
        }
        if is_slow_to_draw(scenarios) {
            let what = format!("drawing {scenarios} scenarios");
            return refuse(&what, self.prepare(scenarios), MOST_TO_DRAW_ALL_SCENARIOS, fewer());
        }
        Ok(())
    }
}

/// The sublots × machines of one order. On the paper's shop, a long run of like sublots is skipped.
fn visits(instance: &Instance) -> f64 {
    let (shop, machines) = (instance.shop(), instance.shop().machines() as u64);
    let skips = shop.is_blocking() && instance.rows().max(instance.fresh_rows()) == shop.operations();
    if !skips {
        return shop.visits() as f64;
    }
    (machines * shop.sublots().iter().map(|&sublots| u64::from(sublots).min(3 * machines)).sum::<u64>()) as f64
}

/// The nanoseconds to draw one scenario's times, without failures and changeovers.
fn draw_of_times(instance: &Instance) -> f64 {
    let Some(recipe) = instance.recipe().filter(|recipe| recipe.is_random()) else {
        return draw_of(&Law::Fixed(0.0)) * instance.fresh_rows() as f64;
    };
    // A log is cut into its jobs once for each block, at about two nanoseconds a job.
    let logs = recipe.variation().logged_jobs.values().map(|jobs| 2.0 * jobs.len() as f64 / BLOCK as f64);
    let all: f64 = recipe.laws().iter().map(draw_of).chain(logs).sum();
    // Each job draws the day's factor, and its own.
    let deviations = [recipe.variation().bad_day, recipe.variation().order_variation];
    let factors = deviations.into_iter().filter(|&sd| sd > 0.0).map(|sd| draw_of(&Law::LogNormal { mean: 1.0, sd }));
    all / recipe.laws().len() as f64 * instance.fresh_rows() as f64
        + factors.sum::<f64>() * instance.shop().jobs() as f64
}

/// What a calendar adds to each visit of a machine with this `load`, on a line whose `busiest` machine has that one.
fn calendar_step(calendar: &Calendar, capacity: u32, load: f64, busiest: f64, sublots: f64) -> Step {
    let (work, single_stops) = (load / sublots, calendar.stops().len() as f64);
    // A single stop interrupts each of the machine's places once, and no period is skipped next to it.
    let at_single_stops = single_stops * f64::from(capacity) / sublots * (1.0 + calendar.stops_met(work).min(256.0));
    let passed = calendar.stops_passed(work) + at_single_stops;
    let lone = CALENDAR_LOOKUP.lone + STOP.lone * passed;
    let apart = calendar.stops_met(work) + at_single_stops + DRIFT * (calendar.stops_met(busiest) + single_stops);
    let together = CALENDAR_LOOKUP.block + STOP.block * apart.min(STOPS_TOGETHER);
    Step { lone, block: if apart <= STOPS_TOGETHER { together } else { together + BLOCK as f64 * lone } }
}
