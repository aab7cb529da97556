//! What the journal stores.
//!
//! An event carries all its effects, so it folds to the same state whatever the rules or the line file become.
//! Stored events are never changed: add events and optional fields, and rename or remove nothing.

use std::sync::Arc;

use jiff::{Timestamp, civil::Date};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Direction, ElementId, Finding, Name, PlaceId, Position, Text, TrainNumber,
    alarm::{AlarmCause, TrainToCall},
    arrival::Arrival,
    call::Call,
    consent::Consent,
    crossing::CrossingIndication,
    field::FieldAction,
    interlocking::{
        Detection,
        commands::SetRoute,
        route::{Route, RouteChange},
    },
    line::Note,
    order::{Form, ItemRef, OrderItem},
    signal::SignalIndication,
    timetable::{Timetable, booking::Booking, edit::Edit},
    train::Particulars,
};

/// One line of the journal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Entry {
    /// From 1, with no gaps.
    pub seq: u64,
    /// When it happened.
    pub time: Timestamp,
    /// When it was written.
    pub recorded_at: Timestamp,
    /// The account; none for the field and for timers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub by: Option<String>,
    #[serde(flatten)]
    pub event: Event,
}

/// The sections and tracks that a train takes and gives up by an event.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Holds {
    pub taken: Vec<ElementId>,
    pub freed: Vec<ElementId>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Event {
    /// `file` is the SHA-256 of the line file, which the database keeps.
    RevisionApplied {
        valid_from: Date,
        file: String,
    },
    /// An admin has uploaded the line file `file` for this day; with none, has withdrawn it.
    RevisionScheduled {
        valid_from: Date,
        file: Option<String>,
    },
    /// These crossings have no indication at the desk; their faults come by telephone.
    SupervisionSet {
        by_hand: Vec<ElementId>,
    },
    ExerciseReset,
    /// The command whose events follow was confirmed against these.
    WarningsConfirmed {
        warnings: Vec<Finding>,
    },

    DutyTaken {
        dispatcher: String,
        taken_from: Option<String>,
    },
    DutyLeft {
        dispatcher: String,
    },

    TrainAdded {
        train: TrainNumber,
        at: PlaceId,
        track: Option<Name>,
        particulars: Particulars,
        from_branch: bool,
    },
    TrainAmended {
        train: TrainNumber,
        particulars: Particulars,
    },
    TrainRenumbered {
        train: TrainNumber,
        number: TrainNumber,
    },
    TrainEnded {
        train: TrainNumber,
        at: PlaceId,
        stabled_on: Option<Name>,
        to_branch: bool,
    },
    VehiclesRemoved {
        element: ElementId,
    },
    DelayReported {
        train: TrainNumber,
        delay_min: u32,
        reason: Text,
    },
    /// A simulated driver is on the telephone.
    CallReceived {
        train: TrainNumber,
        call: Call,
    },
    /// A simulated driver or výpravčí says that something the desk cannot see is faulty; or no longer says so.
    FaultCalled {
        element: ElementId,
        faulty: bool,
    },
    CallEnded {
        train: TrainNumber,
    },

    /// `incoming`: the train stands at the station, so the station offers and the dispatcher answers.
    TrainOffered {
        train: TrainNumber,
        station: PlaceId,
        incoming: bool,
    },
    TrainAccepted {
        train: TrainNumber,
        station: PlaceId,
        incoming: bool,
    },
    TrainRefused {
        train: TrainNumber,
        station: PlaceId,
        incoming: bool,
        reason: Text,
    },
    ClearanceGiven {
        train: TrainNumber,
        station: PlaceId,
        at: PlaceId,
    },

    ConsentGranted {
        train: TrainNumber,
        consent: Consent,
        holds: Holds,
    },
    ConsentReadBack {
        train: TrainNumber,
        number: u32,
    },
    ConsentWithdrawn {
        train: TrainNumber,
        number: u32,
        holds: Holds,
    },
    LimitExtended {
        train: TrainNumber,
        until: Timestamp,
    },

    DepartureReported {
        train: TrainNumber,
        from: PlaceId,
        toward: Option<PlaceId>,
        direction: Option<Direction>,
        due: Option<Timestamp>,
        outside_consent: bool,
        holds: Holds,
    },
    ArrivalReported(Arrival),
    /// An arrival report that told nothing new.
    ArrivalRepeated {
        train: TrainNumber,
        at: PlaceId,
    },
    /// `entry` is the arrival's.
    ArrivalRevoked {
        train: TrainNumber,
        at: PlaceId,
        entry: u64,
        holds: Holds,
    },
    PositionReported {
        train: TrainNumber,
        position_m: Position,
        direction: Option<Direction>,
        under_way: bool,
        outside_consent: bool,
        holds: Holds,
    },
    TurnReported {
        train: TrainNumber,
        position_m: Position,
        direction: Direction,
        outside_consent: bool,
        holds: Holds,
    },
    /// Written again if the train's reach grows while it is out of contact.
    ContactLost {
        train: TrainNumber,
        holds: Holds,
    },
    ContactRestored {
        train: TrainNumber,
        holds: Holds,
    },

    ShuntingGranted {
        train: TrainNumber,
        at: PlaceId,
        until: Timestamp,
        beyond: Option<PlaceId>,
        notes: Vec<Note>,
        holds: Holds,
    },
    ShuntingReadBack {
        train: TrainNumber,
    },
    ShuntingEnded {
        train: TrainNumber,
        at: PlaceId,
        track: Option<Name>,
        holds: Holds,
    },

    ClosurePlanned {
        plan: u32,
        element: ElementId,
        reason: Text,
        from: Timestamp,
        until: Timestamp,
    },
    PlannedClosureCancelled {
        plan: u32,
        element: ElementId,
    },
    ClosureStarted {
        element: ElementId,
        reason: Text,
        until: Option<Timestamp>,
        plan: Option<u32>,
    },
    ClosureEnded {
        element: ElementId,
    },

    OrderIssued {
        order: u32,
        series: Option<String>,
        train: TrainNumber,
        form: Form,
        items: Vec<OrderItem>,
    },
    /// `replaced` are the meets that this order moves.
    OrderReadBack {
        order: u32,
        train: TrainNumber,
        replaced: Vec<ItemRef>,
    },
    OrderCancelled {
        order: u32,
        train: TrainNumber,
        reason: Option<Text>,
    },
    MeetCompleted {
        train: TrainNumber,
        with: TrainNumber,
        at: PlaceId,
        spent: Vec<ItemRef>,
    },

    KeysIssued {
        set: Name,
        train: TrainNumber,
        at: PlaceId,
    },
    KeysReturned {
        set: Name,
        train: Option<TrainNumber>,
        at: PlaceId,
    },

    LabelPlaced {
        label: u32,
        element: ElementId,
        text: Text,
    },
    LabelRemoved {
        label: u32,
        element: ElementId,
        text: Text,
    },

    RouteSet {
        #[schema(value_type = Route)]
        route: Box<Route>,
    },
    RouteChanged {
        route: u32,
        from: ElementId,
        to: ElementId,
        change: RouteChange,
    },
    RouteQueued(SetRoute),
    QueuedRouteRemoved {
        index: usize,
        from: ElementId,
    },
    /// With no `causes`, the queue runs again.
    QueueStopped {
        causes: Vec<Finding>,
    },
    /// An emergency lock on points, or a signal held at stop.
    HoldSet {
        element: ElementId,
        held: bool,
    },
    LineDirectionSet {
        element: ElementId,
        direction: Direction,
        toward: PlaceId,
    },
    BlockFaultSet {
        element: ElementId,
        faulty: bool,
    },
    CrossingReportedClear {
        element: ElementId,
        driver: Text,
    },
    /// Something else has come near the crossing.
    CrossingReportVoided {
        element: ElementId,
    },
    /// A train's number has gone to another track of a signalled station.
    TrainMoved {
        train: TrainNumber,
        track: Name,
        holds: Holds,
    },
    DetectionIndicated {
        element: ElementId,
        detection: Detection,
    },

    FieldCommandSent {
        element: ElementId,
        action: FieldAction,
    },
    FieldCommandConfirmed {
        element: ElementId,
        action: FieldAction,
    },
    FieldCommandExpired {
        element: ElementId,
        action: FieldAction,
    },
    CrossingIndicated {
        element: ElementId,
        indication: CrossingIndication,
    },
    SignalIndicated {
        element: ElementId,
        indication: SignalIndication,
    },
    LightingIndicated {
        at: PlaceId,
        on: Option<bool>,
    },
    FaultReported {
        element: ElementId,
    },
    FaultCleared {
        element: ElementId,
    },

    /// Written again, with the same number, when the cause returns or more trains are in danger.
    AlarmRaised {
        alarm: u32,
        cause: AlarmCause,
        trains: Vec<TrainToCall>,
    },
    AlarmEnded {
        alarm: u32,
        cause: AlarmCause,
    },
    AlarmAcknowledged {
        alarm: u32,
        cause: AlarmCause,
    },
    DangerDeclared {
        text: Option<Text>,
    },
    DangerEnded,

    TimetableImported {
        #[schema(value_type = Timetable)]
        timetable: Arc<Timetable>,
    },
    TimetableEdited(Edit),
    /// With no `booking`, the train has no booked run.
    TrainBooked {
        train: TrainNumber,
        booking: Option<Booking>,
    },

    NoteAdded {
        text: Text,
        train: Option<TrainNumber>,
        /// Where it stands on the graph.
        #[serde(skip_serializing_if = "Option::is_none")]
        position_m: Option<Position>,
    },
    EntryCorrected {
        entry: u64,
        text: Text,
        corrected_time: Option<Timestamp>,
    },
}
