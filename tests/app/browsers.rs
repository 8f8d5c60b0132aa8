//! The scripts start the app themselves, and fail at the first thing that is not as it should be.

use crate::in_project;
use crate::support::{program, python, stdout};

fn run(script: &str, browser: &str, modules: &[&str], walk: &str) -> Option<()> {
    program(browser)?;
    let mut command = python(modules)?;
    command.arg("-B").arg(in_project("tests/app").join(script)).args([env!("CARGO_BIN_EXE_mombo"), walk]);
    assert_eq!(stdout(command.env_remove("MOMBO_TOKEN")), "passed\n");
    Some(())
}

fn in_chromium(walk: &str) {
    run("chromium.py", "chromium", &["playwright", "openpyxl"], walk);
}

#[test]
fn the_example_plant_goes_through_all_six_steps() {
    in_chromium("plant");
}

#[test]
fn a_refused_file_is_mended_answered_and_planned_on_a_phone() {
    in_chromium("questions");
}

#[test]
fn the_example_plant_in_an_unknown_language_is_planned_without_editing_it() {
    in_chromium("foreign");
}

#[test]
fn the_page_carries_on_when_the_app_is_killed_and_started_again() {
    in_chromium("restart");
}

#[test]
fn on_a_shop_with_stages_orders_are_moved_refused_and_pinned_by_mouse_keyboard_and_finger() {
    in_chromium("stages");
}

#[test]
fn two_browsers_on_one_plan_each_keep_their_own_screen_and_lose_nothing() {
    in_chromium("colleagues");
}

#[test]
fn a_save_that_fails_is_shown_as_unsaved_and_is_made_when_the_app_is_back() {
    in_chromium("away");
}

#[test]
fn an_enquiry_gets_its_dates_and_one_is_taken_into_the_plan() {
    in_chromium("promise");
}

#[test]
fn a_late_order_is_explained_and_put_on_time_by_another_sequence_or_by_overtime() {
    in_chromium("late");
}

#[test]
fn small_changes_show_their_effect_are_downloaded_and_are_offered_again_to_an_updated_workbook() {
    in_chromium("small-changes");
}

#[test]
fn a_batch_size_that_is_a_range_is_chosen_shown_and_kept() {
    in_chromium("batches");
}

#[test]
fn actual_times_are_held_against_the_plan_and_correct_the_next() {
    in_chromium("came-true");
}

#[test]
fn the_questions_work_on_the_example_with_stages_on_a_phone() {
    in_chromium("paint");
}

#[test]
fn the_main_path_works_in_firefox() {
    run("firefox.py", "firefox-esr", &["websockets"], "");
}

#[test]
#[cfg(target_os = "linux")]
fn the_browser_that_mombo_opens_gets_in_and_tells_no_other_port() {
    run("sign_in.py", "chromium", &["playwright"], "");
}
