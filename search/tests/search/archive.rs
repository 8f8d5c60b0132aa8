//! The archive, hypervolume and migration.

use mombo_model::pareto::hypervolume;
use mombo_model::{Values, stream};
use mombo_search::migration::emigrants;
use mombo_search::{Archive, Member};
use rand::RngExt;

use crate::undominated;

fn member(mean: f64, std: f64) -> Member<()> {
    Member { order: (), values: Values { first: mean, second: std } }
}

#[test]
fn the_archive_holds_exactly_the_undominated_points() {
    for seed in 0..200 {
        let mut rng = stream(&[seed]);
        let offers: Vec<_> =
            (0..40).map(|_| member(rng.random_range(0..12).into(), rng.random_range(0..12).into())).collect();
        let mut archive = Archive::default();
        archive.extend(offers.clone());
        assert_eq!(archive.points().collect::<Vec<_>>(), undominated(offers.iter().map(|m| m.values).collect()));
    }
}

#[test]
fn a_full_archive_drops_the_inner_point_of_least_hypervolume() {
    for unit in [1.0, 1e280] {
        let mut archive = Archive::with_capacity(4);
        archive.extend(
            [(0.0, 10.0), (0.1, 6.0), (5.0, 5.5), (6.0, 1.0), (10.0, 0.9)].map(|(m, s)| member(m * unit, s * unit)),
        );
        assert_eq!(
            archive.points().map(|point| point.first).collect::<Vec<_>>(),
            [0.0, 0.1, 6.0, 10.0].map(|m| m * unit)
        );
    }
}

#[test]
fn hypervolume_counts_the_dominated_cells() {
    let mut rng = stream(&[1]);
    for _ in 0..50 {
        let points: Vec<_> =
            (0..6).map(|_| member(rng.random_range(0..12).into(), rng.random_range(0..12).into()).values).collect();
        let cells = (0..100).map(|cell| member((cell / 10).into(), (cell % 10).into()).values);
        let dominated = cells.filter(|&cell| points.iter().any(|point| point.covers(cell))).count();
        assert_eq!(hypervolume(points, Values { first: 10.0, second: 10.0 }), dominated as f64);
    }
}

#[test]
fn every_member_emigrates_in_its_turn() {
    let front: Vec<usize> = (0..10).collect();
    let mut sent: Vec<usize> = (0..4).flat_map(|round| emigrants(&front, 3, round).copied()).collect();
    assert_eq!(sent[..3], [0, 3, 6]);
    sent.sort();
    sent.dedup();
    assert_eq!(sent, front);
}
