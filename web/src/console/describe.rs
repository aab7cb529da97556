//! The state of an element or train in words, for its tooltip and the head of its menu.

use dirigent_rules::{
    ElementId, Reason, State, TrainNumber,
    line::{Element, Points},
    meet,
    train::Train,
};

use crate::{
    Scene, Words,
    text::{capitalised, listed},
};

pub(crate) fn element(scene: &Scene, words: Words<'_>, id: &ElementId) -> Vec<String> {
    let (state, lang) = (&scene.state, words.lang);
    let mut facts = Vec::new();
    match scene.line.element(id) {
        Some(Element::Track(_, track)) => {
            let length = track.length_m.map(|length_m| format!("{length_m}\u{a0}m"));
            facts.push(listed([lang.named("track-kind", track.kind)].into_iter().chain(length)));
            facts.extend(track.note.iter().map(|note| lang.note(note)));
        }
        Some(Element::Crossing(crossing)) => {
            let protection = match &crossing.pzs {
                Some(pzs) => format!("PZS {}", pzs.class),
                None => words.t(if crossing.locked_barrier { "locked-barrier" } else { "cross-sign" }),
            };
            facts.push(format!("{protection}, {}", lang.with("road", &crossing.road)));
            facts.extend(crossing.pzs.as_ref().map(|pzs| match state.crossing_indication(crossing) {
                Some(shown) => words.crossing_indication(shown),
                None if crossing.is_supervised_at_desk() => words.t("supervision-by-hand"),
                None => lang.named("supervision", pzs.supervision),
            }));
            facts.extend(crossing.note.iter().map(|note| lang.note(note)));
        }
        Some(Element::Signal(signal)) => {
            facts.push(format!("{}, km {}", lang.named("signal-kind", signal.kind), words.km(signal.position_m)));
            facts.extend(signal.is_indicated().then(|| words.signal_indication(state.signal_indication(id))));
        }
        Some(Element::Place(place)) => {
            facts.push(format!("{}, km {}", lang.named("place-kind", place.kind), words.km(place.position_m)));
            let lighting = words.lighting(state.lighting.get(&place.id).copied());
            facts.extend(place.remote_lighting.then(|| lang.with("lighting", lighting)));
        }
        Some(Element::Halt(halt)) => facts.push(format!("km {}", words.km(halt.position_m))),
        Some(Element::Points(_, points) | Element::Derailer(_, points)) => facts.push(lock(words, points)),
        Some(Element::Zone(_, zone)) => {
            facts.push(format!("km {} – {}", words.km(zone.ends_m[0]), words.km(zone.ends_m[1])))
        }
        Some(Element::Section(section)) => {
            let toward = state.signalling.directions.get(id).map(|direction| words.to(&section.end(*direction).id));
            facts.extend(toward.map(|toward| lang.with("line-direction", toward)));
            facts.extend(
                state.signalling.block_faults.contains(id).then(|| words.finding(&Reason::BlockFault.at(id.clone()))),
            );
        }
        None => {}
    }
    let signalling = &state.signalling;
    facts.extend(signalling.detection.get(id).map(|detection| words.detection(id, *detection)));
    facts.extend(signalling.route_from(id).or_else(|| signalling.route_over(id)).map(|route| words.route(route)));
    facts.extend(signalling.held.contains(id).then(|| words.t("is-held")));
    facts.extend(signalling.reported_clear.contains(id).then(|| words.t("is-reported-clear")));
    let holders = state.trains_holding(id);
    facts.extend((!holders.is_empty()).then(|| lang.with("held-by", listed(holders))));
    facts.extend(state.stabled.get(id).map(|train| lang.with("stabled-by", train)));
    if (id.is_section() || id.is_track()) && state.holder(id).is_none() && scene.line.interlocking.is_none() {
        facts.push(words.t("is-free"));
    }
    facts.extend(state.reported_faults.contains(id).then(|| words.t("fault-reported")));
    facts.extend(
        state.sent_commands.get(id).map(|sent| lang.with("command-sent", lang.named("field-action", sent.action))),
    );
    facts.extend(state.closures.get(id).map(|closure| {
        let until = closure.until.map(|until| words.date_and_clock(until));
        words.message("closed-for").arg("text", &closure.reason).optional("until", until).done()
    }));
    for plan in state.planned_closures.values().filter(|plan| plan.element == *id) {
        facts.push(words.finding(&Reason::OpenPlannedClosure.at(id.clone()).text(&plan.reason).time(plan.from)));
    }
    for label in state.labels_on(id) {
        facts.push(format!("⚑ {} ({}, {})", label.text, label.author, words.date_and_clock(label.placed_at)));
    }
    facts.iter().map(|fact| capitalised(fact)).collect()
}

pub(crate) fn lock(words: Words<'_>, points: &Points) -> String {
    let lock = words.message("lock").arg("lock", words.lang.named("lock", points.lock));
    lock.optional("other", points.locked_with.as_ref()).optional("key", points.key.as_ref()).done()
}

/// Where the train is, in a few words.
pub(crate) fn whereabouts(words: Words<'_>, train: &Train) -> String {
    match train.position_m.filter(|_| train.is_under_way) {
        Some(position) => words.message("train-at-km").km(position).from(&train.at).done(),
        None if train.is_under_way => words.message("train-left").from(&train.at).time(train.since).done(),
        None => words.message("train-stands").at(&train.at).optional("track", train.track.as_ref()).done(),
    }
}

/// Whether [`train`] finds the same in both states, apart from the train itself.
pub(crate) fn has_same_papers(old: &State, new: &State, number: &TrainNumber) -> bool {
    let booked = |state| State::booking(state, number).into_iter().flat_map(move |booking| booking.open_meets(state));
    let expecting = |state| meet::open(state).filter(|meet| meet.with == number);
    old.keys_with(number).eq(new.keys_with(number))
        && old.orders_of(number).eq(new.orders_of(number))
        && booked(old).eq(booked(new))
        && expecting(old).eq(expecting(new))
}

pub(crate) fn train(scene: &Scene, words: Words<'_>, train: &Train) -> Vec<String> {
    let (state, lang, number) = (&scene.state, words.lang, &train.number);
    let mut facts = vec![whereabouts(words, train)];
    facts.extend(words.particulars(&train.particulars));
    facts.extend(train.is_out_of_contact.then(|| words.t("train-out-of-contact")));
    facts.extend(train.is_astray.then(|| words.t("train-astray")));
    facts.extend(train.consent.iter().map(|consent| words.consent(number, consent).done()));
    facts.extend(train.shunting.iter().map(|shunting| lang.with("train-shunts", words.clock(shunting.until))));
    facts.extend(train.delay.iter().map(|delay| format!("+{} min: {}", delay.delay_min, delay.reason)));
    for (station, standing) in &train.stations {
        facts.push(format!("{}: {}", words.site(station), lang.named("standing", standing)));
    }
    let keys = listed(state.keys_with(number));
    facts.extend((!keys.is_empty()).then(|| lang.with("train-keys", keys)));
    for order in state.orders_of(number) {
        let items: Vec<_> = order.open_items().map(|(_, item)| words.order_item(item)).collect();
        let pending = if order.read_back { String::new() } else { format!(" ({})", words.t("order-pending")) };
        facts.push(format!("{}{pending}: {}", words.name_of_order(order), items.join(" ")));
    }
    for meet in state.booking(number).into_iter().flat_map(|booking| booking.open_meets(state)) {
        facts.push(lang.with("train-booked", words.order_item(&meet.as_item())));
    }
    for meet in meet::open(state).filter(|meet| meet.with == number) {
        facts.push(words.message("train-expected").train(meet.train).at(meet.at).done());
    }
    facts.iter().map(|fact| capitalised(fact)).collect()
}
