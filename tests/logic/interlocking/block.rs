//! The open line: its direction, block faults, crossings and PMD.

use dirigent_rules::{crossing::Health, interlocking::crossings::summary};

use super::{DEPARTURE, ENTRY, departing, trebivlice};

#[test]
fn the_direction_does_not_turn_against_a_route_or_a_train() {
    let (mut desk, turn) = (departing(), "set_line_direction from=Le to=Tv");
    desk.refuses(turn, "section_occupied");
    desk.rolls("a", 13_000).rolls("a", 16_000).locks("").refuses(turn, "section_occupied");
    desk.rolls("a", 21_200).does(turn);
}

#[test]
fn a_movement_that_vanishes_is_a_block_fault_until_it_is_reset() {
    let mut desk = trebivlice();
    desk.does("set_line_direction from=Tv to=Le").breaks("zone.Tv.T10", "failed").breaks("zone.Tv.T10", "none");
    desk.alarms("block_fault").refuses(DEPARTURE, "section_occupied");
    desk.warns("reset_block element=section.Tv-Le", "risky").alarms("").does(DEPARTURE);
}

#[test]
fn traffic_quiet_is_given_to_a_whole_section() {
    let mut desk = trebivlice();
    desk.refuses("operate_crossing element=crossing.9088 action=quiet_on", "not_supported");
    desk.does("operate_crossing element=section.Tb-Tv action=quiet_on").wait(2);
    assert_eq!([5_082, 12_159, 14_932].map(|at| desk.crossing(at)["quiet"] == true), [true, true, false]);
    desk.does("set_line_direction from=Tv to=Tb");
    desk.refuses("set_route from=signal.Tv.S1 to=place.Tb", "crossing_not_ready");
}

#[test]
fn a_crossing_under_a_train_opens_in_emergency_only_on_the_drivers_report() {
    let (mut desk, open) = (departing(), "operate_crossing element=crossing.14932 action=emergency_open");
    desk.rolls("a", 13_000).rolls("a", 15_300).refuses(open, "crossing_in_use");
    desk.does("report_crossing_clear element=crossing.14932 driver=Novák").does(open);
}

#[test]
fn a_pmd_keeps_trains_off_the_line_and_is_told_its_least_return_time() {
    let (mut desk, pmd) = (trebivlice(), "grant_pmd train=9 toward=Le until=+30 turn_at_m=15600");
    desk.does("add_train train=9 at=Tv track=2").refuses(pmd, "line_direction order_required");
    desk.orders("9", "op", "crossing_caution element=crossing.14932").refuses(pmd, "line_direction");
    desk.does("set_line_direction from=Tv to=Le");
    desk.warns(pmd, "return_time").refuses(DEPARTURE, "section_occupied");
}

#[test]
fn a_train_let_out_against_the_direction_is_a_block_fault_and_keeps_its_crossings() {
    let mut desk = trebivlice();
    desk.does(&format!("set_line_direction from=Le to=Tv; {DEPARTURE} kind=emergency")).wait(60);
    desk.rolls("a", 13_000).rolls("a", 14_000).alarms("block_fault");
    desk.refuses("operate_crossing element=crossing.18267 action=emergency_open", "crossing_in_use");
}

#[test]
fn a_drivers_report_does_not_outlast_a_pmds_turn() {
    let mut desk = trebivlice();
    desk.does("add_train train=9 at=Tv track=1; set_line_direction from=Tv to=Tb");
    desk.does("grant_pmd train=9 toward=Tb until=+60 turn_at_m=4000").rolls("a", 12_000).rolls("a", 4_000);
    desk.does("report_crossing_clear element=crossing.6927 driver=Novák").rolls("a", 5_500);
    desk.refuses("operate_crossing element=crossing.6927 action=emergency_open", "crossing_in_use");
}

#[test]
fn a_sections_summary_shows_its_worst_crossing() {
    let mut desk = trebivlice();
    desk.breaks("crossing.5082", "emergency").breaks("crossing.9088", "failed");
    let line = &desk.draft.line;
    let shown: Vec<_> = line.sections().map(|section| summary(line, desk.state(), section).unwrap().health).collect();
    assert_eq!(shown, [Health::Failed, Health::Ok]);
}

#[test]
fn vop_switches_a_station_crossing_off_and_bars_routes_over_it() {
    let mut desk = trebivlice();
    desk.does("operate_crossing element=crossing.12781 action=quiet_on").wait(2).refuses(ENTRY, "crossing_not_ready");
    desk.does("operate_crossing element=crossing.12781 action=quiet_off").wait(2).does(ENTRY);
}
