//! Every command, with the function that decides it.

use std::borrow::Cow;

use serde::{Deserialize, Deserializer, Serialize};
use utoipa::{
    PartialSchema, ToSchema,
    openapi::{ObjectBuilder, OneOfBuilder, RefOr, Schema, Type},
};

use crate::{
    ElementId, Invalid, TrainNumber, alarm, arrival, closure, consent, contact, crossing, danger,
    decide::Case,
    duty, field,
    interlocking::{block, commands, crossings, describer, queue},
    keys, label, meet, order, record, report, shunting, signal, station,
    timetable::edit,
    train,
};

/// The fields of a command that has none.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Nothing {}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct TrainRef {
    pub train: TrainNumber,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ElementRef {
    pub element: ElementId,
}

macro_rules! commands {
    ($(#[doc = $doc:literal] $name:literal $variant:ident($fields:ty) => $rule:path,)*) => {
        /// What a person or another system asks for.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(tag = "type")]
        pub enum Command {
            $(#[doc = $doc] #[serde(rename = $name)] $variant($fields),)*
        }

        impl Command {
            pub const TYPES: &[&str] = &[$($name),*];

            pub fn type_name(&self) -> &'static str {
                match self {
                    $(Self::$variant(_) => $name,)*
                }
            }

            /// Reads the fields of a known type. Unlike the tagged form, this lets an error keep its field's path.
            pub fn read_fields<'de, D: Deserializer<'de>>(type_name: &str, fields: D) -> Option<Result<Self, D::Error>> {
                match type_name {
                    $($name => Some(Deserialize::deserialize(fields).map(Self::$variant)),)*
                    _ => None,
                }
            }

            pub(crate) fn decide(&self, case: &mut Case<'_>) -> Result<(), Invalid> {
                match self {
                    $(Self::$variant(fields) => $rule(case, fields),)*
                }
            }
        }

        impl PartialSchema for Command {
            fn schema() -> RefOr<Schema> {
                OneOfBuilder::new()$(.item(confirmable(tagged_schema($name, $doc, <$fields>::schema()))))*.into()
            }
        }

        impl ToSchema for Command {
            fn name() -> Cow<'static, str> {
                "Command".into()
            }

            fn schemas(schemas: &mut Vec<(String, RefOr<Schema>)>) {
                $(<$fields>::schemas(schemas);)*
            }
        }
    };
}

/// The derived schema would forbid `type` itself, as a field that the command's struct does not know.
pub fn tagged_schema(name: &str, doc: &str, mut schema: RefOr<Schema>) -> RefOr<Schema> {
    if let RefOr::T(Schema::Object(object)) = &mut schema {
        object.title = Some(name.to_owned());
        object.description = Some(doc.trim().to_owned());
        object.required.insert(0, "type".to_owned());
        object.properties.insert("type".to_owned(), text().enum_values(Some([name])).into());
    }
    schema
}

fn confirmable(mut schema: RefOr<Schema>) -> RefOr<Schema> {
    if let RefOr::T(Schema::Object(object)) = &mut schema {
        object.properties.insert("confirm".to_owned(), text().description(Some("The token of a 428 answer.")).into());
    }
    schema
}

fn text() -> ObjectBuilder {
    ObjectBuilder::new().schema_type(Type::String)
}

commands! {
    /// Takes the line's duty, accepting all that is open.
    "take_duty" TakeDuty(Nothing) => duty::take,
    /// Leaves the line's duty.
    "leave_duty" LeaveDuty(Nothing) => duty::leave,
    /// Enters a train that stands at a place.
    "add_train" AddTrain(train::AddTrain) => train::add,
    /// Changes the particulars that are given and keeps the rest.
    "amend_train" AmendTrain(train::AmendTrain) => train::amend,
    /// Gives a train a new number, with all that it holds.
    "renumber_train" RenumberTrain(train::RenumberTrain) => train::renumber,
    /// Ends a train's run.
    "end_train" EndTrain(train::EndTrain) => train::end,
    /// Records that stabled vehicles are gone from a track.
    "remove_vehicles" RemoveVehicles(ElementRef) => train::remove_vehicles,
    /// Records a delay and its reason.
    "report_delay" ReportDelay(train::ReportDelay) => train::report_delay,
    /// Records that a train was offered to or by a station.
    "record_offer" RecordOffer(station::StationCall) => station::offer,
    /// Records that a train was accepted.
    "record_acceptance" RecordAcceptance(station::StationCall) => station::accept,
    /// Records that a train was refused. It ends an earlier acceptance.
    "record_refusal" RecordRefusal(station::RecordRefusal) => station::refuse,
    /// Records the odhláška given to the station that a train came from.
    "record_clearance" RecordClearance(station::StationCall) => station::clear,
    /// Lets a train run to a place, or to a km and back.
    "grant_consent" GrantConsent(consent::GrantConsent) => consent::grant,
    /// Lets a PMD run to the next place, or to a km or siding and back.
    "grant_pmd" GrantPmd(consent::GrantPmd) => consent::grant_pmd,
    /// Takes back a consent that the train has not used.
    "withdraw_consent" WithdrawConsent(TrainRef) => consent::withdraw,
    /// Sets a new time limit for a consent, a PMD or shunting.
    "extend_limit" ExtendLimit(consent::ExtendLimit) => consent::extend,
    /// Records that a train has left.
    "report_departure" ReportDeparture(report::ReportDeparture) => report::departure,
    /// Records that a whole train has arrived, which frees what lies behind it.
    "report_arrival" ReportArrival(arrival::ReportArrival) => arrival::report,
    /// Records where a train is. An integration account may send this with no duty.
    "report_position" ReportPosition(report::ReportPosition) => report::position,
    /// Records that a movement has turned back, under a new number if one is given.
    "report_turn" ReportTurn(report::ReportTurn) => report::turn,
    /// Takes back a train's last arrival report.
    "revoke_arrival" RevokeArrival(TrainRef) => arrival::revoke,
    /// Records that a train cannot be reached, so it may be anywhere ahead.
    "lose_contact" LoseContact(TrainRef) => contact::lose,
    /// Lets a train shunt until a stated time.
    "grant_shunting" GrantShunting(shunting::GrantShunting) => shunting::grant,
    /// Records the driver's report that shunting has ended.
    "end_shunting" EndShunting(shunting::EndShunting) => shunting::end,
    /// Notes a closure to come. It holds nothing until it is started.
    "plan_closure" PlanClosure(closure::PlanClosure) => closure::plan,
    /// Drops a planned closure.
    "cancel_planned_closure" CancelPlannedClosure(closure::PlanRef) => closure::cancel_plan,
    /// Closes a section or track.
    "start_closure" StartClosure(closure::StartClosure) => closure::start,
    /// Opens a closed section or track.
    "end_closure" EndClosure(ElementRef) => closure::end,
    /// Writes an order. It counts once it is read back.
    "issue_order" IssueOrder(order::IssueOrder) => order::issue,
    /// Writes the PvD3 for a meet to both trains.
    "arrange_meet" ArrangeMeet(meet::ArrangeMeet) => meet::arrange,
    /// Records a correct read-back of one order, or else of all that the train has pending.
    "confirm_read_back" ConfirmReadBack(order::ConfirmReadBack) => order::confirm_read_back,
    /// Cancels an order. Its number is not used again.
    "cancel_order" CancelOrder(order::CancelOrder) => order::cancel,
    /// Hands a key set to a train.
    "issue_keys" IssueKeys(keys::IssueKeys) => keys::issue,
    /// Takes a key set back.
    "return_keys" ReturnKeys(keys::ReturnKeys) => keys::take_back,
    /// Puts a varovný štítek on an element.
    "place_label" PlaceLabel(label::PlaceLabel) => label::place,
    /// Removes one label, or else all of the element's.
    "remove_label" RemoveLabel(label::RemoveLabel) => label::remove,
    /// Works a crossing remotely.
    "operate_crossing" OperateCrossing(crossing::OperateCrossing) => crossing::operate,
    /// Enters a fault of a crossing or covering signal from a call.
    "report_crossing_fault" ReportCrossingFault(ElementRef) => crossing::report_fault,
    /// Ends a fault that was entered from a call.
    "clear_crossing_fault" ClearCrossingFault(ElementRef) => crossing::clear_fault,
    /// Starts a crossing's warning and clears its covering signal, for a movement with a consent. For a route's signal, DN.
    "clear_signal" ClearSignal(ElementRef) => signal::clear,
    /// Returns a signal to stop.
    "stop_signal" StopSignal(ElementRef) => signal::stop,
    /// Sets a train, shunting or emergency route in a signalled station.
    "set_route" SetRoute(commands::SetRoute) => commands::set_route,
    /// Returns a route's signal to stop, and releases the route after its time.
    "cancel_route" CancelRoute(commands::RouteRef) => commands::cancel_route,
    /// Nouzové uvolnění závěru: releases what is left of a route after its time, whatever is detected.
    "release_route" ReleaseRoute(commands::RouteRef) => commands::release_route,
    /// Throws one set of points.
    "throw_points" ThrowPoints(commands::ThrowPoints) => commands::throw_points,
    /// Puts on or takes off an emergency lock on points, or a hold on a signal at stop.
    "set_hold" SetHold(commands::SetHold) => commands::set_hold,
    /// Sets the way in which trains may run between two stations.
    "set_line_direction" SetLineDirection(block::SetLineDirection) => block::set_direction,
    /// Ends a section's block fault.
    "reset_block" ResetBlock(ElementRef) => block::reset,
    /// Records a driver's report that the whole movement is past a crossing.
    "report_crossing_clear" ReportCrossingClear(crossings::ReportCrossingClear) => crossings::report_clear,
    /// Puts a train's number where its train is, on a signalled line.
    "move_train" MoveTrain(describer::MoveTrain) => describer::move_train,
    /// Adds a route to the queue.
    "queue_route" QueueRoute(commands::SetRoute) => queue::add,
    /// Takes a route out of the queue.
    "drop_queued_route" DropQueuedRoute(queue::DropQueuedRoute) => queue::drop_route,
    /// Lets a queue that has stopped try again.
    "resume_queue" ResumeQueue(Nothing) => queue::resume,
    /// Switches a place's platform lighting.
    "set_lighting" SetLighting(field::SetLighting) => field::set_lighting,
    /// Acknowledges an alarm. It stays listed while its cause lasts.
    "acknowledge_alarm" AcknowledgeAlarm(alarm::AcknowledgeAlarm) => alarm::acknowledge,
    /// Nebezpečí: blocks every new permission on the line.
    "declare_danger" DeclareDanger(danger::DeclareDanger) => danger::declare,
    /// Allows permissions again.
    "end_danger" EndDanger(Nothing) => danger::end,
    /// Books an extra train, or new times for a booked one.
    "book_train" BookTrain(edit::BookTrain) => edit::book,
    /// Takes a train out of the timetable for some days.
    "cancel_train" CancelTrain(edit::TrainOnDays) => edit::cancel,
    /// Drops the changes by hand to a train's timetable on some days.
    "restore_train" RestoreTrain(edit::TrainOnDays) => edit::restore,
    /// Writes a free note in the telefonní zápisník.
    "add_note" AddNote(record::AddNote) => record::add_note,
    /// Writes a correction that points at an earlier entry.
    "correct_entry" CorrectEntry(record::CorrectEntry) => record::correct,
}

impl Command {
    /// Whether it belongs to working by consents and reports, which a signalled line does by routes and detection.
    pub fn is_for_d3(&self) -> bool {
        use Command::*;
        matches!(
            self,
            GrantConsent(_)
                | ReportDeparture(_)
                | ReportArrival(_)
                | ReportPosition(_)
                | ReportTurn(_)
                | RevokeArrival(_)
                | LoseContact(_)
                | GrantShunting(_)
                | EndShunting(_)
                | ArrangeMeet(_)
        )
    }
}
