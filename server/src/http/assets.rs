//! The style sheets and scripts, from inside the executable.

use std::sync::LazyLock;

use axum::{
    extract::Path,
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Response},
};
use rust_embed::Embed;

use super::Problem;
use crate::secret;

#[derive(Embed)]
#[folder = "../static"]
struct Assets;

pub fn edition() -> &'static str {
    static EDITION: LazyLock<String> = LazyLock::new(|| {
        let hashes =
            Assets::iter().filter_map(|name| Assets::get(&name)).map(|file| secret::hex(&file.metadata.sha256_hash()));
        secret::sha256_hex(&hashes.collect::<String>())[..8].to_owned()
    });
    &EDITION
}

/// Always revalidated, so that an upgrade never meets an old script.
pub async fn serve(Path(path): Path<String>, headers: HeaderMap) -> Result<Response, Problem> {
    let file = Assets::get(&path).ok_or_else(|| Problem::not_found(&path))?;
    let etag = format!("W/\"{}\"", secret::hex(&file.metadata.sha256_hash()[..12]));
    let is_unchanged = headers.get(header::IF_NONE_MATCH).is_some_and(|known| *known == *etag);
    let caching = [(header::ETAG, etag), (header::CACHE_CONTROL, "no-cache".to_owned())];
    if is_unchanged {
        return Ok((StatusCode::NOT_MODIFIED, caching).into_response());
    }
    Ok((caching, [(header::CONTENT_TYPE, file.metadata.mimetype().to_owned())], file.data).into_response())
}
