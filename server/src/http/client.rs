//! Where a request comes from.

use std::{
    net::{IpAddr, Ipv6Addr},
    sync::{Arc, Once},
};

use axum::{
    extract::FromRequestParts,
    http::{HeaderMap, HeaderName, HeaderValue, header, request::Parts},
};
use cookie::{Cookie, SameSite, time::Duration};

use super::{Problem, Shared, gate::Slot, guard};

/// The connection that a request came by.
#[derive(Clone)]
pub struct Peer {
    pub address: IpAddr,
    pub is_tls: bool,
    /// None if it is one too many.
    pub slot: Option<Arc<Slot>>,
}

#[derive(Clone)]
pub struct Client {
    pub address: IpAddr,
    /// Held for as long as a websocket lasts.
    pub slot: Option<Arc<Slot>>,
    is_https: bool,
}

/// One IPv6 customer has a whole /64.
pub fn counted_as(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) if !address.is_loopback() => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
        address => address,
    }
}

/// Each proxy adds its own client on the right. All that is left of the first stranger is that stranger's word.
fn behind_proxies(peer: IpAddr, headers: &HeaderMap, proxies: &[IpAddr]) -> IpAddr {
    let lists = headers.get_all("x-forwarded-for").iter().rev().map(|list| list.to_str().unwrap_or_default());
    let mut hops = lists.flat_map(|list| list.rsplit(',')).map_while(|hop| hop.trim().parse::<IpAddr>().ok());
    let mut address = peer;
    while let Some(hop) = hops.next().filter(|_| proxies.contains(&address)) {
        address = hop.to_canonical();
    }
    address
}

impl FromRequestParts<Shared> for Client {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &Shared) -> Result<Self, Problem> {
        let (peer, headers) = (parts.extensions.get::<Peer>(), &parts.headers);
        let Peer { address, is_tls, slot } = peer.cloned().ok_or_else(|| Problem::internal("a request had no peer"))?;
        // A false claim of HTTPS only makes the claimant's own cookie stricter.
        let is_https = is_tls
            || guard::text(headers, "x-forwarded-proto") == Some("https")
            || guard::text(headers, header::ORIGIN).is_some_and(|origin| origin.starts_with("https://"));
        if headers.contains_key("x-forwarded-for") && !app.proxies.contains(&address) {
            static WARNING: Once = Once::new();
            WARNING.call_once(|| tracing::warn!(%address, "if this is a proxy, name it with --behind-proxy, or all its clients count as one"));
        }
        Ok(Self { address: behind_proxies(address, headers, &app.proxies), slot, is_https })
    }
}

impl Client {
    /// A `Set-Cookie` header.
    pub fn cookie(
        &self,
        name: &str,
        value: &str,
        path: &str,
        hours: i32,
    ) -> Result<(HeaderName, HeaderValue), Problem> {
        let cookie =
            Cookie::build((name, value)).path(path).http_only(true).same_site(SameSite::Lax).secure(self.is_https);
        let value = cookie.max_age(Duration::hours(hours.into())).to_string().try_into().map_err(Problem::internal)?;
        Ok((header::SET_COOKIE, value))
    }
}
