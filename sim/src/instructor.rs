//! What an instructor can do to the simulation.

use dirigent_rules::{ElementId, Name, Nothing, Position, TrainNumber, tagged_schema};
use serde::{Deserialize, Deserializer, Serialize};
use utoipa::{
    PartialSchema, ToSchema,
    openapi::{OneOfBuilder, RefOr, Schema},
};

macro_rules! instructions {
    ($(#[doc = $doc:literal] $name:literal $variant:ident($fields:ty),)*) => {
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(tag = "type")]
        pub enum Instruction {
            $(#[doc = $doc] #[serde(rename = $name)] $variant($fields),)*
        }

        impl Instruction {
            /// As [`dirigent_rules::Command::read_fields`].
            pub fn read_fields<'de, D: Deserializer<'de>>(type_name: &str, fields: D) -> Option<Result<Self, D::Error>> {
                match type_name {
                    $($name => Some(Deserialize::deserialize(fields).map(Self::$variant)),)*
                    _ => None,
                }
            }
        }

        impl PartialSchema for Instruction {
            fn schema() -> RefOr<Schema> {
                OneOfBuilder::new()$(.item(tagged_schema($name, $doc, <$fields>::schema())))*.into()
            }
        }

        impl ToSchema for Instruction {
            fn schemas(schemas: &mut Vec<(String, RefOr<Schema>)>) {
                $(<$fields>::schemas(schemas);)*
            }
        }
    };
}

instructions! {
    /// A new exercise: no trains, labels, faults, vehicles, timetable or duty. The journal goes on.
    "reset" Reset(Nothing),
    /// Fails or mends a crossing, one of its signals, spring points, or any part of a signalled station.
    "set_fault" SetFault(SetFault),
    /// Puts a 25 m vehicle down, or runs it over all that lies between, with the clock unchanged.
    "move_vehicle" MoveVehicle(MoveVehicle),
    /// Sets a vehicle running at a train's speed. It heeds no signal.
    "drive_vehicle" DriveVehicle(MoveVehicle),
    /// Works a button on the spot, as a driver would.
    "press_button" PressButton(PressButton),
    /// Drivers run the line's timetable, or an invented one if it has none, and call for consents.
    "start_traffic" StartTraffic(StartTraffic),
    /// Keeps a simulated train where it is, or from leaving when it is due, for some minutes.
    "hold_train" HoldTrain(HoldTrain),
    /// A simulated driver can no longer call, or can again.
    "set_contact" SetContact(SetContact),
    /// The drivers hang up and their vehicles go; the trains stay in the records.
    "stop_traffic" StopTraffic(Nothing),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Fault {
    None,
    Emergency,
    Failed,
    LinkDown,
    /// An axle counter stays occupied, so the crossing goes on warning.
    Miscount,
    /// The treadle misses a train, which then finds its covering signal at stop.
    DeadTreadle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Button {
    /// Of a covering signal: start the warning, and clear for a train.
    Train,
    /// Of a signal: start the warning, and show the shunt aspect until released.
    Shunt,
    /// Of a crossing: warn until released.
    Close,
    /// Of a crossing: VP, which switches one approach off for shunting.
    CutOut,
    /// Pulls the element's buttons out again.
    Release,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PressButton {
    pub element: ElementId,
    pub button: Button,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SetFault {
    pub element: ElementId,
    pub fault: Fault,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct MoveVehicle {
    pub vehicle: Name,
    pub to_m: Position,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct StartTraffic {
    /// An automatic dispatcher takes the duty now, and again whenever it is left.
    pub automatic_dispatcher: Option<bool>,
    /// Another seed gives the drivers other delays.
    pub seed: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct HoldTrain {
    pub train: TrainNumber,
    pub delay_min: u8,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SetContact {
    pub train: TrainNumber,
    pub lost: bool,
}
