//! The grammar of one cell.

use mombo_notation::{Colon, Unit, duration};

use super::*;

fn table(cell: &str) -> String {
    format!("job\tM1\nRye\t{cell}\n")
}

#[track_caller]
fn law(cell: &str) -> Law {
    laws(&reading(table(cell), &with(|options| options.unit = Some(Unit::Minute))).instance)[0].clone()
}

#[test]
fn numbers_are_read_however_they_are_grouped() {
    for cell in [
        "1234.5",
        "1234,5",
        "1,234.5",
        "1.234,5",
        "1 234,5",
        "1\u{a0}234.5",
        "1'234.5",
        "1.2345E3",
        "1,2345e+03",
        "+1234.50",
        "１２３４．５",
    ] {
        assert_eq!(law(cell), Law::Fixed(1234.5), "{cell}");
    }
    assert_eq!([law(".5"), law("0,125"), law("1,000,000"), law("1e-9")], [0.5, 0.125, 1e6, 1e-9].map(Law::Fixed));
}

#[test]
fn durations_are_converted() {
    for cell in [
        "1:30:00",
        "90 min",
        "90 Min.",
        "1.5h",
        "1,5 h",
        "5400 s",
        "1h30",
        "1 h 30 min",
        "1:30 h",
        "90:00 min",
        "PT1H30M",
        "PT1H30M0.00000000000031S",
        "0 days 01:30:00",
        "90分钟",
    ] {
        assert_eq!(law(cell), Law::Fixed(90.0), "{cell}");
    }
}

#[test]
fn a_time_in_two_parts_needs_a_flag_or_a_heading() {
    assert_refused(table("12:30"), &["cell B2", "--clock"]);
    let read_as = |clock| times(&reading(table("12:30"), &with(|options| options.clock = Some(clock))).instance);
    assert_eq!([read_as(Colon::HoursMinutes), read_as(Colon::MinutesSeconds)], [[750.0], [12.5]]);
    assert_eq!(times(&instance("job,A (mm:ss),B (hh:mm)\nRye,12:30,12:30\n")), [12.5, 750.0]);
}

#[test]
fn uncertainty_is_read_in_each_of_its_forms() {
    let cases: [(&[&str], Law); 6] = [
        (
            &[
                "3/4/7",
                "3..4..7",
                "3 / 4 / 7",
                "3…4…7",
                "3/4/7 min",
                "180s/4min/7min",
                "0:03:00..0:04:00..0:07:00",
                "triangular(3,4,7)",
            ],
            Law::Triangular { low: 3.0, likely: 4.0, high: 7.0 },
        ),
        (
            &["2.5..4", "2,5..4", "2.5 - 4", "2.5–4 min", "2.5 min..4 min", "2.5 to 4", "Uniform(2.5, 4)"],
            Law::Uniform { low: 2.5, high: 4.0 },
        ),
        (
            &["12 ± 3", "12±3", "12 +- 3", "12 +/- 3", "12 ± 25%", "12 min ± 180 s", "12 min ± 3", "normal(12, 3)"],
            Law::Normal { mean: 12.0, sd: 3.0 },
        ),
        (
            &[
                "lognormal(12.5, 3)",
                "LogNormal(12,5; 3)",
                "lognormal 12.5 ± 3",
                "lognormal(mean=12.5, sd=3)",
                "lognormal(750, 180) s",
            ],
            Law::LogNormal { mean: 12.5, sd: 3.0 },
        ),
        (&["gamma(12,3)", "gamma(12 ± 3)"], Law::Gamma { mean: 12.0, sd: 3.0 }),
        (&["exponential(12.5)", "exp(12,5)", "exponential 12.5"], Law::Exponential { mean: 12.5 }),
    ];
    for (cells, expected) in cases {
        cells.iter().for_each(|cell| assert_eq!(law(cell), expected, "{cell}"));
    }
    assert_eq!(law("10/12/18"), Law::Triangular { low: 10.0, likely: 12.0, high: 18.0 });
    assert_eq!(laws(&instance("job,A,B\nRye,gamma(12,3),1\n"))[0], Law::Gamma { mean: 12.0, sd: 3.0 });
}

#[test]
fn a_date_is_refused_with_the_way_round_it() {
    for cell in ["3/4/2007", "03/04/07", "2007-03-04", "04.03.2007", "4-Mar", "2007-03-04 00:00:00"] {
        assert_refused(table(cell), &["cell B2", "is a date", "3..4..7"]);
        assert_refused(CLEAN.replace(",10,", &format!(",{cell},")), &["cell D3", "is a date"]);
    }
    assert_refused(with_column(3, ["Proof", "3/4/2007", "4/5/2009", "3/4/2007"]), &["cell D1", "3..4..7", "--column"]);
}

#[test]
fn what_is_no_time_is_refused() {
    let cases = [
        ("-3", "negative"),
        ("−3 min", "negative"),
        ("NaN", "not a time"),
        ("inf", "not a time"),
        ("1e999", "finite"),
        ("1e300", "limit"),
        ("#DIV/0!", "not a time"),
        ("12 min?", "not a time"),
        ("12 kg", "not a time"),
        ("50%", "not a time"),
        ("4 5", "not a time"),
        ("1.2.3", "not a time"),
        ("1 1/2", "not a time"),
        ("0:75:00", "not a time"),
        ("3/4", "fraction"),
        ("7/4/3", "lowest to the highest"),
        ("3/4/7/9", "not a time"),
        ("12 ± -1", "negative"),
        ("gamma(shape=2, scale=3)", "gamma(mean, sd)"),
        ("lognormal(sd=2, mean=12)", "lognormal(mean, sd)"),
        ("lognormal(12,5,2)", "lognormal(mean, sd)"),
    ];
    for (cell, cause) in cases {
        assert_refused(CLEAN.replace(",10,", &format!(",\"{cell}\",")), &["line 3, cell D3 (column \"Bake\")", cause]);
    }
}

#[test]
fn a_deadline_is_counted_in_the_instances_unit() {
    for text in ["450", "7.5h", "7 h 30 min", "7:30:00", "7:30"] {
        assert_eq!(duration(text, Some(Unit::Minute)), Ok(450.0), "{text}");
    }
    assert!(Wording::Flags.apply(duration("8h", None).unwrap_err().remedy()).contains("--unit"));
    assert!(duration("-1", None).is_err() && duration("soon", None).is_err());
}
