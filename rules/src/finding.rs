//! Why a command is refused, queried or malformed. One value feeds the dialog, the greyed menu item and the API.

use std::fmt::Display;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{ElementId, Position, TrainNumber, order::OrderItem};

macro_rules! reasons {
    (obstacles { $($code:literal: $($obstacle:ident)|+,)* } warnings { $($warning_code:literal: $($warning:ident)|+,)* }) => {
        /// The exact cause of a finding. Several reasons can share one stable code.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
        #[serde(rename_all = "snake_case")]
        pub enum Reason {
            $($($obstacle,)+)*
            $($($warning,)+)*
        }

        impl Reason {
            pub const ALL: &[Self] = &[$($(Self::$obstacle,)+)* $($(Self::$warning,)+)*];

            pub fn code(self) -> &'static str {
                match self {
                    $($(Self::$obstacle)|+ => $code,)*
                    $($(Self::$warning)|+ => $warning_code,)*
                }
            }

            /// A warning can be confirmed; anything else is an obstacle.
            pub fn is_warning(self) -> bool {
                matches!(self, $($(Self::$warning)|+)|*)
            }
        }
    };
}

reasons! {
    obstacles {
        "not_on_duty": NobodyOnDuty | AnotherOnDuty,
        "danger": DangerDeclared,
        "duplicate_train": DuplicateTrain,
        "train_under_way": HasConsent | HasLeft,
        "out_of_contact": OutOfContact,
        "section_occupied": Held | VehiclesInClosure | ZoneOccupied | ZoneUnknown | BlockFault | DepartureSet,
        "route_conflict": RouteConflict,
        "route_in_use": RouteEntered | RouteBeingReleased | SignalNotAtStop,
        "line_direction": WrongLineDirection,
        "points_locked": PointsInRoute | PointsHeld,
        "points_not_detected": PointsNotDetected | PointsLieWrong,
        "signal_not_ready": SignalHeld | SignalNotReady,
        "command_pending": CommandPending,
        "no_free_track": NoFreeTrack | TrackTaken,
        "not_accepted": NotAccepted,
        "reporting_required": ReportingRequired | StaffedStationOnWay | WaiversNotUsed,
        "order_required": CrossingNotWorking | SignalNotWorking | SpecialTrack | OccupiedTrack | TurnInControlZone
            | TurnBeyondCrossing | TurnBeyondCrossingDoubtful,
        "turn_not_allowed": MustRunOn,
        "meet_pending": MeetPending | OvertakePending | MeetNotMovedYet | BookedMeetMissed,
        "meet_not_allowed": MeetNotAllowed,
        "shunting_in_progress": ShuntingInProgress,
        "train_approaching": TrainApproaching,
        "shunting_excluded": ShuntingExcluded,
        "closure": Closed,
        "long_train": SecondLongTrain | LongTrainMeet | LongTrainOvertake | FollowsLongTrain,
        "train_too_long": TooLongForStretch | TooLongToShunt,
        "track_not_allowed": TrackNotForVehicle | TrackNotForForeignDriver | TrackNotThrough,
        "keys_out": KeysOut,
        "keys_elsewhere": KeysElsewhere | KeysOffTheLine,
        "keys_required": SidingKeyMissing,
        "not_supported": NotSupported | NoBranch | SidingNotInUse | StationShuntsItself | NoInterlocking | WorkedByRoutes | QuietOnlyInGroup,
        "crossing_in_use": CrossingInUse | CrossingInUnnamedUse,
        "link_down": LinkDown,
        "crossing_not_ready": FaultWasReported | CrossingNotReady | CrossingAnnulled | CrossingNotClosed,
        "no_consent": NoConsent | NoConsentForSignal,
        "not_open": NothingToReadBack | NotShunting | NotClosed | NoLabel | NoFaultReported | KeysNotOut
            | NoArrivalToRevoke | NoDanger | NotTurning | NoTimeLimit | NoVehicles | NotArrivedYet | NoRoute | NotHeld,
        "limit_reached": LimitReached,
    }
    warnings {
        "duty_takeover": DutyTakeover,
        "handover": OpenTrain | OpenConsent | OpenShunting | OpenOrder | OpenClosure | OpenPlannedClosure | OpenLabel
            | OpenKeys | OpenVehicles | OpenFault | OpenAlarms | OpenDanger | OpenRoute | OpenHold | OpenQueuedRoute,
        "label": Label,
        "reporting_waived": ReportingWaived,
        "no_keys": NoKeys,
        "keys_not_returned": KeysNotReturned,
        "keys_not_here": KeysNotHere,
        "longer_than_track": LongerThanTrack,
        "outside_consent": LeftWithoutConsent | ArrivedOutsideConsent | ArrivedOnOtherTrack | PositionOutsideConsent
            | TurnedOutsideConsent | ArrivedBehindPosition,
        "meet_left_open": MeetLeftOpen | BookedMeetDropped,
        "trains_locked": TrainsLocked,
        "other_than_booked": OtherThanBookedTrack,
        "long_train": LongTrainMeetOrdered,
        "signal_order_missing": SignalWillStayAtStop,
        "wrong_form": NeedsOp | NeedsPvd3,
        "stabled_vehicles": TakesStabledVehicles | StabledOnRunningTrack,
        "closure_planned": ClosurePlanned,
        "shared_closure": SharedClosure,
        "crossing_not_working": ShuntingOverFailedCrossing | FaultAhead,
        "train_expected": ShuntingBeforeTrain,
        "return_time": LeastReturnTime,
        "risky": ConsentWithdrawn | OrderWasReadBack | RoadUnprotected | TrainOnlyCautioned | NoDepartureRecorded
            | ArrivalRevoked | DangerEnded | CountersReset | Unmet | CallOn | EmergencyRelease | HoldLifted | BlockReset | PmdEndedByHand,
    }
}

/// An obstacle or a warning.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Finding {
    pub reason: Reason,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub element: Option<ElementId>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub train: Option<TrainNumber>,
    /// The article of the line's regulation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub article: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub position_m: Option<Position>,
    /// The number of the consent, order or label, or the limit that was passed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub number: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    /// An account's name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub person: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<Timestamp>,
    /// The order item that would settle this, for `train`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub remedy: Option<OrderItem>,
    /// The obstacle that a risky command passes over.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unmet: Option<Reason>,
}

impl Reason {
    pub fn found(self) -> Finding {
        Finding {
            reason: self,
            element: None,
            train: None,
            article: None,
            position_m: None,
            number: None,
            text: None,
            person: None,
            time: None,
            remedy: None,
            unmet: None,
        }
    }

    pub fn at(self, element: ElementId) -> Finding {
        Finding { element: Some(element), ..self.found() }
    }

    pub fn about(self, train: &TrainNumber) -> Finding {
        self.found().train(train)
    }
}

impl Finding {
    pub fn train(self, train: &TrainNumber) -> Self {
        Self { train: Some(train.clone()), ..self }
    }

    pub fn article<'a>(self, article: impl Into<Option<&'a String>>) -> Self {
        Self { article: article.into().cloned(), ..self }
    }

    pub fn position(self, position: Position) -> Self {
        Self { position_m: Some(position), ..self }
    }

    pub fn number(self, number: impl Into<u64>) -> Self {
        Self { number: Some(number.into()), ..self }
    }

    pub fn text(self, text: impl Display) -> Self {
        Self { text: Some(text.to_string()), ..self }
    }

    pub fn person(self, name: &str) -> Self {
        Self { person: Some(name.to_owned()), ..self }
    }

    pub fn time(self, time: Timestamp) -> Self {
        Self { time: Some(time), ..self }
    }

    pub fn remedy(self, item: OrderItem) -> Self {
        Self { remedy: Some(item), ..self }
    }
}

/// A field whose value cannot be right, whatever the traffic.
#[derive(Clone, Debug, PartialEq)]
pub struct Invalid {
    pub field: String,
    pub flaw: Flaw,
    pub value: String,
}

macro_rules! flaws {
    ($($flaw:ident),*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
        #[serde(rename_all = "snake_case")]
        pub enum Flaw { $($flaw),* }

        impl Flaw {
            pub const ALL: &[Self] = &[$(Self::$flaw),*];
        }
    };
}

flaws!(
    UnknownTrain,
    UnknownPlace,
    UnknownTrack,
    UnknownElement,
    UnknownSiding,
    UnknownKeySet,
    UnknownNumber,
    WrongKindOfElement,
    NotAStation,
    NotANeighbour,
    SamePlace,
    SameTrain,
    OffTheLine,
    OutsideSection,
    InThePast,
    InTheFuture,
    TooFarAhead,
    TooLongAgo,
    OutOfOrder,
    OutOfRange,
    Required,
    RunsBackInTime,
    NotOnward,
    NotBooked,
    NoSuchRoute
);

impl Flaw {
    pub fn of(self, field: &str, value: impl Display) -> Invalid {
        Invalid { field: field.to_owned(), flaw: self, value: value.to_string() }
    }
}
