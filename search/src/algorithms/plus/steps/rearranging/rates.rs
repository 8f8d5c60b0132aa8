//! Learns which sorts of move repay their work.

use mombo_model::Stream;
use rand::RngExt;

/// The weights are brought up to date after so many moves.
const MOVES_PER_UPDATE: usize = 128;
/// Each time, what has been seen so far fades to this share.
const FADING: f64 = 0.98;
/// No sort falls below this share of the best one's weight, so that it can prove itself again.
const FLOOR: f64 = 0.05;
/// A sort begins as if so many of its moves had been as useful as the average.
const PRIOR_MOVES: f64 = 30.0;
/// A sort with this weight is always admitted, and one with less in proportion.
const ALWAYS_ADMITTED: f64 = 0.5;

#[derive(Clone, Copy, Default)]
struct Record {
    moves: f64,
    effort: f64,
    gain: f64,
}

/// A weight for each sort of move: its recent gain for its work, as a share of the best one's.
pub(super) struct Rates {
    records: Vec<Record>,
    weights: Vec<f64>,
    /// Their running sums.
    bounds: Vec<f64>,
    moves: usize,
}

impl Rates {
    pub(super) fn new(sorts: usize) -> Self {
        let bounds = (1..=sorts).map(|count| count as f64).collect();
        Self { records: vec![Record::default(); sorts], weights: vec![1.0; sorts], bounds, moves: 0 }
    }

    /// A sort, with a chance in proportion to its weight.
    pub(super) fn draw(&self, rng: &mut Stream) -> usize {
        let drawn = rng.random::<f64>() * self.bounds[self.bounds.len() - 1];
        self.bounds.partition_point(|&bound| bound <= drawn).min(self.bounds.len() - 1)
    }

    /// Whether a move of this sort is worth a look this time.
    pub(super) fn admits(&self, sort: usize, rng: &mut Stream) -> bool {
        rng.random::<f64>() < self.weights[sort] / ALWAYS_ADMITTED
    }

    pub(super) fn record(&mut self, sort: usize, effort: u64, gain: f64) {
        let record = &mut self.records[sort];
        record.moves += 1.0;
        record.effort += effort as f64;
        record.gain += gain;
        self.moves += 1;
        if self.moves.is_multiple_of(MOVES_PER_UPDATE) {
            self.update();
        }
    }

    fn update(&mut self) {
        let sum = |part: fn(&Record) -> f64| self.records.iter().map(part).sum::<f64>().max(f64::MIN_POSITIVE);
        let share = PRIOR_MOVES / sum(|record| record.moves);
        let (prior_gain, prior_effort) = (share * sum(|record| record.gain), share * sum(|record| record.effort));
        let rate = |record: &Record| (record.gain + prior_gain) / (record.effort + prior_effort);
        let (best, mut sum) = (self.records.iter().map(rate).fold(f64::MIN_POSITIVE, f64::max), 0.0);
        for ((record, weight), bound) in self.records.iter_mut().zip(&mut self.weights).zip(&mut self.bounds) {
            *weight = (rate(record) / best).max(FLOOR);
            sum += *weight;
            *bound = sum;
            *record =
                Record { moves: FADING * record.moves, effort: FADING * record.effort, gain: FADING * record.gain };
        }
    }
}
