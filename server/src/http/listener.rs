//! Accepts connections within their limits, and lets them finish when the server stops.

use std::time::Duration;

use anyhow::Result;
use axum::{Router, http::Request};
use hyper::{body::Incoming, server::conn::http1, service::service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::{TcpListener, TcpStream},
    signal::unix::{SignalKind, signal},
    sync::Semaphore,
    time::timeout,
};
use tokio_rustls::TlsAcceptor;
use tower::ServiceExt;

use super::{
    SILENCE_LIMIT, Shared, TlsFiles,
    client::{Peer, counted_as},
    gate::Gate,
};

const MAX_HEAD_BYTES: usize = 64 * 1024;

/// Left to itself the kernel would queue megabytes for a viewer that has stopped reading.
const SEND_BUFFER_BYTES: usize = 64 * 1024;

/// So many connections past the limit are told why, each within this time. Any more are just closed.
static REFUSALS: Semaphore = Semaphore::const_new(64);
const REFUSAL_LIMIT: Duration = Duration::from_secs(2);

/// How long requests that are under way get to finish: longer than a commit may take.
const SHUTDOWN_LIMIT: Duration = Duration::from_secs(10);

/// Serves until SIGTERM or SIGINT, calling `on_ready` once those are heard. SIGHUP reads the certificate again.
pub async fn serve(
    listener: TcpListener,
    app: Shared,
    tls_files: Option<&TlsFiles>,
    max_connections: usize,
    on_ready: impl FnOnce(),
) -> Result<()> {
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    let mut hang_up = tls_files.map(|_| signal(SignalKind::hangup())).transpose()?;
    let (gate, router) = (Gate::new(max_connections)?, super::router(app.clone()));
    let mut tls = tls_files.map(TlsFiles::read).transpose()?;
    on_ready();
    loop {
        tokio::select! {
            _ = terminate.recv() => break,
            _ = interrupt.recv() => break,
            Some(files) = async { hang_up.as_mut()?.recv().await.and(tls_files) } => match files.read() {
                Ok(renewed) => tls = Some(renewed),
                Err(error) => tracing::error!("the old certificate stays in use: {error:#}"),
            },
            accepted = listener.accept() => match accepted {
                Ok((stream, from)) => {
                    let address = from.ip().to_canonical();
                    let slot = gate.admit(counted_as(address), app.proxies.contains(&address));
                    let peer = Peer { address, is_tls: tls.is_some(), slot };
                    tokio::spawn(attend(stream, peer, tls.clone(), router.clone(), app.clone()));
                }
                Err(error) => {
                    tracing::warn!(%error, "cannot accept a connection");
                    tokio::time::sleep(Duration::from_millis(50)).await;
                }
            },
        }
    }
    drop(listener);
    tracing::info!("stopping");
    app.is_stopping.send_replace(true);
    let all_closed = async {
        while !gate.is_empty() {
            tokio::time::sleep(Duration::from_millis(5)).await;
        }
    };
    _ = timeout(SHUTDOWN_LIMIT, all_closed).await;
    Ok(())
}

async fn attend(stream: TcpStream, peer: Peer, tls: Option<TlsAcceptor>, router: Router, app: Shared) {
    let socket = socket2::SockRef::from(&stream);
    _ = socket.set_tcp_nodelay(true).and(socket.set_send_buffer_size(SEND_BUFFER_BYTES));
    #[cfg(target_os = "linux")]
    let _ = socket.set_tcp_user_timeout(Some(SILENCE_LIMIT));
    let slot = peer.slot.clone();
    let conversation = async {
        match tls {
            None => converse(stream, peer, router, app).await,
            // Boxed, so that a plain connection does not carry the room for TLS.
            Some(tls) => {
                Box::pin(async move {
                    if let Ok(Ok(stream)) = timeout(SILENCE_LIMIT, tls.accept(stream)).await {
                        converse(stream, peer, router, app).await;
                    }
                })
                .await
            }
        }
    };
    if let Some(slot) = slot {
        tokio::select! {
            () = conversation => {}
            () = slot.evicted() => {}
        }
    } else if let Ok(_turn) = REFUSALS.try_acquire() {
        _ = timeout(REFUSAL_LIMIT, conversation).await;
    }
}

async fn converse(
    stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static,
    peer: Peer,
    router: Router,
    app: Shared,
) {
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(SILENCE_LIMIT).max_buf_size(MAX_HEAD_BYTES);
    http.keep_alive(peer.slot.is_some());
    let service = service_fn(move |mut request: Request<Incoming>| {
        request.extensions_mut().insert(peer.clone());
        router.clone().oneshot(request)
    });
    let mut connection = http.serve_connection(TokioIo::new(stream), service).with_upgrades();
    let mut is_stopping = app.is_stopping.subscribe();
    tokio::select! {
        _ = &mut connection => {}
        () = async { _ = is_stopping.wait_for(|is_stopping| *is_stopping).await } => {
            std::pin::Pin::new(&mut connection).graceful_shutdown();
            _ = connection.await;
            return;
        }
    }
    // Closing on a client that is still sending would reset the connection before it has read why it was refused.
    if let Some(parts) = connection.into_parts() {
        _ = timeout(REFUSAL_LIMIT, tokio::io::copy(&mut parts.io.into_inner(), &mut tokio::io::sink())).await;
    }
}
