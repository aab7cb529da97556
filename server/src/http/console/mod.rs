//! The pages, and the fragments that htmx asks for.

mod accounts;
mod commands;
mod exercises;
mod live;
mod overview;
mod pages;
mod records;
mod revisions;
mod signing_in;
mod training;

use askama::Template;
use axum::{
    Router,
    extract::FromRequestParts,
    http::request::Parts,
    middleware,
    response::Html,
    routing::{get, post},
};
use dirigent_web::{
    Lang,
    pages::{Frame, Mode, Viewer},
};

use super::{Problem, Shared, aside, assets, auth::Caller, extract::Language};
use crate::{accounts::Role, desk::Desk};

pub fn router(mode: Mode) -> Router<Shared> {
    let from_journal = Router::new()
        .route("/lines/{line}/graph", get(records::graph))
        .route("/lines/{line}/graph/run", get(records::run))
        .route("/lines/{line}/replay", get(records::replay))
        .route("/lines/{line}/replay/moment", get(records::moment))
        .route("/lines/{line}/statistics", get(records::statistics))
        .route("/lines/{line}/journal", get(pages::journal))
        .route("/lines/{line}/phone-book", get(pages::phone_book))
        .route("/lines/{line}/traffic-book", get(pages::traffic_book))
        .route("/lines/{line}/keys", get(pages::keys))
        .route("/lines/{line}/orders", get(pages::orders))
        .route("/lines/{line}/crossings", get(pages::crossings))
        .layer(middleware::from_fn(aside::run));
    let router = Router::new()
        .merge(from_journal)
        .route("/", get(pages::home))
        .route("/overview", get(overview::page))
        .route("/overview/live", get(overview::connect))
        .route("/login", get(signing_in::sign_in_page).post(signing_in::sign_in))
        .route("/logout", get(signing_in::sign_out_page).post(signing_in::sign_out))
        .route("/setup", get(signing_in::set_up_page).post(signing_in::set_up))
        .route("/accounts", get(accounts::list).post(accounts::create))
        .route("/accounts/{name}", get(accounts::show).post(accounts::change))
        .route("/account", get(accounts::show_own).post(accounts::change_own))
        .route("/audit", get(accounts::audit))
        .route("/language/{tag}", get(signing_in::set_language))
        .route("/lines/{line}", get(pages::console))
        .route("/lines/{line}/live", get(live::connect))
        .route("/lines/{line}/wall", get(pages::wall))
        .route("/lines/{line}/diagram", get(overview::diagram))
        .route("/lines/{line}/revisions", get(revisions::page).post(revisions::upload))
        .route("/lines/{line}/revisions/withdraw", post(revisions::withdraw))
        .route("/lines/{line}/timetable", get(records::timetable).post(records::import))
        .route("/lines/{line}/orders/{order}", get(pages::order))
        .route("/lines/{line}/paper", get(pages::paper))
        .route("/lines/{line}/places", get(pages::places))
        .route("/lines/{line}/routes", get(pages::locking_table))
        .route("/lines/{line}/menu", get(commands::menu))
        .route("/lines/{line}/do", post(commands::send))
        .route("/lines/{line}/form/{command}", get(commands::form).post(commands::send_form))
        .route("/lines/{line}/typed", get(commands::preview).post(commands::send_typed));
    if mode.is_simulated() {
        router
            .route("/lines/{line}/training", get(training::page).post(training::instruct))
            .route("/lines/{line}/exercise", get(exercises::page).post(exercises::start))
            .route("/training", get(exercises::class).post(exercises::lead_class))
    } else {
        router
    }
}

type Page = Result<Html<String>, Problem>;

fn html(template: &impl Template) -> Page {
    Ok(Html(template.render()?))
}

/// What a page's frame is made from.
struct Visit {
    app: Shared,
    lang: Lang,
    address: String,
}

impl FromRequestParts<Shared> for Visit {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &Shared) -> Result<Self, Problem> {
        let Language(lang) = Language::of(&parts.uri, &parts.headers);
        Ok(Self { app: app.clone(), lang, address: parts.uri.to_string() })
    }
}

impl Visit {
    fn frame(&self, caller: Option<&Caller>, desk: Option<&Desk>) -> Frame {
        let viewer = caller.map(|caller| Viewer {
            name: caller.name().to_owned(),
            is_admin: caller.role == Role::Admin,
            csrf_token: caller.csrf_token(&self.app),
        });
        Frame {
            lang: self.lang,
            mode: self.app.mode,
            viewer,
            address: self.address.clone(),
            lines: caller.iter().flat_map(|caller| caller.desks(&self.app)).map(|desk| desk.scene().line).collect(),
            line: desk.map(|desk| desk.scene().line),
            head: desk.map(|desk| desk.moment().printed_head()),
            assets: assets::edition(),
        }
    }
}
