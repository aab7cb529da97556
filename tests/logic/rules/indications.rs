//! What is read from the field, before any rule looks at it.

use dirigent_rules::{Input, Refusal, decide, field::Indication, interlocking::route::RouteKind, signal::Aspect};

use crate::exercise::{Exercise, lazne};

#[test]
fn only_what_is_wired_to_the_desk_has_an_indication() {
    for (id, wired, unwired) in [
        (
            "marianske-lazne",
            "crossing.18850 signal.Tep.Lk place.KJ",
            "crossing.2386 signal.Tep.PrLk place.Vlk track.KJ.1 points.KJ.1",
        ),
        ("trebivlice", "zone.Tv.LK points.Tv.1 track.Tv.1 signal.Tv.L", "section.Tb-Tv signal.Tv.PrL crossing.17225"),
    ] {
        let line = crate::exercise::file(id).latest().clone();
        let heard = |id: &str| {
            Indication::unknown(line.element(&id.parse().unwrap()).unwrap()).map(|own| own.element().to_string())
        };
        wired.split(' ').for_each(|element| assert_eq!(heard(element).as_deref(), Some(element)));
        unwired.split(' ').for_each(|element| assert_eq!(heard(element), None));
    }
}

#[test]
fn an_indication_of_something_unwired_is_rejected() {
    let desk = lazne();
    for text in ["crossing.2386", "track.KJ.1"] {
        let outcome =
            decide(&desk.draft.line, desk.state(), &Input::Indication(Exercise::indication(text)), desk.draft.now);
        assert!(matches!(outcome, Err(Refusal::Invalid(_))), "{text}");
    }
}

#[test]
fn a_signal_whose_inputs_cannot_be_believed_has_failed_with_no_aspect() {
    let unreliable = Exercise::indication("signal.Tv.L aspect=proceed").into_unreliable();
    assert_eq!(unreliable, Exercise::indication("signal.Tv.L failed=true"));
}

#[test]
fn each_kind_of_route_has_its_aspect() {
    let aspects = [RouteKind::Train, RouteKind::Shunt, RouteKind::Emergency].map(RouteKind::aspect);
    assert_eq!(aspects, [Aspect::Proceed, Aspect::Shunt, Aspect::CallOn]);
}
