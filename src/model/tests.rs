use mombo_model::{Buffer, Instance, Law, Rules, Station};

use super::Model;

fn workshop() -> Model {
    let mut model = Model::new("workshop");
    model.add_machine("Old").stage("Press").feeds(["Weld"]).needs_crew();
    model.add_machine("New").stage("Press").buffer(Buffer::Places(1)).begins_with(["Frame"]);
    model.add_machine("Weld").count(2);
    model.add_machine("Oven").runs_on().stop(5.0, 9.0);
    model.add_job_on("Door", [("New", 5.0), ("Old", 9.0), ("Weld", 1.0)]).sublots(2).running([1, 0, 0, 0]);
    model.add_job("Frame", [3.0, 4.0, 6.0, 7.0]).after(["Door"]);
    model.crew(2);
    model
}

#[test]
fn every_rule_of_stages_is_built_by_names() {
    let instance: Instance = workshop().build().unwrap();
    let calendar = mombo_model::Calendar::new(vec![[5.0, 9.0]], None).unwrap();
    let stations = vec![
        Station { feeds: Some(vec![2]), needs_crew: true, ..Station::default() },
        Station { is_alternative: true, buffer: Some(Buffer::Places(1)), ..Station::default() },
        Station { count: 2, buffer: Some(Buffer::Unlimited), ..Station::default() },
        Station { runs_on: true, calendar, ..Station::default() },
    ];
    // The door is running on the old press, so it can no longer take the new one.
    let barred = vec![false, true, false, true, false, false, false, false];
    let expected = Rules { stations, barred, after: vec![vec![], vec![0]], crew: 2, ..Rules::default() };
    assert_eq!(*instance.shop().rules(), expected);
    assert_eq!(instance.recipe().unwrap().laws(), [9.0, 0.0, 1.0, 0.0, 3.0, 4.0, 6.0, 7.0].map(Law::Fixed));
    assert_eq!(instance.labels().stages, ["Press", "Weld", "Oven"]);
    assert_eq!((instance.first(), instance.pinned().on(1)), (&[0][..], &[1][..]));
}

#[test]
fn a_name_that_fits_nothing_is_refused_with_its_place() {
    let refusal = |change: fn(&mut Model)| {
        let mut model = workshop();
        change(&mut model);
        model.build().unwrap_err().to_string()
    };
    for (said, expected) in [
        (refusal(|model| _ = model.add_job_on("Lid", [("Wald", 1.0)])), r#"job "Lid": there is no machine "Wald""#),
        (refusal(|model| _ = model.add_job_on("Lid", [("Weld", 1.0); 2])), r#"job "Lid": it has two times on "Weld""#),
        (refusal(|model| _ = model.add_job("Lid", [1.0; 4]).after(["Dor"])), r#"job "Lid": there is no job "Dor""#),
        (refusal(|model| _ = model.add_machine("Weld")), r#"job "Door": two machines are called "Weld""#),
        (refusal(|model| _ = model.add_machine("Third").stage("Press")), r#"machine "Third": another stage lies"#),
        (
            refusal(|model| _ = model.add_job_on("Lid", [("New", 1.0)]).running([1, 0, 0, 0])),
            r#"job "Lid": its sublots"#,
        ),
    ] {
        assert!(said.starts_with(expected), "{said}");
    }
}
