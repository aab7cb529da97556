//! The station's alarms.

use super::{DEPARTURE, ENTRY, trebivlice};

#[test]
fn lost_detection_and_points_with_no_end_position_are_alarmed() {
    trebivlice().sees("zone.Tv.T3").alarms("link_down");
    trebivlice().sees("points.Tv.2 occupancy=free").alarms("points_not_detected");
    trebivlice().does("throw_points element=points.Tv.2 position=reverse").alarms("");
}

#[test]
fn a_dropped_signal_names_the_train_in_front_of_it() {
    let mut desk = trebivlice();
    desk.does("add_train train=1 at=Tb; add_train train=2 at=Tv track=1; set_line_direction from=Tv to=Le");
    desk.does("move_train train=1 element=section.Tb-Tv");
    desk.clone().does(ENTRY).sees("points.Tv.2").alarm_names("signal_dropped", "1");
    desk.does(DEPARTURE).sees("points.Tv.4").alarm_names("signal_dropped", "2");
}
