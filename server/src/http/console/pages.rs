//! The pages of a line.

use axum::{
    extract::{Path, State},
    response::Redirect,
};
use dirigent_rules::ElementId;
use dirigent_web::{
    Seat, Words,
    pages::{
        ConsolePage, Frame, WallPage,
        books::{Book, BookPage},
        crossings::{CrossingsPage, fault_log},
        locking_table::LockingTablePage,
        orders::{OrderPage, OrdersPage},
        paper::PaperPage,
        places::PlacesPage,
        traffic_book::TrafficBookPage,
    },
};
use jiff::civil::Date;
use serde::Deserialize;

use super::{Page, Visit, html};
use crate::{
    accounts::Role,
    desk::Desk,
    http::{
        Problem, Shared,
        auth::{Caller, LastKnown},
        day::DayRecords,
        extract::Query,
    },
};

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct BookQuery {
    date: Option<Date>,
    search: String,
    field: bool,
    station: Option<String>,
    element: Option<ElementId>,
}

/// The line whose duty the caller has, or else their own copy, or the first that they may work or watch.
pub async fn home(State(app): State<Shared>, caller: Caller) -> Redirect {
    let own = || caller.desks(&app).filter(|desk| desk.copy().is_some_and(|copy| copy.trainee == caller.name())).last();
    let worked = || caller.desks(&app).find(|desk| caller.role_at(desk).is_some_and(Role::may_dispatch));
    let desk = caller.duties(&app).next().or_else(own).or_else(worked).or_else(|| caller.desks(&app).next());
    Redirect::to(&desk.map_or_else(|| "/overview".to_owned(), |desk| format!("/lines/{}", desk.id)))
}

pub async fn console(visit: Visit, caller: Caller, desk: Desk) -> Page {
    let moment = desk.moment();
    let seat = caller.seat(&moment.scene.state);
    let frame = visit.frame(Some(&caller), Some(&desk));
    html(&ConsolePage { frame, scene: &moment.scene, seat, panels: &moment.panels(visit.lang, seat) })
}

/// In the caller's own seat, so that it shares the console's updates.
pub async fn wall(visit: Visit, caller: Caller, desk: Desk) -> Page {
    let moment = desk.moment();
    let panels = &moment.panels(visit.lang, caller.seat(&moment.scene.state));
    html(&WallPage { frame: visit.frame(Some(&caller), Some(&desk)), scene: &moment.scene, panels })
}

async fn book(visit: Visit, caller: Caller, desk: Desk, query: BookQuery, book: Book) -> Page {
    let records = DayRecords::read(&visit.app, &desk, query.date).await?;
    let reading = records.reading(visit.lang, caller.seat(&records.scene.state), &query.search);
    html(&BookPage::new(visit.frame(Some(&caller), Some(&desk)), &reading, book))
}

pub async fn journal(visit: Visit, caller: Caller, desk: Desk, Query(query): Query<BookQuery>) -> Page {
    let with_field = query.field;
    book(visit, caller, desk, query, Book::Journal { with_field }).await
}

pub async fn phone_book(visit: Visit, caller: Caller, desk: Desk, Query(query): Query<BookQuery>) -> Page {
    book(visit, caller, desk, query, Book::Phone).await
}

pub async fn keys(visit: Visit, caller: Caller, desk: Desk, Query(query): Query<BookQuery>) -> Page {
    book(visit, caller, desk, query, Book::Keys).await
}

pub async fn traffic_book(visit: Visit, caller: Caller, desk: Desk, Query(query): Query<BookQuery>) -> Page {
    let records = DayRecords::read(&visit.app, &desk, query.date).await?;
    let reading = records.reading(visit.lang, Seat::Observer, &query.search);
    html(&TrafficBookPage::new(visit.frame(Some(&caller), Some(&desk)), &reading, query.station.as_deref()))
}

pub async fn orders(visit: Visit, caller: Caller, desk: Desk, Query(query): Query<BookQuery>) -> Page {
    let records = DayRecords::read(&visit.app, &desk, query.date).await?;
    let reading = records.reading(visit.lang, caller.seat(&records.scene.state), &query.search);
    html(&OrdersPage::new(visit.frame(Some(&caller), Some(&desk)), &reading))
}

pub async fn order(visit: Visit, caller: Caller, desk: Desk, Path((_, number)): Path<(String, u32)>) -> Page {
    let (store, missing) = (&visit.app.store, || Problem::not_found(number));
    let entries = store.entries_of_order(&desk.id, number).await?;
    let issued_on = desk.scene().line.date_at(entries.first().ok_or_else(missing)?.time);
    let line = desk.revisions.worked_before(store, desk.day(Some(issued_on))?.until).await?;
    let frame = visit.frame(Some(&caller), Some(&desk));
    html(&OrderPage::new(frame, Words { lang: visit.lang, line: &line }, &entries).ok_or_else(missing)?)
}

/// From memory alone, as it is wanted most when the database is down.
pub async fn paper(visit: Visit, LastKnown(caller): LastKnown, desk: Desk) -> Page {
    let moment = desk.moment();
    let frame = Frame { head: None, ..visit.frame(Some(&caller), Some(&desk)) };
    html(&PaperPage::new(frame, &moment.scene, &moment.printed_head()))
}

pub async fn places(visit: Visit, caller: Caller, desk: Desk) -> Page {
    let line = desk.scene().line;
    html(&PlacesPage { frame: visit.frame(Some(&caller), Some(&desk)), words: Words { lang: visit.lang, line: &line } })
}

pub async fn crossings(visit: Visit, caller: Caller, desk: Desk, Query(query): Query<BookQuery>) -> Page {
    let (records, [first, last]) =
        (DayRecords::read(&visit.app, &desk, query.date).await?, desk.period(None, query.date)?);
    let faults = fault_log(&visit.app.store.fault_entries(&desk.id).await?, first.from, last.until);
    let reading = records.reading(visit.lang, Seat::Observer, "");
    html(&CrossingsPage::new(visit.frame(Some(&caller), Some(&desk)), &reading, query.element, faults))
}

pub async fn locking_table(visit: Visit, caller: Caller, desk: Desk) -> Page {
    let line = desk.scene().line;
    let station = line.station().ok_or_else(|| Problem::not_found("routes"))?;
    html(&LockingTablePage::new(visit.frame(Some(&caller), Some(&desk)), station))
}
