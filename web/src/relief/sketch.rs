//! A reliéf whose parts are each drawn when a seat first needs them.

use std::{cell::OnceCell, sync::Arc};

use dirigent_rules::{Line, State};

use super::{
    Painter, Relief, changes,
    layout::{Layout, Subject},
    station::Plan,
};
use crate::{Fragment, Scene, Seat, Words, patch::digest, svg::Layer};

pub(crate) struct Sketch<'a> {
    painter: Painter<'a>,
    /// With a part for each of its rooms, and one more for a signalled station.
    laid_out: OnceCell<(Arc<Layout>, Vec<OnceCell<Layer>>)>,
}

/// Enough of a reliéf to tell which of its parts a later state can have changed.
pub(crate) struct Kept {
    line: Arc<Line>,
    state: Arc<State>,
    layout: Arc<Layout>,
    /// The elements and trains that each part shows.
    subjects: Vec<Arc<[u64]>>,
}

impl<'a> Sketch<'a> {
    pub fn new(scene: &'a Scene, words: Words<'a>) -> Self {
        Self { painter: Painter { scene, state: &scene.state, words }, laid_out: OnceCell::new() }
    }

    fn lay_out(&self, known: Option<&Arc<Layout>>) -> &(Arc<Layout>, Vec<OnceCell<Layer>>) {
        let line = &self.painter.scene.line;
        self.laid_out.get_or_init(|| {
            let layout = known.cloned().unwrap_or_else(|| Arc::new(Layout::of(line)));
            let count = layout.rooms.len() + usize::from(line.station().is_some());
            (layout, std::iter::repeat_with(OnceCell::new).take(count).collect())
        })
    }

    fn station_plan(&self, layout: &Layout) -> Option<Plan<'a>> {
        self.painter.scene.line.station().map(|station| Plan::new(station, layout.width, layout.height - 20.0))
    }

    fn draw(&self, layout: &Layout, index: usize) -> Layer {
        let (painter, line) = (&self.painter, &self.painter.scene.line);
        let Some(room) = layout.rooms.get(index) else {
            let groups = self.station_plan(layout).map(|plan| painter.signalled_station(&plan)).unwrap_or_default();
            return Layer { id: format!("{}-relief-station", line.id), class: "part", groups };
        };
        let slot = &room.slot(line);
        let mut groups = match (&slot.subject, line.station()) {
            (Subject::Place(place), _) => painter.place(slot, place),
            (Subject::Section(section), Some(station)) => painter.block(slot, station, *section),
            (Subject::Section(section), None) => painter.section(slot, *section),
        };
        groups.extend(painter.equipment(slot));
        Layer { id: format!("{}-relief-{index}", line.id), class: "part", groups }
    }

    pub fn relief(&self, seat: Seat) -> Relief {
        let (Kept { layout, .. }, parts) = self.after(None, seat);
        let height = self.station_plan(&layout).map_or(layout.height, |plan| plan.bottom);
        let (label, parts) = (self.painter.words.t("relief"), parts.into_iter().flatten().collect());
        Relief { width: layout.width, height, label, parts }
    }

    /// Each part in turn, unless it must look as it did `before`, which was in these words and for this seat.
    pub fn after(&self, before: Option<&Kept>, seat: Seat) -> (Kept, Vec<Option<Fragment>>) {
        let Scene { line, state, .. } = self.painter.scene;
        let before = before.filter(|before| Arc::ptr_eq(&before.line, line));
        let (layout, layers) = self.lay_out(before.map(|before| &before.layout));
        let known = before.and_then(|before| Some((changes::subjects(line, &before.state, state)?, &before.subjects)));
        let part = |(index, layer): (usize, &OnceCell<Layer>)| {
            if let Some((changed, shown)) = &known
                && let Some(subjects) = shown.get(index).filter(|own| changed.iter().all(|each| !own.contains(each)))
            {
                return (subjects.clone(), None);
            }
            let layer = layer.get_or_init(|| self.draw(layout, index));
            let subjects = layer.groups.iter().filter_map(|group| group.subject.as_deref()).map(digest);
            (subjects.collect(), Some(layer.fragment(seat == Seat::OnDuty)))
        };
        let (subjects, parts) = layers.iter().enumerate().map(part).unzip();
        (Kept { line: line.clone(), state: state.clone(), layout: layout.clone(), subjects }, parts)
    }
}
