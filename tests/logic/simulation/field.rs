use crate::exercise::{Exercise, lazne, name, nejdek};

impl Exercise {
    #[track_caller]
    fn crossing_is(&mut self, metres: u32, position: &str) -> &mut Self {
        assert_eq!(name(self.state().crossings[format!("crossing.{metres}").as_str()].indication.position), position);
        self
    }

    #[track_caller]
    fn signal_shows(&mut self, signal: &str, aspect: &str) -> &mut Self {
        assert_eq!(name(self.state().signals[format!("signal.{signal}").as_str()].aspect), aspect);
        self
    }

    pub fn moves(&mut self, to_m: u32) -> &mut Self {
        self.instructs(&format!("move_vehicle vehicle=a to_m={to_m}"))
    }
}

#[test]
fn barriers_come_down_after_the_pre_ringing_and_take_time_to_rise() {
    let mut desk = lazne();
    desk.does("operate_crossing element=crossing.27692 action=close").crossing_is(27692, "warning");
    desk.wait(39).crossing_is(27692, "warning").wait(1).crossing_is(27692, "closed");
    desk.does("operate_crossing element=crossing.27692 action=cancel_close")
        .crossing_is(27692, "warning")
        .wait(10)
        .crossing_is(27692, "open");
    assert!(desk.state().sent_commands.is_empty());
}

#[test]
fn a_train_works_a_crossing_from_either_side() {
    for [before, approach, annulled, beyond] in [[37_700, 38_000, 39_000, 40_100], [40_100, 39_900, 38_300, 37_700]] {
        let mut desk = lazne();
        desk.moves(before)
            .crossing_is(38520, "open")
            .moves(approach)
            .crossing_is(38520, "warning")
            .wait(30)
            .crossing_is(38520, "closed");
        assert!(
            desk.moves(annulled).crossing_is(38520, "open").state().crossings["crossing.38520"].indication.annulment
        );
        assert!(
            !desk.moves(beyond).crossing_is(38520, "open").state().crossings["crossing.38520"].indication.annulment
        );
    }
}

#[test]
fn the_warning_starts_again_when_a_train_stays_in_the_far_approach() {
    lazne()
        .moves(37_700)
        .moves(39_000)
        .wait(299)
        .crossing_is(38520, "open")
        .wait(1)
        .crossing_is(38520, "warning")
        .moves(40_100)
        .crossing_is(38520, "open");
}

#[test]
fn cancelling_the_closing_does_not_open_in_front_of_a_train() {
    let mut desk = lazne();
    desk.does("operate_crossing element=crossing.38520 action=close").moves(38_200).wait(30);
    desk.does("operate_crossing element=crossing.38520 action=cancel_close").crossing_is(38520, "closed");
}

#[test]
fn a_covering_signal_clears_only_for_a_consent_in_its_direction_and_drops_with_it() {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Pou")
        .refuses("clear_signal element=signal.Pou.Sk", "no_consent")
        .does("grant_consent train=1 to=Tep");
    desk.refuses("clear_signal element=signal.Tep.Lk", "no_consent").does("clear_signal element=signal.Pou.Sk");
    desk.wait(29).signal_shows("Pou.Sk", "stop").wait(1).signal_shows("Pou.Sk", "proceed");
    desk.clone().does("declare_danger").signal_shows("Pou.Sk", "stop");
    desk.clone().instructs("set_fault element=crossing.24420 fault=failed").signal_shows("Pou.Sk", "stop");
    desk.clone().moves(24_600).moves(24_400).signal_shows("Pou.Sk", "stop").crossing_is(24420, "open");
    desk.does("withdraw_consent train=1").signal_shows("Pou.Sk", "stop").crossing_is(24420, "open");
    nejdek().refuses("clear_signal element=signal.VP.Lk1", "not_supported");
}

#[test]
fn teplas_treadle_clears_sk_for_six_minutes_if_points_6_lie_right() {
    let mut desk = lazne();
    desk.moves(20_000)
        .clone()
        .instructs("set_fault element=points.Tep.6 fault=failed")
        .moves(19_500)
        .wait(60)
        .crossing_is(18850, "closed")
        .signal_shows("Tep.Sk", "stop");
    desk.moves(19_500).wait(30).signal_shows("Tep.Sk", "proceed").wait(329).signal_shows("Tep.Sk", "proceed");
    desk.wait(1).signal_shows("Tep.Sk", "stop").crossing_is(18850, "open");
}

#[test]
fn a_train_that_stands_at_a_covering_signal_starts_no_warning() {
    nejdek().moves(23_000).moves(23_250).crossing_is(23315, "open").moves(23_315).crossing_is(23315, "warning");
}

#[test]
fn lighting_follows_the_command_where_it_is_remote() {
    let mut desk = lazne();
    assert!(desk.does("set_lighting at=KJ on=true").state().lighting["KJ"]);
    assert!(
        !desk
            .does("set_lighting at=KJ on=false")
            .refuses("set_lighting at=Vlk on=true", "not_supported")
            .state()
            .lighting["KJ"]
    );
}

#[test]
fn a_command_that_the_field_does_not_confirm_raises_an_alarm() {
    let mut desk = lazne();
    desk.sends("operate_crossing element=crossing.18850 action=close");
    desk.draft.now = desk.draft.next_deadline().unwrap();
    desk.gets(dirigent_rules::Input::Tick);
    assert!(desk.alarm("command_unconfirmed").is_some() && desk.state().sent_commands.is_empty());
}
