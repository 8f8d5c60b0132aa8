//! Text tables that must give the clean file's instance.

use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use mombo_notation::{Decimal, Rows, Unit, jobs_named};

use super::*;

#[test]
fn any_separator_will_do() {
    for separator in [",", ";", "\t", "|", " ", ":", ", ", " ; ", "   "] {
        assert_clean(CLEAN.replace(',', separator));
    }
    assert_clean(format!("sep=!\n{}", CLEAN.replace(',', "!")));
    assert_clean_with(CLEAN.replace(',', "*"), &with(|options| options.separator = Some('*')));
}

#[test]
fn any_line_end_will_do() {
    for text in
        [CLEAN.replace('\n', "\r\n"), CLEAN.replace('\n', "\r"), CLEAN.trim().into(), format!("{CLEAN}\n\n \n\u{1a}")]
    {
        assert_clean(text);
    }
}

#[test]
fn quotes_and_markdown_are_not_content() {
    let quoted = |gap: &str| CLEAN.lines().map(|line| format!("\"{}\"\n", line.replace(',', gap))).collect::<String>();
    assert_clean(quoted("\",\""));
    assert_clean(quoted("\", \""));
    let piped: String = CLEAN.lines().map(|line| format!("| {} |\n", line.replace(',', " | "))).collect();
    assert_clean(format!("```\n{}```\n", piped.replacen('\n', "\n|---|--:|---|---|---|\n", 1)));
}

#[test]
fn decimal_commas_are_read() {
    for separator in [";", "\t"] {
        assert_clean(CLEAN.replace(',', separator).replace('.', ","));
    }
    assert_clean(CLEAN.replace("4.5", "\"4,5\"").replace("3.25", "\"3,25\"").replace("8.5", "\"8,5\""));
}

#[test]
fn other_numbers_settle_a_mark_before_three_digits() {
    let first = |cell: &str, other: &str| times(&instance(format!("job;A;B\nx;{cell};{other}\ny;1;1\n")))[0];
    assert_eq!([first("1.200", "4,5"), first("1,200", "4,5")], [1200.0, 1.2]);
    assert_eq!([first("1.200", "4.5"), first("1,200", "4.5")], [1.2, 1200.0]);
    assert_eq!(times(&instance("job,A\nx,1.200\ny,3\n"))[0], 1.2);
    for cell in ["1.200", "1,200"] {
        assert_refused(format!("job;A;B\nx;7;{cell}\ny;1;1\n"), &["cell C2", "--decimal"]);
    }
    let comma = with(|options| options.decimal = Some(Decimal::Comma));
    assert_eq!(times(&reading("job;A;B\nx;1.200;1,200\n", &comma).instance), [1200.0, 1.2]);
}

#[test]
fn byte_order_marks_and_utf_16_are_decoded() {
    let utf_16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
    let marked = format!("\u{feff}{}", CLEAN.replace(',', "\t"));
    assert_clean(&marked);
    assert_clean(utf_16(&marked, u16::to_le_bytes));
    assert_clean(utf_16(&marked, u16::to_be_bytes));
    let unmarked = utf_16(CLEAN, u16::to_le_bytes);
    assert_refused(&unmarked, &["--encoding utf-16le"]);
    assert_clean_with(&unmarked, &with(|options| options.encoding = Some("utf-16le".into())));
}

#[test]
fn a_quoted_name_keeps_its_separators_and_its_lines_their_numbers() {
    for gap in [",", ", ", " ", "，"] {
        let name = format!("Rye{gap}\"dark\"");
        let table = format!("Mix{gap}job\n4{gap}\"{}\"\n5{gap}Bun\n", name.replace('"', "\"\""));
        let options = with(|options| options.separator = gap.chars().next());
        assert_eq!(reading(&table, &options).instance.job_names(), [&name, "Bun"], "{table}");
    }
    assert_refused("job,Mix\n\n\"two\nlines\",4\n\n\nBun,-1\n", &["line 7"]);
    assert_refused("job,Mix,notes\nRye,4,\"rush\nBun,5,\"late\"\nRoll,6,\n", &["line 2", "never closes"]);
}

#[test]
fn windows_encodings_keep_their_names() {
    let cases = [
        (WINDOWS_1252, "Crème brûlée"),
        (WINDOWS_1251, "Ржаной хлеб"),
        (GBK, "全麦面包和蛋糕"),
        (SHIFT_JIS, "ライ麦のパン"),
    ];
    for (encoding, name) in cases {
        let reading = reading(encoding.encode(&CLEAN.replace("Rye", name)).0, &Options::default());
        assert_eq!(reading.instance.job_names()[0], name);
        assert_says(&described(&reading), &[encoding.name(), "--encoding"]);
    }
    let spread = instance(WINDOWS_1252.encode("job,Mix\nRye,12 ± 2\n").0);
    assert_eq!(laws(&spread), [Law::Normal { mean: 12.0, sd: 2.0 }]);
    let polish = with(|options| options.encoding = Some("windows-1250".into()));
    assert_eq!(
        reading(WINDOWS_1250.encode(&CLEAN.replace("Rye", "Bułka")).0, &polish).instance.job_names()[0],
        "Bułka"
    );
}

#[test]
fn titles_and_footnotes_are_left_out() {
    let above = [
        "Plan for week 12\n",
        "Plan for week 12,,,,\n,,,,\n",
        "Exported,2026-03-04 10:15\nOrder,4711\nProduct,Bread\n\n",
        "Line,3,Week,12\n\n",
        "# made by a script, version 2\n",
        ",,Processing times,,\n",
        "Job data,Job data,Times,Times,Times\n",
    ];
    for title in above {
        assert_clean(format!("{title}{CLEAN}"));
        assert_clean(format!(
            "{}{}",
            title.replace("Job data,Job data,Times,Times,Times", ""),
            CLEAN.replace("job,", ",")
        ));
    }
    for footnote in ["\nAnna\n", "* estimates\n", "Source: the plant\n", "\nPrinted,2026-03-04\n"] {
        assert_says(&described(&assert_clean(format!("{CLEAN}{footnote}"))), &["ignored", "the row at A"]);
    }
}

#[test]
fn the_table_may_start_anywhere_and_have_gaps() {
    let shifted: String = CLEAN.lines().map(|line| format!(",,{line},\n")).collect();
    assert_clean(format!(",,,,,,,\n\n\n\n{shifted},,,,,,,\n"));
    assert_clean(CLEAN.replace('\n', "\n\n,,,,\n"));
    assert_clean(CLEAN.replacen('\n', "\n,-,-,-,-\n", 1));
    assert_clean(with_column(3, [""; 4]));
    assert_clean(with_column(3, ["Checked", "", "", ""]));
}

#[test]
fn the_job_column_goes_by_many_headings_or_none() {
    for heading in ["", "JOB", "Job name", "Product", "Order no.", "Bread", "Auftrag", "工件", "Job \\ Machine"] {
        assert_clean(CLEAN.replace("job", heading));
    }
    assert_clean(CLEAN.replace("job,sublots,Mix,Bake,Pack", "JOB , SUBLOTS , MIX , BAKE , PACK "));
    assert_clean(CLEAN.replace("job,sublots,Mix,Bake,Pack", "Job,No. of sublots,Times,,\n,,Mix,Bake,Pack"));
}

#[test]
fn numeric_ids_name_the_jobs() {
    for heading in ["job", "", "ID", "#", "Order", "JOBID", "job_id", "Auftrag Nr."] {
        let instance = instance(format!("{heading},Mix,Bake\n17,4,5\n4,6,7\n1023,8,9\n"));
        assert_eq!(instance.job_names(), ["17", "4", "1023"], "{heading}");
        assert_eq!(times(&instance), [4.0, 5.0, 6.0, 7.0, 8.0, 9.0], "{heading}");
    }
    assert_eq!(instance(",Mix,Bake\nItem,4,5\n3M,6,7\n").job_names(), ["Item", "3M"]);
    assert_eq!(instance(",Mix,Bake\n1001,4,5\nA-7,6,7\n1003,2,9\n").job_names(), ["1001", "A-7", "1003"]);
    assert_clean(with_column(0, ["", "0", "1", "2"]));
    assert_clean(with_column(0, ["No.", "1", "2", "3"]));
    assert_clean(with_column(0, ["Sequence", "20", "10", "30"]).replace("job", "Bread"));
}

#[test]
fn machines_may_be_headed_by_numbers() {
    for header in ["job,1,2", ",1,2", "Job,10,20"] {
        let instance = instance(format!("{header}\nRye,4,5\nBun,6,7\n"));
        assert_eq!((instance.job_names().len(), times(&instance)), (2, vec![4.0, 5.0, 6.0, 7.0]), "{header}");
    }
}

#[test]
fn columns_that_are_no_machines_are_left_out_and_named() {
    let numbers = [
        "Priority",
        "Customer",
        "Customer no",
        "Weight (kg)",
        "Total",
        "Total time",
        "Line total",
        "Unit price",
        "Order ID",
    ];
    let mut columns: Vec<[&str; 4]> = numbers.into_iter().map(|heading| [heading, "5", "9", "4"]).collect();
    columns.extend([
        ["Notes", "12 min late", "", "5"],
        ["Batch no", "12-15", "12-19", "13-20"],
        ["Colour", "brown", "white", "gold"],
        ["Bottleneck", "M2", "M1", "M2"],
    ]);
    for (column, place) in columns.iter().flat_map(|column| [1, 3, 5].map(|place| (column, place))) {
        assert_says(&described(&assert_clean(with_column(place, *column))), &[&format!("column \"{}\"", column[0])]);
    }
}

#[test]
fn a_total_column_is_known_by_its_sums() {
    assert_clean(with_column(5, ["Razem", "19.5", "15.25", "16.5"]));
    assert_clean(with_column(5, ["", "19.5", "15.25", "16.5"]));
    assert_clean(with_column(5, ["Workload", "39", "15.25", "49.5"]));
    assert_refused("job,Mix,Bake,Pack\na,1,2,3\nb,2,3,5\nc,3,4,7\n", &["sum of the other times", "--column"]);
    assert_eq!(instance("job,M1,M2,M3\na,1,2,3\nb,2,3,5\nc,3,4,7\n").shop().machines(), 3);
}

#[test]
fn stations_with_everyday_names_stay_machines() {
    let names =
        ["Finish", "Ship", "Label", "Order picking", "Batch mixer", "Oven (D)", "Oven no 2", "Validate", "Weigh"];
    let instance = instance(format!("job,{}\na,3,1,4,1,5,9,2,6,5\nb,2,7,1,8,2,8,1,8,2\n", names.join(",")));
    assert_eq!(instance.machine_names(), names);
}

#[test]
fn a_station_is_never_dropped_for_its_name() {
    for name in ["Paint line", "Line 2", "J", "M", "P"] {
        assert_eq!(instance(with_column(3, [name, "5", "9", "4"])).shop().machines(), 4, "{name}");
    }
    for name in ["Cut to size", "Check weight", "Customer inspection", "Date stamp", "Process", "Batch", "W"] {
        assert_refused(with_column(3, [name, "5.5", "9", "4"]), &["may or may not be a machine"]);
    }
}

#[test]
fn a_doubtful_column_is_refused_until_a_flag_settles_it() {
    let doubtful = [
        ["Setup", "5", "9", "4"],
        ["Weight check", "5", "9", "4"],
        ["Promise", "3/4/26", "3/9/26", "4/11/26"],
        ["sublts", "5", "9", "4"],
        ["Plazo", "46085", "46086", "46090"],
        ["", "5", "9", "4"],
    ];
    for column in doubtful {
        let table = with_column(3, column);
        assert_refused(&table, &["cell D", "--column", "machine"]);
        assert_clean_with(&table, &with(|options| options.ignore = Some("D".into())));
        assert_clean_with(&table, &with(|options| options.machines = Some("mix,Bake:F".into())));
        assert_eq!(
            reading(&table, &with(|options| options.machines = Some("C:F".into()))).instance.shop().machines(),
            4
        );
    }
    assert_refused("job,M1,M2,M3,score\na,1,2,4,90\nb,2,3,9,70\n", &["cell E1", "'score=note'"]);
    let ids = "Zlecenie,Mix,Bake\n17,4,5\n4,6,7\n";
    assert_refused(ids, &["cell A1", "'Zlecenie=order'"]);
    assert_eq!(reading(ids, &with(|options| options.job_column = Some("A".into()))).instance.job_names(), ["17", "4"]);
}

#[test]
fn a_quantity_counts_sublots_only_if_the_user_says_so() {
    let table = CLEAN.replace("sublots", "Trays");
    assert_refused(&table, &["cell B1", "--column 'Trays=sublots'"]);
    assert_clean_with(&table, &with(|options| options.sublots_column = Some("trays".into())));
}

#[test]
fn totals_rows_are_left_out_and_named() {
    for label in ["Total", "TOTAL:", "Grand total", "Sum (min)", "Summe", "合计", "Σ", "", "Bread total"] {
        assert_says(&described(&assert_clean(format!("{CLEAN}{label},6,14.75,30.5,6\n"))), &["the row at"]);
    }
    assert_clean(format!("{CLEAN}\nTotal,,37,59.5,11\nAverage,,4.9,10.2,2\nMax,,7,12,3\n"));
    assert_clean(CLEAN.replace("Bun", "Subtotal,3,7.75,22,5\nBun"));
    assert_eq!(instance(CLEAN.replace("Bagel", "Total Care").replace("Bun", "Max")).shop().jobs(), 3);
}

#[test]
fn a_row_that_may_be_a_total_is_settled_by_a_range() {
    let table = format!("{CLEAN}Razem,6,14.75,30.5,6\n");
    assert_refused(&table, &["cell A5", "--range"]);
    assert_refused(format!("{CLEAN}Total with sublots,6,33.25,59.5,11\n"), &["cell A5", "--range"]);
    assert_clean_with(&table, &with(|options| options.range = "A1:E4".parse().ok()));
}

#[test]
fn units_come_from_headings_titles_and_cells() {
    let header = |machines: &str| CLEAN.replace("Mix,Bake,Pack", machines);
    let in_minutes = [
        header("Mix (min),Bake [min],Pack in minutes"),
        header("mix_min,bake_min,pack_min"),
        header("Mix,Bake,Pack\n,,min,min,min"),
        format!("Processing times in minutes\n{CLEAN}"),
        format!("{CLEAN}\nAll times are minutes\n"),
        header("Mix (min),Bake (min),Pack (s)").replace(",3\n", ",180\n").replace(",2\n", ",120\n").replace(",1\n", ",60\n"),
        "job,sublots,Mix,Bake,Pack\nRye,2,0:04:30,12 min,180 s\nBagel,1,3 min 15 s,00:10:00,2min\nBun,3,7 m,PT8M30S,0:01:00".into(),
    ];
    for table in in_minutes {
        assert_eq!(Unit::of(&assert_clean(&table).instance).map(Unit::seconds), Some(60.0), "{table}");
    }
    assert_eq!(instance(CLEAN).unit(), None);
    assert_eq!(instance(format!("Plan for 5 days\n{CLEAN}")).unit(), None);
    let seconds =
        reading(header("Mix (min),Bake (min),Pack (min)"), &with(|options| options.unit = Some(Unit::Second)));
    assert_eq!(times(&seconds.instance), CLEAN_TIMES.map(|minutes| minutes * 60.0));
}

#[test]
fn plain_numbers_among_durations_need_a_unit() {
    let table = CLEAN.replace(",12,", ",720 s,");
    assert_refused(&table, &["cell C2", "--unit"]);
    assert_clean_with(&table, &with(|options| options.unit = Some(Unit::Minute)));
}

#[test]
fn a_row_for_each_machine_is_turned_round() {
    let turned =
        "machine,Rye,Bagel,Bun,Total\nsublots,2,1,3,6\nMix,4.5,3.25,7,14.75\nBake,12,10,8.5,30.5\nPack,3,2,1,6\n";
    assert_clean(format!("Week 12\n\n{turned}"));
    assert_clean_with(turned.replace("machine", ""), &with(|options| options.rows = Some(Rows::Machines)));
    assert_refused(turned.replace("8.5", "-1"), &["cell D4"]);
    assert_eq!(times(&instance(",J1,J2,J3\nM1,1,2,4\nM2,5,9,7\n")), [1.0, 5.0, 2.0, 9.0, 4.0, 7.0]);
    assert_refused(",Rye,Bun\nM1,1,2\nM2,5,9\n", &["--rows"]);
}

#[test]
fn a_table_without_headings_needs_its_rows_told() {
    for (table, rows) in [
        ("4,5,1\n6,7,2\n", Rows::Jobs),
        ("Rye,4,5,1\nBun,6,7,2\n", Rows::Jobs),
        ("4,6\n5,7\n1,2\n", Rows::Machines),
        ("4\t5\t1\n6\t7\t2\n", Rows::Jobs),
    ] {
        assert_refused(table, &["--rows"]);
        assert_eq!(
            times(&reading(table, &with(|options| options.rows = Some(rows))).instance),
            [4.0, 5.0, 1.0, 6.0, 7.0, 2.0],
            "{table}"
        );
    }
}

/// The clean table with a row for each time. `row` gets the job, sublots, step, machine and time.
pub(super) fn long(
    header: &str,
    operations: impl IntoIterator<Item = usize>,
    row: impl Fn(&str, u32, usize, &str, f64) -> String,
) -> String {
    let (jobs, machines) = ([("Rye", 2), ("Bagel", 1), ("Bun", 3)], ["Mix", "Bake", "Pack"]);
    let line = |at: usize| row(jobs[at / 3].0, jobs[at / 3].1, at % 3 + 1, machines[at % 3], CLEAN_TIMES[at]) + "\n";
    format!("{header}\n{}", operations.into_iter().map(line).collect::<String>())
}

#[test]
fn long_tables_give_the_same_instance() {
    let plain = |job: &str, sublots, _, machine: &str, time| format!("{job},{sublots},{machine},{time}");
    assert_clean(long("job,sublots,machine,time", 0..9, plain));
    assert_clean(long("Bread,sublots,machine,time", 0..9, plain).replace("Bun,3,Mix", "Bun,3,ＭＩＸ."));
    assert_clean(
        long("Product,Batches,Station,Minutes", [0, 3, 6, 1, 4, 7, 2, 5, 8], plain)
            + "Bun,3,Total,16.5\nTotal,,Mix,14.75\nTotal,,,51.25\n",
    );
    assert_clean(long("Job,Sublots,Operation,Processing time (min)", 0..9, plain));
    assert_clean(long("job,sublots,machine,time", 0..9, |job, sublots, step, machine, time| match step {
        1 => plain(job, sublots, step, machine, time),
        _ => format!(",,{machine},{time}"),
    }));
    let shuffled = [2, 4, 0, 8, 1, 3, 6, 5, 7];
    assert_clean(long("duration,due,step,machine,job,sublots", shuffled, |job, sublots, step, machine, time| {
        format!("{time},99,{step},{machine},{job},{sublots}")
    }));
    let unclear = long("job,sublots,machine,time", shuffled, plain);
    assert_refused(&unclear, &["line order", "--machines"]);
    assert_clean_with(&unclear, &with(|options| options.machines = Some("Mix,Bake,Pack".into())));
}

#[test]
fn a_long_table_sorted_as_text_keeps_numbered_machines_in_line() {
    assert_eq!(instance("job,machine,time\na,M1,1\na,M10,3\na,M2,2\n").machine_names(), ["M1", "M2", "M10"]);
    assert_eq!(times(&instance("job,machine,time\n1,2,6\n2,1,7\n1,1,5\n2,2,8\n")), [5.0, 6.0, 7.0, 8.0]);
}

#[test]
fn a_long_table_must_have_each_time_once() {
    assert_refused("job,machine,time\na,due,30\na,Bake,2\n", &["\"due\" may or may not", "--machines"]);
    assert_refused("sublots,machine,time\n1,Mix,1\n1,Bake,2\n", &["none for the job", "--job-column"]);
    assert_refused("job,machine,time\na,Mix,1\na,Bake,2\nb,Mix,3\n", &["\"b\" has no time on \"Bake\""]);
    assert_refused("job,machine,time\na,Mix,1\na,Mix,2\n", &["cell C3", "cell C2", "--history"]);
    assert_refused("job,sublots,machine,time\na,1,Mix,1\na,2,Bake,2\n", &["cell B3"]);
}

#[test]
fn low_likely_and_high_may_have_a_column_each() {
    let expected =
        [Law::Triangular { low: 3.0, likely: 4.0, high: 7.0 }, Law::Triangular { low: 8.0, likely: 9.0, high: 12.0 }];
    for table in [
        "job,Mix low,Mix likely,Mix high,Bake low,Bake likely,Bake high\na,3,4,7,8,9,12\n",
        "job,Mix (min),Mix (mode),Mix (max),Bake (min),Bake (mode),Bake (max)\na,3,4,7,8,9,12\n",
        "job,Mix,,,Bake,,\n,low,likely,high,low,likely,high\na,3,4,7,8,9,12\n",
        "job,machine,min,most likely,max\na,Mix,3,4,7\na,Bake,8,9,12\n",
    ] {
        let instance = instance(table);
        assert_eq!((laws(&instance), instance.unit()), (&expected[..], None), "{table}");
        assert_eq!(instance.machine_names(), ["Mix", "Bake"], "{table}");
    }
    assert_eq!(laws(&instance("job,Mix,Mix sd\na,12,2\n")), [Law::Normal { mean: 12.0, sd: 2.0 }]);
}

#[test]
fn odd_names_stay_as_they_are_and_can_be_asked_for() {
    let names = ["<script>", "=cmd()", "-5", "say \"hi\"", "two\nlines", "a,b", "面包", "007", "\u{1b}[31mred"];
    let rows: String = names.iter().map(|name| format!("\"{}\",1,4\n", name.replace('"', "\"\""))).collect();
    let reading = reading(format!("job,M1,M2\n{rows}"), &Options::default());
    assert_eq!(reading.instance.job_names(), names);
    assert_says(&described(&reading), &["two\\nlines"]);
    assert_eq!(jobs_named(&reading.instance, "-5, \"a,b\",<SCRIPT>,say \"hi\"").unwrap(), [2, 5, 0, 3]);
    assert_eq!(jobs_named(&reading.instance, "<scripts>").unwrap_err().remedy(), "did you mean \"<script>\"?");
    assert!(jobs_named(&reading.instance, "-5,-5").unwrap_err().cause().contains("twice"));
    assert_eq!(jobs_named(&instance(CLEAN.replace("Bun", "Cre\u{300}me")), "Crème").unwrap(), [2]);
}

#[test]
fn the_smallest_tables_simply_work() {
    assert_eq!(times(&instance("job,Mix\nRye,4")), [4.0]);
    assert_eq!(times(&instance("job,Mix,Bake,Pack\nRye,1,2,3")), [1.0, 2.0, 3.0]);
    assert_eq!(times(&instance("job,time\na,1\nb,2\nc,3\n")), [1.0, 2.0, 3.0]);
    assert_eq!(times(&instance("job,A,B,C\na,0,0,0\nb,0,0,0\nc,0,0,0\nd,0,0,0\n")), [0.0; 12]);
    assert_eq!(times(&instance("job,A,B,C\na,1,1,2\nb,1,1,2\nc,1,1,2\n")), [1.0, 1.0, 2.0].repeat(3));
    assert_eq!(times(&instance("M1,M2\n1,2\n2,4\n3,6\n")), [1.0, 2.0, 2.0, 4.0, 3.0, 6.0]);
}

#[test]
fn a_first_row_in_other_digits_is_no_row_of_units() {
    match attempt("Job,Mix\nRye,２６\nBagel,3\nBun,7\n", &Options::default()) {
        Ok(reading) => assert_eq!(times(&reading.instance), [26.0, 3.0, 7.0]),
        Err(said) => assert_says(&said, &["cell B2"]),
    }
}
