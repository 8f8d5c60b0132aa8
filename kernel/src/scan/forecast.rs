//! Builds orders from the front, for any cost: a partial order costs what it has cost, and a forecast of the rest.
//!
//! The forecast is a Lagrangian relaxation around known orders. At each position, time on the line has a price: what
//! the later jobs lose if they are all delayed. Each open job takes the position ahead that is cheapest for it.
//!
//! What makes sequencing hard is that a job delays all behind it. The relaxation drops that, and charges for the delay
//! instead. If three late jobs of weight 1 follow a position, a tick there costs 3. A job with 10 ticks of work then
//! pays 30 at that position, on top of its own tardiness there, and needs to know nothing of what the other jobs
//! choose.

use mombo_model::Job;
use mombo_model::rows::Rows;

use super::candidates::{Candidates, Lanes, TRIED, add_flagged, below, flagged, open_rows};
use super::outline::Terms;
use super::{Scanner, Weights};
use crate::changes::MOST_CHANGES;
use crate::guide::{Guide, Node, Step, key, unkey};
use crate::kernel::Kernel;

/// A job is late in part from so many jobs' time before its date, and fully so long after, since the next order
/// differs.
const BLUR: f32 = 4.0;
/// The positions to either side over which completions are averaged.
const SMOOTHING: usize = 2;
/// The most that a stage's logarithmic weight counts for, which keeps it within a float.
const MOST_EMPHASIS: f32 = 40.0;

/// What a forecast cannot learn from an order. All but the last are logarithms of a ratio of two stages' prices.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Emphasis {
    /// The last stage to the first, at the start of an order.
    pub start: f32,
    /// The same at its end.
    pub end: f32,
    /// The busiest stage to one with no work.
    pub load: f32,
    /// The share of the positions ahead that an open job lets pass before it finds one where it fits.
    pub wait: f32,
}

/// A node's numbers are when each stage is free, and last its cost so far.
pub struct Forecast {
    kernel: Kernel,
    candidates: Candidates,
    weights: Weights,
    pinned: Vec<Job>,
    jobs: usize,
    /// By row of jobs.
    terms: Vec<Terms<Lanes>>,
    /// By stage: a job's mean work.
    loads: Vec<f32>,
    /// The line's time for one job, in the known orders.
    pace: f32,
    /// By position: the price of delaying all jobs behind it, and the known orders' completion.
    prices: Vec<f32>,
    completions: Vec<f32>,
    /// By position and stage.
    stage_prices: Vec<f32>,
    /// By position and row of jobs: what each would cost if it were still open behind that position.
    outlooks: Vec<Lanes>,
    line: Rows<f32, TRIED>,
}

impl Forecast {
    /// Nothing if there are too many changeovers. It must [`learn`](Self::learn) and [`aim`](Self::aim) before a pass.
    pub fn new(scanner: &Scanner, pinned: &[Job]) -> Option<Self> {
        let (outline, jobs) = (&scanner.outline, scanner.outline.jobs.len());
        if outline.changes.neighbours().len() * jobs * outline.changing.len() > MOST_CHANGES {
            return None;
        }
        let (stages, rows) = (outline.stages(), jobs.div_ceil(TRIED));
        let load = |stage| (0..jobs as Job).map(|job| outline.work(job, stage)).sum::<f32>() / jobs as f32;
        let terms = |row: usize| {
            let lanes = |term: fn(Terms<f32>) -> f32| {
                std::array::from_fn(|lane| term(outline.jobs[(row * TRIED + lane).min(jobs - 1)].terms))
            };
            Terms {
                weight: lanes(|terms| terms.weight),
                release: lanes(|terms| terms.release),
                at_risk: lanes(|terms| terms.at_risk),
                blur: lanes(|terms| terms.blur),
                slope: lanes(|terms| terms.slope),
            }
        };
        Some(Self {
            kernel: scanner.kernel,
            candidates: Candidates::new(outline, false),
            weights: scanner.weights,
            pinned: pinned.to_vec(),
            terms: (0..rows).map(terms).collect(),
            loads: (0..stages).map(load).collect(),
            pace: 0.0,
            prices: vec![0.0; jobs],
            completions: vec![0.0; jobs],
            stage_prices: vec![0.0; jobs * stages],
            outlooks: vec![[0.0; TRIED]; jobs * rows],
            line: Rows::new(stages),
            jobs,
        })
    }

    /// Moves the prices a part of the way, up to 1, to those of a whole order.
    pub fn learn(&mut self, order: &[Job], part: f32) {
        let (mut free, mut before) = (vec![0.0; self.loads.len()], None);
        let complete = |&job: &Job| {
            self.candidates.append(&mut free, before.replace(job), job);
            free[free.len() - 1]
        };
        let ends: Vec<f32> = order.iter().map(complete).collect();
        let pace = (free.iter().sum::<f32>() / (free.len() * self.jobs) as f32).max(1.0);
        self.pace += part * (pace - self.pace);
        // From the last job backwards, the price grows by each job's slope: what it loses for a tick of delay. A delay
        // anywhere also lengthens the makespan, which is where the price starts.
        let (blur, mut price) = (BLUR * pace, self.weights.makespan);
        for (position, &job) in order.iter().enumerate().rev() {
            // The next order will have another job here, so a position's completion is the mean of those around it.
            let reach = position.min(self.jobs - 1 - position).min(SMOOTHING);
            let end = ends[position - reach..=position + reach].iter().sum::<f32>() / (2 * reach + 1) as f32;
            self.completions[position] += part * (end - self.completions[position]);
            self.prices[position] += part * (price - self.prices[position]);
            let (row, lane) = (usize::from(job) / TRIED, usize::from(job) % TRIED);
            let [early, late] = [-blur, blur].map(|off| self.cost(row, lane, ends[position] + off));
            price += (late - early) / (2.0 * blur);
        }
    }

    /// Shares the prices between the stages, and works out what each job would pay further on.
    pub fn aim(&mut self, Emphasis { start, end, load, wait }: Emphasis) {
        let (stages, rows) = (self.loads.len(), self.terms.len());
        let busiest = self.loads.iter().fold(f32::MIN_POSITIVE, |most, &load| most.max(load));
        // Each stage gets a weight, by its place on the line and by its load. Those are scaled to the position's price.
        for (position, prices) in self.stage_prices.chunks_exact_mut(stages).enumerate() {
            let lean = start + (end - start) * position as f32 / self.jobs as f32;
            for (stage, (price, own)) in prices.iter_mut().zip(&self.loads).enumerate() {
                *price = libm::expf(
                    (lean * stage as f32 / stages as f32 + load * (own / busiest - 1.0))
                        .clamp(-MOST_EMPHASIS, MOST_EMPHASIS),
                );
            }
            let factor = self.prices[position] / prices.iter().sum::<f32>();
            prices.iter_mut().for_each(|price| *price *= factor);
        }
        // By position, for one row of jobs at a time: the least that each pays there or anywhere behind it.
        let mut cheapest = vec![[f32::INFINITY; TRIED]; self.jobs + 1];
        for row in 0..rows {
            for (position, prices) in self.stage_prices.chunks_exact(stages).enumerate().rev() {
                let mut costs = self.costs(row, &[self.completions[position]; TRIED]);
                // A job takes the line's pace, and more or less as its work is above or below the mean.
                for ((work, load), price) in self.candidates.work(row).iter().zip(&self.loads).zip(prices) {
                    (0..TRIED).for_each(|lane| costs[lane] += price * (work[lane] - load + self.pace));
                }
                cheapest[position] = std::array::from_fn(|lane| costs[lane].min(cheapest[position + 1][lane]));
            }
            for position in 0..self.jobs {
                let next = position + 1 + (wait * (self.jobs - position) as f32) as usize;
                self.outlooks[position * rows + row] = cheapest[next.min(self.jobs - 1)];
            }
        }
    }

    /// What a row of jobs costs, if they end at `ends`.
    #[inline(always)]
    fn costs(&self, row: usize, ends: &Lanes) -> Lanes {
        let mut costs = *ends;
        for (lane, cost) in costs.iter_mut().enumerate() {
            *cost = self.cost(row, lane, *cost);
        }
        costs
    }

    #[inline(always)]
    fn cost(&self, row: usize, lane: usize, end: f32) -> f32 {
        let Terms { weight, release, at_risk, blur, slope } = &self.terms[row];
        let (weight, release, at_risk, blur, slope) =
            (weight[lane], release[lane], at_risk[lane], blur[lane], slope[lane]);
        self.weights.of_job(end, Terms { weight, release, at_risk, blur, slope })
    }
}

impl Guide for Forecast {
    type Number = f32;
    const MERGES_TWINS: bool = true;

    fn root(&self) -> (Vec<f32>, Option<Job>) {
        let (mut numbers, mut last) = (vec![0.0; self.loads.len() + 1], None);
        self.pinned.iter().for_each(|&job| self.extend(&mut numbers, last.replace(job), Step::behind(job)));
        (numbers, last)
    }

    fn children(&mut self, node: Node<'_, f32>, bound: i32, found: &mut Vec<(Step, i32)>) {
        let (position, stages) = (self.pinned.len() + node.placed, self.loads.len());
        self.kernel.vectorised(
            #[inline(always)]
            || {
                // A child costs what its parent has cost, the outlooks of all jobs that stay open, its own job's cost,
                // and the price of the time used on each stage. The outlooks are summed once, and each child takes its
                // own off.
                let (outlooks, mut ahead) = (&self.outlooks[position * self.terms.len()..], [0.0; TRIED]);
                for (row, open) in open_rows(node.open) {
                    add_flagged(&mut ahead, &outlooks[row], open);
                }
                let (known, bound) = (node.numbers[stages] + ahead.iter().sum::<f32>(), unkey(bound));
                for (row, open) in open_rows(node.open) {
                    let (prices, mut costs) = (&self.stage_prices[position * stages..][..stages], [0.0; TRIED]);
                    let [ends, changing] = self.candidates.try_row(
                        (node.numbers, node.last),
                        row,
                        &mut self.line,
                        #[inline(always)]
                        |stage, free| {
                            // Not `for_each`, which may stay a call outside these instructions.
                            for lane in 0..TRIED {
                                costs[lane] += prices[stage] * free[lane];
                            }
                        },
                    );
                    let own = self.costs(row, &ends);
                    for lane in 0..TRIED {
                        costs[lane] +=
                            own[lane] + (known - outlooks[row][lane]) + self.weights.changeover * changing[lane];
                    }
                    for lane in flagged(below(&costs, bound) & open) {
                        found.push((Step::behind((row * TRIED + lane) as Job), key(costs[lane])));
                    }
                }
            },
        );
    }

    fn extend(&self, numbers: &mut [f32], last: Option<Job>, Step { job, .. }: Step) {
        let (stages, row, lane) = (self.loads.len(), usize::from(job) / TRIED, usize::from(job) % TRIED);
        let changing = self.candidates.append(numbers, last, job);
        numbers[stages] += self.weights.changeover * changing + self.cost(row, lane, numbers[stages - 1]);
    }

    fn finish(&self, node: Node<'_, f32>) -> i32 {
        let stages = self.loads.len();
        key(node.numbers[stages] + self.weights.makespan * node.numbers[stages - 1])
    }

    fn effort(&self) -> usize {
        self.terms.len() * self.loads.len() * (1 + self.candidates.most_sublots()) + 60
    }
}
