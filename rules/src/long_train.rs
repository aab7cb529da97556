//! Long trains and length limits. Which of these rules a line has is in its file.

use crate::{
    Direction, Line, PlaceId, Position, Reason, State, TrainNumber,
    consent::Movement,
    decide::Case,
    line::{Element, Place, Section},
    train::Train,
};

/// The line between two places, not counting those two.
#[derive(Clone, Copy)]
struct Stretch(Position, Position);

impl Stretch {
    fn new(line: &Line, [one, other]: [&PlaceId; 2]) -> Option<Self> {
        let (one, other) = (line.place(one)?.position_m, line.place(other)?.position_m);
        Some(Self(one.min(other), one.max(other)))
    }

    fn has_section(self, section: Section<'_>) -> bool {
        self.0 <= section.low.position_m && section.high.position_m <= self.1
    }

    fn is_entered_by(self, movement: &Movement<'_>) -> bool {
        movement.sections.iter().any(|section| self.has_section(*section))
    }

    fn has_train(self, line: &Line, state: &State, train: &Train) -> bool {
        state.held_by(&train.number).any(|held| match line.element(held) {
            Some(Element::Section(section)) => self.has_section(section),
            Some(Element::Track(place, _)) => self.0 < place.position_m && place.position_m < self.1,
            _ => false,
        })
    }
}

pub(crate) fn check(case: &mut Case<'_>, movement: &Movement<'_>) {
    one_at_a_time(case, movement);
    none_following(case, movement);
    meets(case, movement);
    overtakes(case, movement);
    length_limits(case, movement);
}

fn stretches_entered(line: &Line, ends: &[[PlaceId; 2]], movement: &Movement<'_>) -> Vec<Stretch> {
    let stretches = ends.iter().filter_map(|[one, other]| Stretch::new(line, [one, other]));
    stretches.filter(|stretch| stretch.is_entered_by(movement)).collect()
}

fn other_long_trains<'a>(case: &Case<'a>, train: &'a Train) -> impl Iterator<Item = &'a Train> + use<'a> {
    let line = case.line;
    case.state.trains.values().filter(move |other| other.number != train.number && other.is_long(line))
}

fn one_at_a_time(case: &mut Case<'_>, movement: &Movement<'_>) {
    let (line, state, train) = (case.line, case.state, movement.train);
    if !train.is_long(line) {
        return;
    }
    for stretch in stretches_entered(line, &line.long_trains.one_within, movement) {
        let is_inside = stretch.has_train(line, state, train);
        // Two that were both entered inside must not bar each other: the first to move goes.
        let counts =
            |other: &&Train| stretch.has_train(line, state, other) && (other.direction.is_some() || !is_inside);
        for other in other_long_trains(case, train).filter(counts).collect::<Vec<_>>() {
            case.note(Reason::SecondLongTrain.about(&other.number).article(&line.articles.long_trains));
        }
    }
}

fn none_following(case: &mut Case<'_>, movement: &Movement<'_>) {
    let (line, state, direction) = (case.line, case.state, movement.direction);
    for stretch in stretches_entered(line, &line.long_trains.none_following_within, movement) {
        let is_followed = |long: &&Train| {
            let is_ahead = line.place(&long.at).is_some_and(|at| {
                at.position_m.is_beyond(movement.from.position_m, direction)
                    || (at.id == movement.from.id && long.may_be_moving())
            });
            long.direction == Some(direction) && is_ahead && stretch.has_train(line, state, long)
        };
        for long in other_long_trains(case, movement.train).filter(is_followed).collect::<Vec<_>>() {
            let end = line.place_containing(direction.pick(stretch.1, stretch.0));
            let finding =
                end.map_or(Reason::FollowsLongTrain.found(), |end| Reason::FollowsLongTrain.at(end.element()));
            case.note(finding.train(&long.number).article(&line.articles.long_trains));
        }
    }
}

fn meets(case: &mut Case<'_>, movement: &Movement<'_>) {
    let (line, state, train) = (case.line, case.state, movement.train);
    let Some(allowed) = line.long_trains.meets_at.as_ref().filter(|_| movement.turn_at.is_none()) else { return };
    for place in movement.entered.iter().filter(|place| !place.is_staffed() && !allowed.contains(&place.id)) {
        for other in state.trains_in_or_bound_for(place).filter(|other| other.number != train.number) {
            let comes_back = other.consent.as_ref().filter(|consent| consent.turn_at_m.is_some());
            let heading = comes_back.map(|consent| consent.direction.opposite()).or(other.direction);
            let is_opposing = heading != Some(movement.direction);
            if is_opposing && (train.is_long(line) || other.is_long(line)) {
                case.note(
                    Reason::LongTrainMeet.at(place.element()).train(&other.number).article(&line.articles.long_trains),
                );
            }
        }
    }
}

/// An order for such a meet could be written, but no consent would follow.
pub(crate) fn warn_of_meet(case: &mut Case<'_>, trains: [&TrainNumber; 2], place: &Place) {
    let line = case.line;
    let is_barred =
        !place.is_staffed() && line.long_trains.meets_at.as_ref().is_some_and(|allowed| !allowed.contains(&place.id));
    for long in trains
        .into_iter()
        .filter_map(|train| case.state.trains.get(train))
        .filter(|train| is_barred && train.is_long(line))
    {
        case.note(
            Reason::LongTrainMeetOrdered.at(place.element()).train(&long.number).article(&line.articles.long_trains),
        );
    }
}

fn overtakes(case: &mut Case<'_>, movement: &Movement<'_>) {
    let (line, state, train) = (case.line, case.state, movement.train);
    if !line.long_trains.overtaking_forbidden || movement.turn_at.is_some() {
        return;
    }
    // A train that starts or turns back where it stands has come from behind nobody.
    let came_from_behind = |place: &PlaceId| *place != train.at || train.direction == Some(movement.direction);
    for place in movement.left().filter(|place| !place.is_staffed() && came_from_behind(&place.id)) {
        for other in state.trains.values().filter(|other| other.number != train.number && other.stands_at(&place.id)) {
            let came_first = place.id != train.at || other.since_seq < train.since_seq;
            if came_first && other.direction == Some(movement.direction) && (train.is_long(line) || other.is_long(line))
            {
                let finding = Reason::LongTrainOvertake.at(place.element()).train(&other.number);
                case.note(finding.article(&line.articles.long_trains));
            }
        }
    }
}

fn length_limits(case: &mut Case<'_>, movement: &Movement<'_>) {
    let (line, train) = (case.line, movement.train);
    let Some(length_m) = train.particulars.length_m else { return };
    for limit in &line.long_trains.length_limits {
        let Some((from, to)) = line.place(&limit.from).zip(line.place(&limit.to)) else { continue };
        let stretch = Stretch::new(line, [&limit.from, &limit.to]);
        let section =
            movement.sections.iter().find(|section| stretch.is_some_and(|stretch| stretch.has_section(**section)));
        let Some(section) =
            section.filter(|_| Direction::between(from.position_m, to.position_m) == movement.direction)
        else {
            continue;
        };
        let mut stops = line.places_on_way(from, to);
        stops.pop();
        let passes_all = stops.iter().all(|stop| movement.passed().contains(stop));
        let max_m = limit.non_stop_max_m.filter(|_| movement.non_stop || passes_all).unwrap_or(limit.max_m);
        let finding = Reason::TooLongForStretch.at(section.element()).train(&train.number).number(max_m);
        case.note_if(length_m > max_m, finding.article(&line.articles.long_trains));
    }
}
