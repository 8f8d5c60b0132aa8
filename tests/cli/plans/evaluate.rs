use serde_json::json;

use super::{Desk, HOSTILE, assert_says, list, names, number, recommended, sequence};
use crate::support::json;

#[test]
fn the_worked_example_has_its_known_makespans() {
    let figures = Desk::new().ask("evaluate worked.json --sequence 1,2,3");
    assert_eq!(figures["sequence"], json!([1, 2, 3]));
    assert_eq!(figures["makespans"], json!([28.0, 33.0, 31.0]));
    assert!((number(&figures["mean"]) - 30.667).abs() < 5e-4);
    assert!((number(&figures["std"]) - 2.517).abs() < 5e-4);
}

#[test]
fn the_table_gives_the_figures_in_words() {
    let table = Desk::new().run("evaluate worked.json --sequence 1,2,3");
    assert_says(&table, &["30.67", "2.52", "This sequence takes 30.7 on average."]);
}

#[test]
fn a_sequence_is_rows_and_an_order_is_names_even_when_names_are_numbers() {
    let desk = Desk::new();
    desk.put("ids.csv", "job,Cut,Pack\n3,1,9\n1,5,5\n2,9,1\n");
    assert_eq!(desk.ask("evaluate ids.csv --sequence 1,2,3")["mean"], 20.0);
    assert_eq!(desk.ask("evaluate ids.csv --order 1,2,3")["sequence"], json!([2, 3, 1]));
}

#[test]
fn a_result_is_reproduced_whatever_the_seed_of_its_search() {
    let desk = Desk::new();
    desk.put("fixed.csv", "job,Cut,Sew,Pack\nA,3,9,2\nB,7,1,4\nC,2,5,8\nD,6,6,1\n");
    let result = desk.ask("solve fixed.csv --spread 0.3 --evaluations 500 --seed 77");
    let (point, scenarios) = (recommended(&result), &result["recipe"]["scenarios"]);
    let again =
        desk.ask(&format!("evaluate fixed.csv --spread 0.3 --scenarios {scenarios} --sequence {}", sequence(point)));
    assert_eq!((&again["mean"], &again["std"]), (&point["mean"], &point["std"]));
    assert_eq!(list(&again["makespans"]).len(), number(scenarios) as usize);
}

#[test]
fn the_recommended_order_can_be_pasted_back() {
    let desk = Desk::new();
    desk.put("odd.csv", "job,Cut,Pack\n\"Rye, dark\",9,1\n-5,1,9\n\"12\"\" base\",5,5\n");
    let table = desk.run("solve odd.csv --evaluations 100 --output result.json");
    let figures = json(desk.mombo("evaluate odd.csv --json --order").arg(table.lines().last().unwrap()));
    assert_eq!(figures["sequence"], recommended(&desk.json("result.json"))["sequence"]);
}

#[test]
fn hostile_names_stay_text_on_the_terminal_and_in_json() {
    let desk = Desk::new();
    desk.put_hostile("hostile.json");
    let table = desk.run("solve hostile.json --evaluations 300 --output result.json");
    assert_says(table.lines().last().unwrap(), &["two\\nlines", "\\u{1b}[31mred", "全麦面包", "=cmd()"]);
    assert!(!table.contains('\u{1b}'));
    let result = desk.json("result.json");
    assert!(HOSTILE.iter().all(|name| names(&result, recommended(&result)).contains(name)));
}
