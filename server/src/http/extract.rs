//! Reads requests so that every error names its field.

use std::{collections::BTreeMap, convert::Infallible, time::Instant};

use axum::{
    body::Bytes,
    extract::{FromRequest, FromRequestParts, OriginalUri, RawPathParams, Request},
    http::{HeaderMap, StatusCode, Uri, header, request::Parts},
    response::{IntoResponse, Response},
};
use dirigent_web::Lang;
use serde::{Deserializer, de::DeserializeOwned};
use serde_json::{Map, Value};
use serde_path_to_error::Track;

use super::{MAX_BODY_BYTES, Problem, SILENCE_LIMIT, Shared, guard};
use crate::desk::Desk;

pub const LANGUAGE_COOKIE: &str = "dirigent_language";

pub fn cookie(headers: &HeaderMap, name: &str) -> Option<String> {
    let all = headers.get_all(header::COOKIE).iter().filter_map(|line| line.to_str().ok());
    all.flat_map(cookie::Cookie::split_parse)
        .flatten()
        .find(|cookie| cookie.name() == name)
        .map(|cookie| cookie.value().to_owned())
}

/// As a handler's first argument, it is taken before the sign-in is looked up, which can wait long for the database.
pub struct ArrivedAt(pub Instant);

impl FromRequestParts<Shared> for ArrivedAt {
    type Rejection = Infallible;

    async fn from_request_parts(_: &mut Parts, _: &Shared) -> Result<Self, Infallible> {
        Ok(Self(Instant::now()))
    }
}

/// Czech unless asked otherwise: by `?lang=`, by `Accept-Language` in the API, or by the console's switch.
pub struct Language(pub Lang);

impl Language {
    pub fn of(uri: &Uri, headers: &HeaderMap) -> Self {
        let asked = uri
            .query()
            .into_iter()
            .flat_map(|query| query.split('&'))
            .find_map(|pair| Lang::from_tag(pair.strip_prefix("lang=")?));
        let accepted = || {
            let tags = guard::text(headers, header::ACCEPT_LANGUAGE).filter(|_| uri.path().starts_with("/api/"))?;
            tags.split(',').find_map(Lang::from_tag)
        };
        Self(asked.or_else(accepted).or_else(|| Lang::from_tag(&cookie(headers, LANGUAGE_COOKIE)?)).unwrap_or_default())
    }
}

impl FromRequestParts<Shared> for Language {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &Shared) -> Result<Self, Problem> {
        // A nested router has cut `/api/v1` off the path.
        let uri = parts.extensions.get::<OriginalUri>().map_or(&parts.uri, |original| &original.0);
        Ok(Self::of(uri, &parts.headers))
    }
}

pub async fn line_in_path(parts: &mut Parts) -> Result<Option<String>, Problem> {
    let values = RawPathParams::from_request_parts(parts, &()).await.map_err(Problem::malformed)?;
    Ok(values.iter().find(|(name, _)| *name == "line").map(|(_, id)| id.to_owned()))
}

/// The desk of the `{line}` in the path.
impl FromRequestParts<Shared> for Desk {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &Shared) -> Result<Self, Problem> {
        let id = line_in_path(parts).await?.unwrap_or_default();
        app.desks.get(&id).ok_or_else(|| Problem::not_found(id))
    }
}

/// Serde puts a missing or unknown field's name in its message, and every other field's in the path.
fn named(path: &serde_path_to_error::Path, cause: &str) -> Problem {
    let path = path.to_string();
    let quoted =
        ["missing field `", "unknown field `"].iter().find_map(|start| cause.strip_prefix(start)?.split('`').next());
    let field = match quoted {
        Some(name) if path == "." => name.to_owned(),
        Some(name) if !path.ends_with(name) => format!("{path}.{name}"),
        _ => path,
    };
    Problem::invalid(field, cause)
}

fn read<'de, T: DeserializeOwned>(source: impl Deserializer<'de>) -> Result<T, Problem> {
    serde_path_to_error::deserialize(source).map_err(|error| named(error.path(), &error.inner().to_string()))
}

fn read_pairs<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Problem> {
    let pairs: Vec<(String, String)> = serde_urlencoded::from_bytes(bytes).map_err(Problem::malformed)?;
    // A browser sends the fields that were left empty too.
    let filled =
        serde_urlencoded::to_string(pairs.into_iter().filter(|(_, value)| !value.is_empty()).collect::<Vec<_>>())
            .map_err(Problem::malformed)?;
    read(serde_urlencoded::Deserializer::new(form_urlencoded::parse(filled.as_bytes())))
}

/// Reads `{"type": NAME, ...}` with `read_fields`, which knows each type's fields.
pub fn read_tagged<T>(
    mut object: Map<String, Value>,
    read_fields: impl FnOnce(&str, serde_path_to_error::Deserializer<'_, '_, Value>) -> Option<Result<T, serde_json::Error>>,
) -> Result<T, Problem> {
    let Some(Value::String(type_name)) = object.remove("type") else {
        return Err(Problem::required("type"));
    };
    let mut track = Track::new();
    match read_fields(&type_name, serde_path_to_error::Deserializer::new(Value::Object(object), &mut track)) {
        Some(fields) => fields.map_err(|error| named(&track.path(), &error.to_string())),
        None => Err(Problem::invalid_as("type", "problem-unknown-type", type_name)),
    }
}

pub struct Query<T>(pub T);

impl<T: DeserializeOwned> FromRequestParts<Shared> for Query<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &Shared) -> Result<Self, Problem> {
        read_pairs(parts.uri.query().unwrap_or_default().as_bytes()).map(Self)
    }
}

/// A body that says it is too large is refused without waiting for it.
async fn body_of(request: Request, app: &Shared) -> Result<Bytes, Response> {
    let declared = guard::text(request.headers(), header::CONTENT_LENGTH).and_then(|length| length.parse().ok());
    if declared > Some(MAX_BODY_BYTES) {
        return Err(StatusCode::PAYLOAD_TOO_LARGE.into_response());
    }
    let body = tokio::time::timeout(SILENCE_LIMIT, Bytes::from_request(request, app)).await;
    body.map_err(|_| StatusCode::REQUEST_TIMEOUT.into_response())?.map_err(IntoResponse::into_response)
}

pub struct Form<T>(pub T);

impl<T: DeserializeOwned> FromRequest<Shared> for Form<T> {
    type Rejection = Response;

    async fn from_request(request: Request, app: &Shared) -> Result<Self, Response> {
        let bytes = body_of(request, app).await?;
        read_pairs(&bytes).map(Self).map_err(IntoResponse::into_response)
    }
}

impl Form<BTreeMap<String, String>> {
    /// For a form that has fixed fields beside some whose names vary.
    pub fn as_typed<T: DeserializeOwned>(&self) -> Result<T, Problem> {
        read_pairs(serde_urlencoded::to_string(&self.0).map_err(Problem::malformed)?.as_bytes())
    }
}

/// A JSON object, whatever the `Content-Type` says.
pub struct Body<T>(pub T);

impl<T: DeserializeOwned> FromRequest<Shared> for Body<T> {
    type Rejection = Response;

    async fn from_request(request: Request, app: &Shared) -> Result<Self, Response> {
        let bytes = body_of(request, app).await?;
        let object =
            serde_json::from_slice(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes)).map_err(Problem::malformed);
        object.and_then(|object| read(Value::Object(object))).map(Self).map_err(IntoResponse::into_response)
    }
}
