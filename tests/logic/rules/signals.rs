//! Covering signals, and the commands that the field has to confirm.

use crate::exercise::{Exercise, lazne};

/// 1 may run from Poutnov to Teplá, and Poutnov's Sk is clear for it.
fn cleared() -> Exercise {
    let mut desk = lazne();
    desk.does("add_train train=1 at=Pou; grant_consent train=1 to=Tep; clear_signal element=signal.Pou.Sk").wait(30);
    desk
}

#[test]
fn one_signal_going_to_stop_leaves_the_other_watched() {
    let mut desk = cleared();
    desk.does("clear_signal element=signal.Tep.Sk; stop_signal element=signal.Tep.Sk");
    desk.sends("withdraw_consent train=1").awaits("signal.Pou.Sk", "stop_signal").awaits("signal.Tep.Sk", "-");
}

#[test]
fn a_signal_that_has_dropped_by_itself_is_no_longer_the_desks() {
    let mut desk = cleared();
    desk.sees("signal.Pou.Sk aspect=stop; signal.Pou.Sk aspect=shunt");
    desk.sends("withdraw_consent train=1").awaits("signal.Pou.Sk", "-");
}
