//! The critical-difference diagram of Demšar (2006).

use std::fmt::{self, Display, Formatter};
use std::ops::RangeInclusive;

use super::svg::{END, MIDDLE, colour, frame, text, token, width_of};

const AXIS: f64 = 82.0;
const WIDTH: f64 = 360.0;
const BAR: f64 = 8.0;
const ROW: f64 = 18.0;

/// Mean ranks along an axis. A bar joins those that differ by less than the critical difference.
pub struct RankDiagram {
    /// What it shows.
    pub title: String,
    /// Two or more labels, each with its mean rank, from 1.
    pub ranks: Vec<(String, f64)>,
    /// The least difference of mean ranks that is significant.
    pub critical: f64,
}

/// The longest runs of two or more rising ranks that span less than `critical`.
fn groups(rising: &[f64], critical: f64) -> Vec<RangeInclusive<usize>> {
    let reach = |first: usize| first..=rising.partition_point(|rank| rank - rising[first] < critical) - 1;
    let mut groups: Vec<_> = (0..rising.len()).map(reach).filter(|group| group.end() > group.start()).collect();
    groups.dedup_by_key(|group| *group.end());
    groups
}

impl Display for RankDiagram {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let count = self.ranks.len();
        let mut series: Vec<usize> = (0..count).collect();
        series.sort_by(|&a, &b| self.ranks[a].1.total_cmp(&self.ranks[b].1));
        let rising: Vec<f64> = series.iter().map(|&each| self.ranks[each].1).collect();
        let labels: Vec<String> = self.ranks.iter().map(|(label, rank)| format!("{label} ({rank:.2})")).collect();
        let groups = groups(&rising, self.critical);

        let (left, top) = (24.0 + width_of(&labels), AXIS + 22.0 + BAR * groups.len() as f64);
        let x = |rank: f64| left + (rank - 1.0) / (count - 1) as f64 * WIDTH;
        let foot = top + ROW * count.div_ceil(2) as f64 + 10.0;
        let (soft, ink) = (token("--soft"), token("--ink"));
        frame(f, &self.title, [2.0 * left + WIDTH, foot + 12.0], |f| {
            let end = x((1.0 + self.critical).min(count as f64));
            writeln!(f, r#"<path d="M{left} 48v8m0-4H{end:.1}m0-4v8M{left} {AXIS}h{WIDTH}" stroke="{soft}"/>"#)?;
            text(f, [left, 42.0], "", &format!("critical difference: {:.2}", self.critical))?;
            for rank in (1..=count).step_by(count.div_ceil(15)) {
                writeln!(f, r#"<path d="M{:.1} {AXIS}v-4" stroke="{soft}"/>"#, x(rank as f64))?;
                text(f, [x(rank as f64), AXIS - 8.0], MIDDLE, &rank.to_string())?;
            }
            for (place, &each) in series.iter().enumerate() {
                // The better half is named on the left and the rest on the right, the outermost first.
                let (row, edge, gap, anchor) = match place < count.div_ceil(2) {
                    true => (place, left - 8.0, -4.0, END),
                    false => (count - 1 - place, left + WIDTH + 8.0, 4.0, ""),
                };
                let (from, y, colour) = (x(rising[place]), top + ROW * row as f64, colour(each));
                writeln!(f, r#"<path d="M{from:.1} {AXIS}V{y}H{edge}" fill="none" stroke="{colour}"/>"#)?;
                text(f, [edge + gap, y + 4.0], anchor, &labels[each])?;
            }
            for (row, group) in groups.iter().enumerate() {
                let (from, to) = (x(rising[*group.start()]) - 3.0, x(rising[*group.end()]) + 3.0);
                let y = AXIS + 12.0 + BAR * row as f64;
                writeln!(f, r#"<path d="M{from:.1} {y}H{to:.1}" stroke="{ink}" stroke-width="3"/>"#)?;
            }
            let key = "Rank 1 is the best. A bar joins those that Nemenyi's test cannot tell apart.";
            text(f, [left + WIDTH / 2.0, foot], MIDDLE, key)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bar_joins_each_longest_run_of_close_ranks() {
        assert_eq!(groups(&[1.0, 2.5, 3.0, 3.4, 3.9, 6.0], 1.0), [1..=3, 2..=4]);
        assert_eq!(groups(&[1.0, 2.0, 3.0], 1.0), []);
    }
}
