//! Faults that other interlockings have had.

use super::{DEPARTURE, ENTRY, approached, departing, trebivlice};

#[test]
fn a_failed_crossing_is_not_shown_or_taken_as_closed() {
    let mut desk = approached();
    assert_eq!(desk.crossing(12_781)["position"], "closed");
    desk.breaks("crossing.12781", "failed").shows("Tv.L=stop");
    assert_ne!(desk.crossing(12_781)["position"], "closed");
    desk.refuses("clear_signal element=signal.Tv.L", "crossing_not_ready");
}

#[test]
fn a_departure_signal_drops_when_the_line_becomes_occupied() {
    departing().rolls("stray", 20_000).shows("Tv.L1=stop").alarms("signal_dropped");
}

#[test]
fn a_cancellation_ends_when_the_train_enters() {
    let mut desk = approached();
    desk.does("cancel_route from=signal.Tv.L").wait(170).rolls("a", 12_500).wait(600);
    desk.locks("zone.Tv.LK points.Tv.1 points.Tv.2 track.Tv.1");
    desk.refuses("cancel_route from=signal.Tv.L", "route_in_use");
}

#[test]
fn an_emergency_release_frees_its_own_route_only() {
    let mut desk = departing();
    desk.does(ENTRY).wait(60).warns("release_route from=signal.Tv.L", "risky").wait(179);
    desk.refuses("throw_points element=points.Tv.2 position=reverse", "points_locked").wait(2);
    desk.locks("points.Tv.3 points.Tv.4 zone.Tv.SK").shows("Tv.L=stop Tv.L1=proceed");
}

#[test]
fn every_lock_has_a_release_even_with_nothing_detected() {
    let mut desk = approached();
    desk.rolls("a", 12_500);
    for element in ["signal.Tv.L", "zone.Tv.LK", "points.Tv.1", "points.Tv.2", "track.Tv.1"] {
        desk.breaks(element, "link_down");
    }
    desk.does("set_hold element=points.Tv.2 held=true; release_route from=signal.Tv.L").wait(181).locks("");
    desk.warns("set_hold element=points.Tv.2 held=false", "risky");
    assert!(desk.state().signalling.held.is_empty());
}

#[test]
fn a_dropped_signal_clears_again_only_by_a_command_with_its_confirmations() {
    let mut desk = approached();
    desk.breaks("track.Tv.1", "link_down").breaks("track.Tv.1", "none").wait(300).shows("Tv.L=stop");
    desk.does("place_label element=points.Tv.2 text=Vůle");
    desk.warns("clear_signal element=signal.Tv.L", "label").wait(2).shows("Tv.L=proceed");

    let mut desk = trebivlice();
    desk.does(&format!("{ENTRY} kind=emergency")).wait(60).shows("Tv.L=call_on").wait(120).shows("Tv.L=stop");
    desk.warns("clear_signal element=signal.Tv.L", "risky").wait(2).shows("Tv.L=call_on");
}

#[test]
fn a_label_anywhere_on_the_line_is_shown_for_a_departure() {
    for element in ["section.Tv-Le", "zone.Tv.T12", "crossing.17225", "halt.Zi", "signal.Zi.X180", "place.Le"] {
        let mut desk = trebivlice();
        desk.does(&format!("set_line_direction from=Tv to=Le; place_label element={element} text=Pozor"));
        desk.warns(ENTRY, "").warns(DEPARTURE, "label");
    }
}

#[test]
fn lost_detection_is_not_taken_as_clear() {
    for element in ["points.Tv.3", "zone.Tv.SK", "zone.Tv.T11", "section.Tv-Le"] {
        let mut desk = departing();
        desk.breaks(element, "link_down").shows("Tv.L1=stop");
        let obstacles = desk.obstacles("clear_signal element=signal.Tv.L1");
        assert!(obstacles.iter().any(|found| found.reason.code() == "section_occupied"), "{element}");
    }
    let mut desk = approached();
    desk.rolls("a", 12_740).breaks("points.Tv.1", "link_down").rolls("a", 13_000).wait(60);
    desk.locks("points.Tv.1 points.Tv.2 track.Tv.1");
}
