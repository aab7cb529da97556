//! The REST API. Each handler carries its part of the OpenAPI document.

mod accounts;
mod books;
mod commands;
mod events;
mod exercises;
mod field;
mod graph;
mod gtfs_realtime;
mod lines;
mod resources;
mod revisions;
mod routes;
mod state;
mod timetables;
mod tokens;
mod training;

use axum::{
    Router,
    body::Bytes,
    http::{HeaderName, HeaderValue, header},
    middleware,
    response::Response,
    routing::get,
};
use dirigent_web::pages::Mode;
use jiff::civil::Date;
use serde::Deserialize;
use utoipa::{
    IntoParams, OpenApi,
    openapi::{
        self, Content, Ref, RefOr, ResponseBuilder, Schema,
        schema::AnyOf,
        security::{HttpAuthScheme, HttpBuilder, SecurityScheme},
    },
};
use utoipa_axum::{router::OpenApiRouter, routes};
use utoipa_swagger_ui::{Config, SwaggerUi};

use super::{Shared, aside, problem::ProblemBody};
use crate::desk::Desk;

const DOCUMENT_ADDRESS: &str = "/api/v1/openapi.json";

/// Swagger UI sets styles on its elements.
const DOCS_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; \
                           connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

#[derive(OpenApi)]
#[openapi(
    info(
        title = "Dirigent",
        description = "The line's state, its journal, and every command of the console. \
                       Dirigent is not certified signalling equipment.",
        license(name = "MIT"),
    ),
    components(schemas(ProblemBody)),
    security(("token" = [])),
)]
struct Document;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct LinePath {
    /// The line's id.
    #[expect(dead_code, reason = "the desk extractor reads it; this documents it")]
    line: String,
}

/// Every part of the name is one of our own ids, so it needs no escaping.
fn attachment(what: &str, desk: &Desk, date: Date, extension: &str) -> [(HeaderName, String); 1] {
    [(header::CONTENT_DISPOSITION, format!("attachment; filename=\"{what}-{}-{date}.{extension}\"", desk.id))]
}

fn routes(mode: Mode) -> OpenApiRouter<Shared> {
    let from_journal = OpenApiRouter::new()
        .routes(routes!(field::get_history))
        .routes(routes!(field::list_faults))
        .routes(routes!(timetables::get_statistics))
        .routes(routes!(graph::get_svg))
        .routes(routes!(graph::get_pdf))
        .routes(routes!(books::read_book))
        .routes(routes!(books::read_traffic_book))
        .layer(middleware::from_fn(aside::run));
    let always = OpenApiRouter::new()
        .merge(from_journal)
        .routes(routes!(tokens::create_token, tokens::list_tokens, tokens::revoke_token))
        .routes(routes!(tokens::revoke_token_by_id))
        .routes(routes!(tokens::change_password))
        .routes(routes!(accounts::create_user, accounts::list_users))
        .routes(routes!(accounts::change_user))
        .routes(routes!(accounts::list_user_tokens))
        .routes(routes!(accounts::read_audit))
        .routes(routes!(lines::list_lines))
        .routes(routes!(lines::get_line))
        .routes(routes!(revisions::get_file))
        .routes(routes!(revisions::list_revisions, revisions::upload_revision, revisions::withdraw_revision))
        .routes(routes!(gtfs_realtime::get_feed))
        .routes(routes!(state::get_state))
        .routes(routes!(events::list_events))
        .routes(routes!(events::stream_events))
        .routes(routes!(commands::send_command))
        .routes(routes!(resources::list_trains))
        .routes(routes!(resources::get_train))
        .routes(routes!(resources::list_consents))
        .routes(routes!(resources::list_crossings))
        .routes(routes!(resources::list_labels))
        .routes(routes!(resources::list_orders))
        .routes(routes!(resources::get_order))
        .routes(routes!(resources::list_closures))
        .routes(routes!(resources::list_alarms))
        .routes(routes!(resources::list_keys))
        .routes(routes!(resources::get_handover))
        .routes(routes!(routes::list_routes))
        .routes(routes!(field::post_indications))
        .routes(routes!(timetables::import, timetables::list))
        .routes(routes!(timetables::get_day))
        .routes(routes!(timetables::get_forecast));
    match mode {
        Mode::Live => always,
        Mode::Training | Mode::Demo => always
            .routes(routes!(training::advance_clock))
            .routes(routes!(training::instruct, training::get_field))
            .routes(routes!(exercises::list_exercises, exercises::start_exercise))
            .routes(routes!(exercises::get_debrief))
            .routes(routes!(exercises::list_copies, exercises::copy_line, exercises::close_copy)),
    }
}

/// Adds what every operation shares.
fn complete(document: &mut openapi::OpenApi) {
    let bearer = SecurityScheme::Http(HttpBuilder::new().scheme(HttpAuthScheme::Bearer).build());
    document.components.get_or_insert_default().add_security_scheme("token", bearer);
    // An element's kinds carry no tag, so one object can fit several.
    if let Some(RefOr::T(schema)) = document.components.get_or_insert_default().schemas.get_mut("OwnState")
        && let Schema::OneOf(kinds) = schema
    {
        *schema = Schema::AnyOf(AnyOf { items: std::mem::take(&mut kinds.items), ..AnyOf::default() });
    }
    let problem = ResponseBuilder::new()
        .description("400 or 422: malformed or unknown, with the field. 401, 403, 404, 413, 429, 503: as usual.")
        .content("application/problem+json", Content::new(Some(Ref::from_schema_name("Problem"))))
        .build();
    for path in document.paths.paths.values_mut() {
        for operation in [&mut path.get, &mut path.post, &mut path.patch, &mut path.delete].into_iter().flatten() {
            operation.responses.responses.insert("default".to_owned(), problem.clone().into());
        }
    }
}

pub fn router(mode: Mode) -> Router<Shared> {
    let (router, mut document) =
        OpenApiRouter::with_openapi(Document::openapi()).nest("/api/v1", routes(mode)).split_for_parts();
    complete(&mut document);
    // As text, it takes a tenth of the memory.
    let document = Bytes::from(serde_json::to_vec(&document).unwrap_or_default());
    // Left on, the validator's badge would be fetched from another host.
    let docs = SwaggerUi::new("/api/docs").config(Config::from(DOCUMENT_ADDRESS).validator_url("none"));
    let with_policy = async |mut response: Response| {
        response.headers_mut().insert(header::CONTENT_SECURITY_POLICY, HeaderValue::from_static(DOCS_POLICY));
        response
    };
    router
        .route(DOCUMENT_ADDRESS, get(async move || ([(header::CONTENT_TYPE, "application/json")], document.clone())))
        .merge(Router::from(docs).layer(middleware::map_response(with_policy)))
}
