//! Our indicators and tests beside moocore's and SciPy's, on random data that is full of ties.

use std::io::{Seek, Write};

use mombo_study::indicators::{Indicator, Point, Reference};
use mombo_study::statistics::{friedman, margin, margin_between, rank_sum, signed_rank};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};

use super::{Sandbox, number};
use crate::support::{json, python};

/// Puts the questions to a function of `peers.py`, which needs `module`.
pub(super) fn ask(module: &str, peer: &str, questions: &[&Value]) -> Option<Vec<Value>> {
    let mut input = tempfile::tempfile().unwrap();
    input.write_all(json!(questions).to_string().as_bytes()).and_then(|()| input.rewind()).unwrap();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/study/peers.py");
    json(python(&[module])?.args([script, peer]).stdin(input)).as_array().cloned()
}

/// Checks `count` cases, each a question and our answer to it.
fn agree(module: &str, peer: &str, count: usize, mut case: impl FnMut(usize, &mut Pcg64) -> (Value, Vec<f64>)) {
    let mut rng = Pcg64::seed_from_u64(6);
    let cases: Vec<_> = (0..count).map(|number| case(number, &mut rng)).collect();
    let Some(answers) = ask(module, peer, &cases.iter().map(|case| &case.0).collect::<Vec<_>>()) else { return };
    assert_eq!(answers.len(), count);
    for ((question, ours), answer) in cases.iter().zip(answers) {
        let theirs: Vec<f64> = serde_json::from_value(answer).unwrap();
        let close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-9 * b.abs() + 1e-15;
        assert!(ours.len() == theirs.len() && ours.iter().zip(&theirs).all(close), "{question}\n{ours:?}\n{theirs:?}");
    }
}

/// Values on a grid of `levels`: a coarse one makes ties, and the finest all but rules them out.
fn values(rng: &mut Pcg64, count: usize, levels: u32) -> Vec<f64> {
    (0..count).map(|_| f64::from(rng.random_range(0..levels)) / f64::from(levels)).collect()
}

#[test]
fn indicators_agree_with_moocore() {
    agree("moocore", "indicators", 300, |number, rng| {
        let levels = [1, 3, 10, u32::MAX][number % 4];
        let mut front = || -> Vec<Point> {
            let count = rng.random_range(1..30);
            let slope = (number % 3) as f64;
            values(rng, 2 * count, levels).chunks(2).map(|v| [900.0 + 64.0 * v[0], 9.0 + v[1] - slope * v[0]]).collect()
        };
        let fronts = [front(), front(), front()];
        let reference = Reference::over(fronts.iter().map(Vec::as_slice)).unwrap();
        (
            json!({"fronts": fronts}),
            Indicator::OF_FRONTS.map(|indicator| reference.measure(indicator, &fronts[0]).unwrap()).to_vec(),
        )
    });
}

#[test]
fn rank_sum_agrees_with_scipy() {
    agree("scipy", "rank_sum", 90, |number, rng| {
        let (sizes, levels) = [(2..7, 4), (1..21, u32::MAX), (21..60, 12)][number % 3].clone();
        let [first, second] = [0.0, 0.25].map(|shift| {
            let count = rng.random_range(sizes.clone());
            values(rng, count, levels).iter().map(|value| value + shift).collect::<Vec<_>>()
        });
        let test = rank_sum(&first, &second).unwrap();
        assert_eq!(test.exact, number % 3 < 2);
        (json!({"first": first, "second": second, "exact": test.exact}), vec![test.statistic, test.effect, test.p])
    });
}

#[test]
fn signed_rank_agrees_with_scipy() {
    agree("scipy", "signed_rank", 60, |number, rng| {
        let (sizes, levels) = [(5..10, 8), (2..51, u32::MAX), (80..200, 8)][number % 3].clone();
        let count = rng.random_range(sizes);
        let differences: Vec<f64> = values(rng, count, levels).iter().map(|value| value - 0.375).collect();
        let test = signed_rank(&differences).unwrap();
        assert_eq!(test.exact, number % 3 < 2);
        (json!({"differences": differences, "exact": test.exact}), vec![test.statistic, test.effect, test.p])
    });
}

#[test]
fn friedman_agrees_with_scipy() {
    agree("scipy", "friedman", 60, |number, rng| {
        let mut blocks: Vec<_> = (0..3 + number).map(|_| values(rng, 3 + number % 9, 4)).collect();
        blocks.iter_mut().for_each(|block| block[0] += 0.25);
        let test = friedman(&blocks).unwrap();
        (json!({"blocks": blocks}), [vec![test.statistic, test.p], test.ranks].concat())
    });
}

#[test]
fn confidence_intervals_agree_with_scipy() {
    agree("scipy", "margins", 60, |number, rng| {
        let (first, second) = (values(rng, 2 + number * number, u32::MAX), values(rng, 2 + number % 7, u32::MAX));
        let ours = vec![margin(&first).unwrap(), margin_between(&first, &second).unwrap()];
        (json!({"first": first, "second": second}), ours)
    });
}

#[test]
fn scipy_finds_the_figures_of_every_pair_from_the_values_of_the_runs() {
    const COLUMNS: [&str; 6] = ["difference", "difference_low", "difference_high", "effect", "p", "p_holm"];
    for sample in ["--instances 9 --replications 2", "--instances 1 --replications 7"] {
        let sandbox = Sandbox::with(&format!(
            "--suite plant --sizes 15x3 {sample} --goal mean:makespan --scenarios 10 --fresh 0 --evaluations 150 \
             --algorithms random,mbo,nsga2,neh"
        ));
        let Some(answers) = ask("scipy", "pairs", &[&json!({"runs": sandbox.rows("runs.csv")})]) else { return };
        let pairs: Vec<_> = sandbox.rows("pairs.csv").into_iter().filter(|row| row["indicator"] == "rpd").collect();
        assert_eq!(pairs.len(), 12);
        for pair in pairs {
            let theirs = &answers[0][format!("{} {}", pair["algorithm"], pair["against"])];
            for (place, column) in COLUMNS.into_iter().enumerate() {
                assert!(
                    (number(&pair, column) - theirs[place].as_f64().unwrap()).abs() < 1e-8,
                    "{column}: {pair:?} {theirs}"
                );
            }
        }
    }
}
