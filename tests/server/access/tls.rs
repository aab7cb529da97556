use std::{fs, path::Path, sync::Arc};

use nix::sys::signal::Signal;
use serde_json::json;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};
use tokio_rustls::{
    TlsConnector,
    rustls::{ClientConfig, RootCertStore},
};

use crate::harness::{PASSWORD, Server, dirigent, eventually, folder, run};

/// Writes a new certificate and key, and returns a client that trusts only them.
fn issue(folder: &Path) -> TlsConnector {
    let (issued, mut roots) = (
        rcgen::generate_simple_self_signed(["localhost".to_owned(), "127.0.0.1".to_owned()]).unwrap(),
        RootCertStore::empty(),
    );
    fs::write(folder.join("cert.pem"), issued.cert.pem()).unwrap();
    fs::write(folder.join("key.pem"), issued.signing_key.serialize_pem()).unwrap();
    roots.add(issued.cert.der().clone()).unwrap();
    #[expect(deprecated, reason = "it takes the one provider that the server is built with")]
    Arc::new(ClientConfig::builder().with_root_certificates(roots).with_no_client_auth()).into()
}

async fn post(server: &Server, client: &TlsConnector, path: &str, body: &str) -> std::io::Result<String> {
    let mut stream =
        client.connect("localhost".try_into().unwrap(), TcpStream::connect(&server.address).await?).await?;
    let (length, mut answer) = (body.len(), String::new());
    let request = format!(
        "POST {path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n{body}"
    );
    stream.write_all(request.as_bytes()).await?;
    stream.read_to_string(&mut answer).await.map(|_| answer)
}

async fn sign_in(server: &Server, client: &TlsConnector) -> std::io::Result<String> {
    post(server, client, "/login", &format!("name=admin&password={PASSWORD}")).await
}

#[tokio::test]
async fn tls_is_served_directly_and_its_certificate_is_renewed_without_a_restart() {
    let keys = folder();
    let (first, serve) = (issue(keys.path()), || {
        let mut command = dirigent(&["serve", "--tls-cert", "cert.pem", "--tls-key", "key.pem"]);
        command.current_dir(keys.path());
        command
    });
    let server = Server::start(serve());
    let answer = sign_in(&server, &first).await.unwrap();
    assert!(
        ["303 See Other", "; Secure", "strict-transport-security"].iter().all(|part| answer.contains(part)),
        "{answer}"
    );
    let plain = server.anonymous().request(reqwest::Method::GET, "/healthz").send().await;
    assert!(plain.is_err());

    let (old_key, second) = (fs::read(keys.path().join("key.pem")).unwrap(), issue(keys.path()));
    assert!(sign_in(&server, &second).await.is_err());
    server.signal(Signal::SIGHUP);
    eventually(async || sign_in(&server, &second).await.is_ok()).await;

    fs::write(keys.path().join("key.pem"), old_key).unwrap();
    server.signal(Signal::SIGHUP);
    assert!(run(&mut serve(), "").1.contains("key.pem is not the key of cert.pem"));
    assert!(sign_in(&server, &second).await.is_ok());
}

#[tokio::test]
async fn a_timetable_is_imported_over_tls_only_into_a_server_that_is_trusted() {
    let keys = folder();
    issue(keys.path());
    fs::rename(keys.path().join("cert.pem"), keys.path().join("other.pem")).unwrap();
    let (client, mut serve) =
        (issue(keys.path()), dirigent(&["serve", "--tls-cert", "cert.pem", "--tls-key", "key.pem"]));
    serve.current_dir(keys.path());
    let server = Server::start(serve);
    let account = json!({ "name": "admin", "password": PASSWORD }).to_string();
    let answer = post(&server, &client, "/api/v1/tokens", &account).await.unwrap();
    let token = answer.split(r#""token":""#).nth(1).expect(&answer).split('"').next().unwrap();

    for (scheme, system_roots, ca_certificate, expected) in [
        ("https", "other.pem", Some("cert.pem"), "In effect from"),
        ("https", "cert.pem", None, "In effect from"),
        ("https", "other.pem", None, "invalid peer certificate"),
        ("https", "other.pem", Some("other.pem"), "invalid peer certificate"),
        ("https", "cert.pem", Some("key.pem"), "key.pem holds no certificate"),
        ("https", "cert.pem", Some("missing.pem"), "cannot read the certificate missing.pem"),
        ("http", "cert.pem", Some("cert.pem"), "needs an https:// address"),
    ] {
        let mut import =
            dirigent(&["timetable", "import", "marianske-lazne", "--valid-from=2026-01-01", "--valid-to=2026-12-31"]);
        import.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/timetable.csv")).current_dir(keys.path());
        import.arg(format!("--server={scheme}://{}", server.address));
        import.args(ca_certificate.map(|file| format!("--ca-certificate={file}")));
        import.env("SSL_CERT_FILE", system_roots).env_remove("SSL_CERT_DIR");
        let (is_done, said) = run(import.env("DIRIGENT_TOKEN", token), "");
        assert!(said.contains(expected), "{expected}: {said}");
        assert_eq!(is_done, expected == "In effect from", "{said}");
    }
}

#[test]
fn listening_beyond_loopback_warns_unless_there_is_tls_or_a_proxy() {
    let keys = folder();
    issue(keys.path());
    // The start fails on its database, after the warning and before anything is served.
    let warns = |arguments: &[&str]| {
        let mut command = dirigent(&["serve", "--database-url", "none"]);
        run(command.args(arguments).current_dir(keys.path()).env("RUST_LOG", "warn"), "").1.contains("no TLS")
    };
    assert!(warns(&["--listen", "0.0.0.0:0"]));
    assert!(!warns(&["--listen", "127.0.0.1:0"]));
    assert!(!warns(&["--listen", "0.0.0.0:0", "--behind-proxy", "127.0.0.1"]));
    assert!(!warns(&["--listen", "0.0.0.0:0", "--tls-cert", "cert.pem", "--tls-key", "key.pem"]));
}
