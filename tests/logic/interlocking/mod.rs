//! A signalled station: Třebívlice, and an invented one.

mod alarms;
mod block;
mod invented;
mod known_faults;
mod routes;
mod trains;

use dirigent_rules::{ElementId, Position};

use crate::exercise::{Exercise, START, name};

const ENTRY: &str = "set_route from=signal.Tv.L to=track.Tv.1";
const DEPARTURE: &str = "set_route from=signal.Tv.L1 to=place.Le";

fn trebivlice() -> Exercise {
    Exercise::at("trebivlice", START)
}

/// L is clear onto track 1, with a train in front of it.
fn approached() -> Exercise {
    let mut desk = trebivlice();
    desk.does(ENTRY).rolls("a", 12_000).wait(90).shows("Tv.L=proceed");
    desk
}

/// L1 is clear toward Libčeves.
fn departing() -> Exercise {
    let mut desk = trebivlice();
    desk.does("set_line_direction from=Tv to=Le").does(DEPARTURE).wait(90).shows("Tv.L1=proceed");
    desk
}

impl Exercise {
    /// Each `signal=aspect`, as the desk sees it.
    #[track_caller]
    fn shows(&mut self, expected: &str) -> &mut Self {
        for (signal, aspect) in expected.split(' ').map(|pair| pair.split_once('=').unwrap()) {
            let element = format!("signal.{signal}").parse().unwrap();
            assert_eq!(name(self.state().signal_indication(&element).aspect), aspect, "{signal}");
        }
        self
    }

    /// All that routes have locked, in their order.
    #[track_caller]
    pub fn locks(&mut self, expected: &str) -> &mut Self {
        let routes = self.state().signalling.routes.values();
        let locked: Vec<_> = routes.flat_map(|route| &route.locked).map(ElementId::to_string).collect();
        assert_eq!(locked.join(" "), expected);
        self
    }

    #[track_caller]
    fn rolls(&mut self, vehicle: &str, to_m: i32) -> &mut Self {
        self.instructs(&format!("move_vehicle vehicle={vehicle} to_m={to_m}"))
    }

    #[track_caller]
    fn breaks(&mut self, element: &str, fault: &str) -> &mut Self {
        self.instructs(&format!("set_fault element={element} fault={fault}")).wait(1)
    }

    fn crossing(&self, position_m: i32) -> serde_json::Value {
        let position: Position = serde_json::from_value(position_m.into()).unwrap();
        serde_json::to_value(self.state().crossings[&ElementId::crossing(position)].indication).unwrap()
    }
}
