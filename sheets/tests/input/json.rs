//! The JSON instance, in and out.

use mombo_formats::{read_json, write_json};
use mombo_model::{Recipe, Shop, Suite};

use super::*;

const BARE: &str = r#"{"name": "line-3", "sublots": [1, 2], "scenarios": [[[2, 6.5], [2, 3]], [[4, 7], [6, 7]]]}"#;

pub(super) fn written(instance: &Instance) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_json(instance, &mut bytes).unwrap();
    bytes
}

#[test]
fn the_bare_keys_are_an_instance_in_any_order_and_encoding() {
    let reordered = "\u{feff}\n{\"scenarios\": [[[2, 65e-1], [2, 3]], [[4, 7], [6, 7]]], \"sublots\": [1.0, 2], \"name\": \"line-3\"}";
    for bytes in [
        BARE.as_bytes(),
        format!("```json\n// line 3\n{BARE}\n```").as_bytes(),
        reordered.as_bytes(),
        &reordered.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    ] {
        let instance = instance(bytes);
        assert_eq!((instance.name(), instance.shop().sublots()), ("line-3", &[1, 2][..]));
        assert_eq!(times(&instance), [2.0, 6.5, 2.0, 3.0]);
        assert_eq!(instance.searched().scenario(1).collect::<Vec<_>>(), [4.0, 7.0, 6.0, 7.0]);
    }
}

#[test]
fn every_kind_of_instance_comes_back_the_same() {
    let laws = vec![
        Law::Fixed(1e-300),
        Law::Uniform { low: 0.1, high: 1e200 },
        Law::Whole { low: 1, high: 31 },
        Law::Triangular { low: 1.0, likely: 2.0, high: 4.0 },
        Law::Normal { mean: 1.0 / 3.0, sd: 0.1 },
        Law::LogNormal { mean: 5.0, sd: 2.0 },
        Law::Gamma { mean: 5e9, sd: 2.0 },
        Law::Measured([3.0, 4.5].into()),
    ];
    let drawn =
        Instance::from_recipe("a \"line\"\n", Recipe::new(Shop::new(vec![3, 10_000], 4).unwrap(), laws).unwrap());
    let named = drawn.clone().with_job_names(vec!["<面包>".into(), "\\".into()]).unwrap().with_first(vec![1]).unwrap();
    let named = named.with_unit(Some("min".into())).with_scenario_seed(u64::MAX).with_scenarios(33).unwrap();
    let generated = Suite::Plant.instance(4, 3, 9, 5).unwrap();
    let listed = Instance::from_sample("listed", (*generated.searched()).clone()).with_holdout(4).unwrap();
    for instance in [drawn, named.clone(), named.with_listing(), generated.clone(), generated.with_listing(), listed] {
        assert_eq!(read_json(&written(&instance)[..], "x").unwrap(), instance);
    }
}

#[test]
fn a_file_of_format_1_still_opens() {
    let instance = instance(
        r#"{"format": 1, "name": "old", "unit": "min", "job_names": ["Rye", "Bun"], "machine_names": ["Mix"], "sublots": [1, 2],
        "first": [2], "scenario_seed": 7, "recipe": {"scenarios": 40, "decimals": 1, "times": [
        [{"triangular": {"low": 1, "likely": 2, "high": 4}}], [{"fixed": 3}]]}}"#,
    );
    assert_eq!(
        (instance.first(), instance.scenario_seed(), instance.scenarios(), instance.unit()),
        (&[1][..], 7, 40, Some("min"))
    );
    assert_eq!(laws(&instance), [Law::Triangular { low: 1.0, likely: 2.0, high: 4.0 }, Law::Fixed(3.0)]);
}

#[test]
fn unknown_keys_are_named_and_a_newer_format_is_refused() {
    assert_says(
        &described(&reading(BARE.replace("\"name\"", "\"nmae\""), &Options::default())),
        &["ignored", "key \"nmae\""],
    );
    assert_refused(BARE.replace('{', "{\"format\": 4, "), &["format 4", "newer mombo"]);
}

#[test]
fn faults_are_refused_with_their_place() {
    let cases = [
        ("[6, 7]]]", "[6]]]", "scenario 2, job 2 has 1 machine"),
        ("[6, 7]]]", "[6, 7, 8]]]", "scenario 2, job 2 has more machines"),
        (", [6, 7]]]", "]]", "scenario 2 has 1 job"),
        ("[4, 7]", "[4, -7]", "scenario 2, job 1, machine 2: the time -7"),
        ("6.5", "NaN", "no NaN"),
        ("6.5", "1e999", "line 1, column"),
        ("6.5", "null", "is null in the first scenario"),
        ("6.5", "\"6\"", "expected a number"),
        ("[1, 2]", "[1, 0]", "job 2: 0 sublots"),
        ("[1, 2]", "[1, 2.5]", "not a count"),
        ("[1, 2]", "[1]", "sublots for 1 job"),
        ("sublots", "lots", "\"sublots\" is missing"),
        ("\"name\": \"line-3\"", "\"sublots\": [1]", "twice"),
        ("\"name\": \"line-3\"", "\"first\": [3]", "no job 3"),
        ("\"name\": \"line-3\"", "\"front\": []", "a result"),
        ("]]]}", "]]]} x", "trailing"),
    ];
    for (from, to, cause) in cases {
        assert_refused(BARE.replace(from, to), &[cause]);
    }
    for (empty, cause) in
        [("[]", "no scenarios"), ("[[]]", "no jobs"), ("[[[]]]", "no machines"), ("[[1]]", "expected a list")]
    {
        assert_refused(format!("{{\"sublots\": [1], \"scenarios\": {empty}}}"), &[cause]);
    }
    (1..BARE.len())
        .filter(|&end| !BARE[..end].ends_with('.'))
        .for_each(|end| assert_refused(&BARE[..end], &["cut off"]));
}

#[test]
fn an_endless_stream_is_refused_at_the_limit() {
    struct Endless(std::iter::Cycle<std::str::Bytes<'static>>);
    impl std::io::Read for Endless {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            buffer.fill_with(|| self.0.next().unwrap());
            Ok(buffer.len())
        }
    }
    for (start, again, limit) in [
        ("{\"scenarios\":[", "[[1]],", "100000"),
        ("{\"scenarios\":[[[", "1,", "1000"),
        ("{\"sublots\":[", "1,", "10000"),
    ] {
        let stream = std::io::Read::chain(start.as_bytes(), Endless(again.bytes().cycle()));
        assert_says(&read_json(stream, "x").unwrap_err().to_string(), &[&format!("limit of {limit}")]);
    }
}
