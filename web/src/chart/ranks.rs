//! Demšar's (2006) diagram of mean ranks. Its bars come from tests of pairs, as Benavoli et al. (2016) advise.

use std::ops::RangeInclusive;

use super::drawing::{Anchor, Drawing, colour, series_colour, width_of};

const AXIS: f64 = 56.0;
const WIDTH: f64 = 360.0;
const BAR: f64 = 8.0;
const ROW: f64 = 18.0;

/// Mean ranks along an axis. A bar joins neighbours of which no two differ.
pub struct RankDiagram<F> {
    /// What it shows.
    pub title: String,
    /// Each series' label, with its mean rank from 1 if it has one. Two or more do.
    pub ranks: Vec<(String, Option<f64>)>,
    /// Whether two series differ significantly.
    pub differ: F,
}

/// The longest runs of two or more of `count` places in which no two differ.
fn groups(count: usize, differ: impl Fn(usize, usize) -> bool) -> Vec<RangeInclusive<usize>> {
    let reach = |first: usize| {
        let outsider = (first + 1..count).find(|&next| (first..next).any(|member| differ(member, next)));
        first..=outsider.unwrap_or(count) - 1
    };
    let mut groups: Vec<_> = (0..count).map(reach).filter(|group| group.end() > group.start()).collect();
    groups.dedup_by_key(|group| *group.end());
    groups
}

impl<F: Fn(usize, usize) -> bool> RankDiagram<F> {
    /// Lays it out.
    pub fn draw(self) -> Drawing {
        let ranked = self.ranks.iter().enumerate().filter_map(|(series, (_, rank))| Some((series, (*rank)?)));
        let mut rising: Vec<(usize, f64)> = ranked.collect();
        rising.sort_by(|a, b| a.1.total_cmp(&b.1));
        let count = rising.len();
        let labels: Vec<_> =
            rising.iter().map(|&(series, rank)| format!("{} ({rank:.2})", self.ranks[series].0)).collect();
        let groups = groups(count, |a, b| (self.differ)(rising[a].0, rising[b].0));

        let (left, top) = (24.0 + width_of(&labels), AXIS + 22.0 + BAR * groups.len() as f64);
        let x = |rank: f64| left + (rank - 1.0) / (count - 1) as f64 * WIDTH;
        let foot = top + ROW * count.div_ceil(2) as f64 + 10.0;
        let mut drawing = Drawing::new(self.title, [2.0 * left + WIDTH, foot + 12.0]);
        drawing.line(&[[left, AXIS], [left + WIDTH, AXIS]], colour("--soft"), 1.0);
        for rank in (1..=count).step_by(count.div_ceil(15)) {
            let x = x(rank as f64);
            drawing.line(&[[x, AXIS], [x, AXIS - 4.0]], colour("--soft"), 1.0);
            drawing.text([x, AXIS - 8.0], Anchor::Middle, &rank.to_string());
        }
        for (place, &(series, rank)) in rising.iter().enumerate() {
            // The better half is named on the left and the rest on the right, the outermost first.
            let (row, edge, gap, anchor) = if place < count.div_ceil(2) {
                (place, left - 8.0, -4.0, Anchor::End)
            } else {
                (count - 1 - place, left + WIDTH + 8.0, 4.0, Anchor::Start)
            };
            let y = top + ROW * row as f64;
            drawing.line(&[[x(rank), AXIS], [x(rank), y], [edge, y]], series_colour(series), 1.0);
            drawing.text([edge + gap, y + 4.0], anchor, &labels[place]);
        }
        for (row, group) in groups.iter().enumerate() {
            let (from, to) = (x(rising[*group.start()].1) - 3.0, x(rising[*group.end()].1) + 3.0);
            let y = AXIS + 12.0 + BAR * row as f64;
            drawing.line(&[[from, y], [to, y]], colour("--ink"), 3.0);
        }
        let key = "Rank 1 is the best. A bar joins those of which no two differ significantly.";
        drawing.text([left + WIDTH / 2.0, foot], Anchor::Middle, key);
        drawing
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bar_joins_each_longest_run_in_which_no_two_differ() {
        let ranks = [1.0, 2.5, 3.0, 3.4, 3.9, 6.0];
        assert_eq!(groups(6, |a, b| ranks[b] - ranks[a] >= 1.0), [1..=3, 2..=4]);
        assert_eq!(groups(4, |a, b| (a, b) == (1, 2)), [0..=1, 2..=3]);
        assert_eq!(groups(3, |_, _| true), []);
    }
}
