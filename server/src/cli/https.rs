//! One request over TLS. reqwest's own TLS would bring a second certificate verifier and its libraries.

use std::{path::Path, sync::Arc};

use anyhow::{Context, Result, ensure};
use hyper::{
    client::conn::http1,
    header::{HOST, HeaderValue},
};
use hyper_util::rt::TokioIo;
use reqwest::{Body, Request, Response};
use tokio::net::TcpStream;
use tokio_rustls::{
    TlsConnector,
    rustls::{
        ClientConfig, RootCertStore,
        crypto::ring,
        pki_types::{CertificateDer, ServerName, pem::PemObject},
    },
};

const PORT: u16 = 443;

/// Trusts the system's roots, and those in a PEM file.
pub fn connector(ca_certificate: Option<&Path>) -> Result<TlsConnector> {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
    if let Some(path) = ca_certificate {
        let unreadable = || format!("cannot read the certificate {}", path.display());
        let own: Vec<_> = CertificateDer::pem_file_iter(path).and_then(Iterator::collect).with_context(unreadable)?;
        ensure!(!own.is_empty(), "{} holds no certificate in PEM", path.display());
        own.into_iter().try_for_each(|certificate| roots.add(certificate)).with_context(unreadable)?;
    }
    #[allow(deprecated, reason = "sqlx already brings ring, and its successor would be a second C library")]
    let config = ClientConfig::builder_with_provider(Arc::new(ring::default_provider()))
        .with_safe_default_protocol_versions()?
        .with_root_certificates(roots)
        .with_no_client_auth();
    Ok(TlsConnector::from(Arc::new(config)))
}

/// It follows no redirect.
pub async fn send(connector: &TlsConnector, request: Request) -> Result<Response> {
    let url = request.url().clone();
    // A URL has an IPv6 address in brackets.
    let host = url.host_str().unwrap_or_default().trim_start_matches('[').trim_end_matches(']');
    let name = ServerName::try_from(host.to_owned())?;
    let stream = TcpStream::connect((host, url.port().unwrap_or(PORT))).await?;
    let stream = connector.connect(name, stream).await?;
    let (mut sender, connection) = http1::handshake::<_, Body>(TokioIo::new(stream)).await?;
    tokio::spawn(connection);

    let mut request = hyper::Request::<Body>::try_from(request)?;
    *request.uri_mut() = request.uri().path_and_query().cloned().map(hyper::Uri::from).unwrap_or_default();
    request.headers_mut().insert(HOST, HeaderValue::from_str(url.authority())?);
    let response = sender.send_request(request).await?;
    Ok(Response::from(response.map(Body::wrap)))
}
