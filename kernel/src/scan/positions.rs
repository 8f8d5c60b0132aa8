//! The heads, or the tails, of an order on an outline.

use mombo_model::rows::Row;

use super::SCAN;

/// A number for each stage at each position. They lie stage by stage, so that neighbouring positions are a row of lanes.
pub(super) struct ByPosition {
    numbers: Vec<i32>,
    /// The numbers of one stage. A row that begins at the last position still lies within them.
    stride: usize,
}

impl ByPosition {
    /// Zeros at the positions from 0 to `last`.
    pub(super) fn new(stages: usize, last: usize) -> Self {
        Self { numbers: vec![0; stages * (last + SCAN)], stride: last + SCAN }
    }

    /// For each stage, its numbers at the positions from `first` on. Those that are out of date are of an earlier order.
    #[inline(always)]
    pub(super) fn rows(&self, first: usize) -> impl Iterator<Item = &Row<i32, SCAN>> {
        self.numbers.chunks_exact(self.stride).map(move |stage| stage[first..].first_chunk().expect("a whole row"))
    }

    /// Puts one position into every lane of `line`.
    #[inline(always)]
    pub(super) fn read<const N: usize>(&self, position: usize, line: &mut [Row<i32, N>]) {
        for (lanes, stage) in line.iter_mut().zip(self.numbers.chunks_exact(self.stride)) {
            *lanes = [stage[position]; N];
        }
    }

    /// Takes one position from the first lane of `line`.
    #[inline(always)]
    pub(super) fn write<const N: usize>(&mut self, position: usize, line: &[Row<i32, N>]) {
        for (lanes, stage) in line.iter().zip(self.numbers.chunks_exact_mut(self.stride)) {
            stage[position] = lanes[0];
        }
    }
}
