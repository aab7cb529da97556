//! Where else two trains could meet when one of them is late. The dispatcher decides.

use serde::Serialize;
use utoipa::ToSchema;

use super::{Binding, Forecast};
use crate::{PlaceId, TrainNumber, meet::Manner};

/// A meet is broken when a train would wait this long for the other.
const BROKEN_WAIT_S: i64 = 3 * 60;

const MAX_CHOICES: usize = 3;

/// More trains than this, or more broken meets, would hold up the console.
const MAX_TRAINS: usize = 16;
const MAX_BROKEN_MEETS: usize = 2;

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Advice {
    /// The train that would wait. It is on the line.
    pub train: TrainNumber,
    pub with: TrainNumber,
    /// The part that `train` plays.
    pub manner: Manner,
    /// The meet left where it is; null if it can no longer be kept.
    pub kept: Option<Choice>,
    /// Up to three other places, best first. The first is better than `kept`.
    pub moves: Vec<Choice>,
}

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Choice {
    pub at: PlaceId,
    /// The two trains, and any other that would then be late.
    pub delays: Vec<ExpectedDelay>,
    /// Of all trains, at the ends of their runs.
    pub total_s: i64,
}

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct ExpectedDelay {
    pub train: TrainNumber,
    /// At the end of its run.
    pub delay_min: i64,
}

/// Soonest first. A signalled line gets none, since its meets are made by routes and not by orders.
pub fn advise(forecast: &Forecast<'_>) -> Vec<Advice> {
    let bindings = forecast
        .bindings
        .iter()
        .enumerate()
        .filter(|_| forecast.trains.len() <= MAX_TRAINS && forecast.line.interlocking.is_none());
    let mut broken: Vec<_> = bindings.filter_map(|(index, _)| forecast.first_to_wait(index)).collect();
    broken.sort_unstable();
    broken.into_iter().take(MAX_BROKEN_MEETS).filter_map(|(_, index, waiting)| forecast.weigh(index, waiting)).collect()
}

impl Forecast<'_> {
    fn other_bindings(&self, index: usize) -> Vec<Binding> {
        let mut others = self.bindings.clone();
        others.remove(index);
        others
    }

    /// If the meet is broken: from when a train waits, the meet's index, and which of its trains that is.
    fn first_to_wait(&self, index: usize) -> Option<(i64, usize, usize)> {
        let binding = self.bindings[index];
        let free = self.problem.project(&self.waits(&self.other_bindings(index)))?;
        let bound = self.problem.project(&self.waits(&self.bindings));
        (0..2).find_map(|side| {
            let (train, path) = (binding.trains[side], &self.problem.paths[binding.trains[side]]);
            let leg = path.stop_index(binding.place).filter(|leg| path.is_there && *leg < path.legs.len())?;
            let ready_s = free[train][leg][0];
            bound
                .as_ref()
                .is_none_or(|bound| bound[train][leg][0] - ready_s >= BROKEN_WAIT_S)
                .then_some((ready_s, index, side))
        })
    }

    fn weigh(&self, index: usize, side: usize) -> Option<Advice> {
        let binding = self.bindings[index];
        let pair = [binding.trains[side], binding.trains[1 - side]];
        let choice = |place: usize| {
            let mut bindings = self.other_bindings(index);
            bindings.push(Binding { place, ..binding });
            let delays_s = self.problem.delays_s(&self.problem.best(&self.waits(&bindings))?);
            let others = (0..self.trains.len()).filter(|train| !pair.contains(train) && delays_s[*train] >= 30);
            let delays = pair.into_iter().chain(others).map(|train| ExpectedDelay {
                train: self.trains[train].clone(),
                delay_min: (delays_s[train] + 30) / 60,
            });
            Some(Choice {
                at: self.line.places[place].id.clone(),
                delays: delays.collect(),
                total_s: delays_s.iter().sum(),
            })
        };
        let can_stop_at = |train: usize, place: usize| {
            let path = &self.problem.paths[train];
            path.stop_index(place).is_some_and(|stop| path.legs.get(stop).is_none_or(|leg| !leg.is_granted))
        };
        let is_possible = |place: &usize| {
            let allows = self.line.places[*place].meets && self.problem.capacities[*place] > 1;
            *place != binding.place && allows && pair.iter().all(|train| can_stop_at(*train, *place))
        };
        let mut moves: Vec<_> = (0..self.line.places.len()).filter(is_possible).filter_map(choice).collect();
        moves.sort_by_key(|choice| choice.total_s);
        moves.truncate(MAX_CHOICES);
        let (kept, best_s) = (choice(binding.place), moves.first()?.total_s);
        kept.as_ref().is_none_or(|kept| kept.total_s - best_s >= 60).then(|| Advice {
            train: self.trains[pair[0]].clone(),
            with: self.trains[pair[1]].clone(),
            manner: if side == 0 { binding.manner } else { binding.manner.for_other_train() },
            kept,
            moves,
        })
    }
}
