//! Equipment that the desk does not work or cannot see: drivers' buttons, přejezdníky, spring points and their faults.

use dirigent_web::{
    graph::Day,
    pages::crossings::{fault_log, road_closures},
};

use crate::exercise::{Exercise, lazne, name, nejdek, strakonice};

impl Exercise {
    /// Each `element=position` or `element=aspect`, as it stands in the field.
    #[track_caller]
    fn really(&mut self, expected: &str) -> &mut Self {
        let view = self.simulation.view(self.draft.now);
        for (element, shown) in expected.split(' ').map(|pair| pair.split_once('=').unwrap()) {
            let position = view.crossings.get(element).map(|crossing| name(crossing.position));
            assert_eq!(position.unwrap_or_else(|| name(view.signals[element].aspect)), shown, "{element}");
        }
        self
    }

    #[track_caller]
    fn presses(&mut self, element: &str, button: &str) -> &mut Self {
        self.instructs(&format!("press_button element={element} button={button}"))
    }
}

#[test]
fn the_drivers_button_starts_the_warning_and_the_train_ends_it() {
    for (mut desk, signal, crossing, stands, beyond) in [
        (nejdek(), "signal.VP.Lk1", "crossing.23315", 23_150, 23_400),
        (strakonice(), "signal.SV.Lk", "crossing.7099", 7_050, 7_200),
        (strakonice(), "signal.Vy.Lk", "crossing.11150", 11_000, 11_250),
    ] {
        desk.moves(stands).wait(60).really(&format!("{crossing}=open {signal}=stop"));
        desk.presses(signal, "train").wait(29).really(&format!("{crossing}=warning {signal}=stop"));
        desk.wait(1).really(&format!("{crossing}=closed {signal}=proceed"));
        desk.moves(beyond).really(&format!("{crossing}=open {signal}=stop"));
    }
}

#[test]
fn the_shunt_aspect_outlasts_a_run_and_ends_with_its_button() {
    let mut desk = strakonice();
    desk.moves(11_000).presses("signal.Vy.Lk", "shunt").wait(30).really("signal.Vy.Lk=shunt");
    desk.moves(11_250).moves(11_000).really("crossing.11150=closed signal.Vy.Lk=shunt");
    desk.presses("signal.Vy.Lk", "release").really("crossing.11150=open signal.Vy.Lk=stop");
    let missing = serde_json::json!({ "type": "press_button", "element": "signal.Tep.Lk", "button": "shunt" });
    let mut desk = lazne();
    assert!(desk.simulation.instruct(&mut desk.draft, "admin", &serde_json::from_value(missing).unwrap()).is_err());
}

#[test]
fn vp_at_potucky_lets_a_shunt_into_the_approach_but_not_onto_the_road() {
    nejdek().moves(45_800).moves(45_600).really("crossing.45281=warning");
    let mut desk = nejdek();
    desk.presses("crossing.45281", "cut_out").moves(45_800).moves(45_600).really("crossing.45281=open");
    desk.clone().moves(45_281).really("crossing.45281=warning");
    desk.clone().instructs("move_vehicle vehicle=b to_m=44900").really("crossing.45281=warning");
    desk.presses("crossing.45281", "release").really("crossing.45281=warning");
}

#[test]
fn a_prejezdnik_shows_whether_its_crossing_warns() {
    let mut desk = lazne();
    desk.moves(3_500).really("signal.ML.X-324=stop");
    desk.clone().instructs("set_fault element=crossing.2839 fault=failed").moves(3_300).really("signal.ML.X-324=stop");
    desk.moves(3_300).really("signal.ML.X-324=proceed signal.ML.X-280=proceed");
}

#[test]
fn spring_points_return_behind_a_leaving_train() {
    let mut desk = lazne();
    desk.moves(11_400).moves(11_700).really("signal.Klad.Sv1=proceed signal.Klad.Sv5=proceed");
    desk.moves(12_100).wait(19).really("signal.Klad.Sv5=stop").wait(1).really("signal.Klad.Sv5=proceed");
    desk.instructs("set_fault element=points.Klad.5 fault=failed").really("signal.Klad.Sv5=stop");
}

#[test]
fn a_dead_treadle_leaves_sk_at_stop_until_the_button_is_pressed() {
    let mut desk = lazne();
    desk.instructs("set_fault element=crossing.18850 fault=dead_treadle").moves(20_000).moves(18_900).wait(60);
    desk.really("crossing.18850=open signal.Tep.Sk=stop").presses("signal.Tep.Sk", "train").wait(30);
    desk.really("crossing.18850=closed signal.Tep.Sk=proceed");
}

#[test]
fn a_miscount_warns_until_the_counter_is_reset_with_its_zone_clear() {
    const RESET: &str = "operate_crossing element=crossing.20548 action=reset_axle_counter";
    let mut desk = nejdek();
    desk.instructs("set_fault element=crossing.20548 fault=miscount").wait(600).alarms("closed_too_long");
    desk.clone().moves(20_100).does(RESET).really("crossing.20548=closed");
    desk.clone().moves(19_900).moves(21_200).really("crossing.20548=open");
    desk.does(RESET).really("crossing.20548=open").alarms("");
}

#[test]
fn a_fault_that_the_desk_cannot_see_is_called_in_by_whoever_meets_it() {
    let called = |desk: &mut Exercise| desk.state().called_faults.iter().map(ToString::to_string).collect::<Vec<_>>();
    assert_eq!(called(lazne().instructs("set_fault element=crossing.2386 fault=failed")), ["crossing.2386"]);
    let mut desk = nejdek();
    assert!(called(desk.instructs("set_fault element=crossing.45281 fault=failed").moves(44_000)).is_empty());
    assert_eq!(called(desk.moves(45_800)), ["crossing.45281"]);
    assert!(called(desk.instructs("set_fault element=crossing.45281 fault=none")).is_empty());
}

#[test]
fn the_history_has_each_closure_and_the_log_each_fault() {
    let mut desk = lazne();
    let start = desk.draft.now;
    let seconds = |time: jiff::Timestamp| time.duration_since(start).as_secs();
    desk.moves(38_000).wait(70).moves(40_100).wait(30).does("operate_crossing element=crossing.38520 action=close");
    let day = Day::of(&desk.draft.line, start.to_zoned(desk.draft.line.time_zone.clone()).date()).unwrap();
    let closures = road_closures(&desk.draft.entries, &"crossing.38520".parse().unwrap(), day).into_iter();
    let times =
        closures.map(|each| (seconds(each.warning_at), each.closed_at.map(seconds), each.ended_at.map(seconds)));
    assert_eq!(times.collect::<Vec<_>>(), [(0, Some(30), Some(70)), (100, None, None)]);

    desk.instructs("set_fault element=crossing.27692 fault=failed").wait(5);
    let alarm = desk.alarm("crossing_failed").unwrap().number;
    desk.does(&format!("acknowledge_alarm alarm={alarm}")).wait(5);
    desk.instructs("set_fault element=crossing.27692 fault=none").wait(5);
    desk.instructs("set_fault element=crossing.27692 fault=failed").wait(5);
    let log = |from: jiff::Timestamp| {
        let faults = fault_log(&desk.draft.entries, from, day.until).into_iter();
        faults
            .map(|each| (seconds(each.from), each.until.map(seconds), each.acknowledged.is_some()))
            .collect::<Vec<_>>()
    };
    assert_eq!(log(start), [(100, Some(110), true), (115, None, false)]);
    assert_eq!(log(desk.draft.now), [(115, None, false)]);
}

#[test]
fn a_covering_signal_that_lost_its_consent_unseen_is_stopped_when_the_link_returns() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Tep; grant_consent train=1 to=Pou; clear_signal element=signal.Tep.Lk").wait(40);
    desk.really("signal.Tep.Lk=proceed")
        .instructs("set_fault element=crossing.18850 fault=link_down")
        .does("withdraw_consent train=1")
        .wait(60);
    desk.really("signal.Tep.Lk=unknown").instructs("set_fault element=crossing.18850 fault=none").wait(2);
    desk.really("signal.Tep.Lk=stop");
}
