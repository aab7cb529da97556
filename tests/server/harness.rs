use std::{
    fs,
    io::{BufRead, BufReader, Write},
    os::unix::fs::PermissionsExt,
    path::PathBuf,
    process::{Child, ChildStdout, Command, Stdio},
    time::Duration,
};

use futures_util::StreamExt;
use jiff::{SignedDuration, Timestamp};
use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};
use reqwest::{
    Method, RequestBuilder,
    header::{HeaderMap, HeaderName},
    redirect::Policy,
};
use serde_json::{Value, json};
use tempfile::TempDir;
use tokio::net::TcpStream;
use tokio_tungstenite::{
    MaybeTlsStream, WebSocketStream,
    tungstenite::{self, Message, client::IntoClientRequest},
};

use crate::shorthand;

pub const PASSWORD: &str = "server-test-heslo";
pub const START: &str = "2026-03-02T08:00:00+01:00";
pub const LINE: &str = "/api/v1/lines/marianske-lazne";

/// Only bounds a test that would otherwise hang.
const PATIENCE: Duration = Duration::from_secs(60);

/// A folder that the `postgres` account can enter, for when the tests run as root.
pub fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::set_permissions(folder.path(), fs::Permissions::from_mode(0o755)).unwrap();
    folder
}

pub fn dirigent(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dirigent"));
    command.args(arguments).env_remove("DATABASE_URL").env("DIRIGENT_ADMIN_PASSWORD", PASSWORD).env("RUST_LOG", "off");
    command
}

/// With the packages that scripts/test installs.
pub fn python() -> &'static str {
    let python = concat!(env!("CARGO_MANIFEST_DIR"), "/../target/test-python/bin/python");
    assert!(fs::exists(python).unwrap(), "the Python packages are missing; scripts/test installs them");
    python
}

pub fn live() -> Command {
    dirigent(&["serve", "--crossings-by-hand", "--rate-limit", "0"])
}

/// Whether it succeeded, and all that it printed.
pub fn run(command: &mut Command, input: &str) -> (bool, String) {
    let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    _ = process.stdin.take().unwrap().write_all(input.as_bytes());
    let run = process.wait_with_output().unwrap();
    (run.status.success(), String::from_utf8([run.stdout, run.stderr].concat()).unwrap())
}

pub struct Server {
    process: Child,
    output: BufReader<ChildStdout>,
    pub address: String,
    command: Command,
    pub folder: TempDir,
}

impl Server {
    pub fn training() -> Self {
        Self::start(dirigent(&["serve", "--training", "--clock", START]))
    }

    pub fn training_on(url: &str) -> Self {
        Self::start_on(url, dirigent(&["serve", "--training", "--clock", START]))
    }

    pub fn live_on(url: &str) -> Self {
        Self::start_on(url, live())
    }

    pub fn start_on(url: &str, mut command: Command) -> Self {
        command.env("DATABASE_URL", url);
        Self::start(command)
    }

    pub fn start(command: Command) -> Self {
        Self::start_in(folder(), "data", command)
    }

    pub fn start_in(folder: TempDir, data_dir: &str, mut command: Command) -> Self {
        command
            .args(["--listen", "127.0.0.1:0", "--data-dir"])
            .arg(folder.path().join(data_dir))
            .stdout(Stdio::piped());
        let (process, output, address) = Self::spawn(&mut command);
        Self { process, output, address, command, folder }
    }

    fn spawn(command: &mut Command) -> (Child, BufReader<ChildStdout>, String) {
        let mut process = command.spawn().unwrap();
        let (mut output, mut line) = (BufReader::new(process.stdout.take().unwrap()), String::new());
        output.read_line(&mut line).unwrap();
        let address =
            line.split("://").nth(1).expect("the server did not start").trim().trim_end_matches('/').to_owned();
        (process, output, address)
    }

    pub fn data_dir(&self) -> PathBuf {
        self.folder.path().join("data")
    }

    pub fn next_printed_line(&mut self) -> String {
        let mut line = String::new();
        self.output.read_line(&mut line).unwrap();
        line
    }

    /// Another subcommand, on this server's private database.
    pub fn tool(&self, arguments: &[&str], input: &str) -> (bool, String) {
        run(dirigent(arguments).arg("--data-dir").arg(self.data_dir()), input)
    }

    pub fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.process.id().try_into().unwrap()), signal).unwrap();
    }

    /// Whether it exited well.
    pub fn stop(&mut self, signal: Signal) -> bool {
        if self.process.try_wait().unwrap().is_none() {
            self.signal(signal);
            self.signal(Signal::SIGCONT);
        }
        self.process.wait().unwrap().success()
    }

    /// At once, and on another port.
    pub fn restart(&mut self, signal: Signal) {
        self.stop(signal);
        (self.process, self.output, self.address) = Self::spawn(&mut self.command);
    }

    pub fn anonymous(&self) -> Client {
        self.anonymous_from(1)
    }

    /// From 127.0.0.`host`.
    pub fn anonymous_from(&self, host: u8) -> Client {
        let http = reqwest::Client::builder().redirect(Policy::none()).no_proxy().timeout(PATIENCE);
        let http = http.pool_idle_timeout(Duration::from_secs(20));
        let http = http.local_address(std::net::IpAddr::from([127, 0, 0, host])).build().unwrap();
        Client { http, address: self.address.clone(), headers: Vec::new() }
    }

    pub async fn sign_in(&self, name: &str) -> Client {
        self.token(name, json!({})).await
    }

    pub async fn token(&self, name: &str, mut fields: Value) -> Client {
        (fields["name"], fields["password"]) = (name.into(), PASSWORD.into());
        let answer = self.anonymous().post("/api/v1/tokens", fields).await;
        self.anonymous()
            .with("authorization", &format!("Bearer {}", answer.json["token"].as_str().expect(&answer.text)))
    }

    /// A new account, named after its role unless a name follows a colon.
    pub async fn user(&self, role: &str) -> Client {
        let (role, name) = role.split_once(':').unwrap_or((role, role));
        let created = self
            .sign_in("admin")
            .await
            .post("/api/v1/users", json!({ "name": name, "password": PASSWORD, "role": role }))
            .await;
        assert_eq!(created.status, 201);
        self.sign_in(name).await
    }

    pub async fn on_duty(&self) -> Client {
        let dispatcher = self.user("dispatcher").await;
        dispatcher.does("take_duty").await;
        dispatcher
    }

    /// Signed in by cookie, with the page's CSRF token.
    pub async fn browser(&self, name: &str) -> (Client, String) {
        let signed_in = self.anonymous().form("/login", &[("name", name), ("password", PASSWORD)]).await;
        let browser = self.anonymous().with("cookie", signed_in.header("set-cookie").split(';').next().unwrap());
        let page = browser.get("/overview").await.text;
        (browser, page.split("data-csrf=\"").nth(1).unwrap().split('"').next().unwrap().to_owned())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop(Signal::SIGTERM);
    }
}

#[derive(Clone)]
pub struct Client {
    http: reqwest::Client,
    address: String,
    headers: Vec<(&'static str, String)>,
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub text: String,
    pub json: Value,
}

impl Reply {
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    pub fn codes(&self, list: &str) -> Vec<&str> {
        self.json[list]
            .as_array()
            .unwrap_or_else(|| panic!("{self:?}"))
            .iter()
            .map(|found| found["code"].as_str().unwrap())
            .collect()
    }
}

pub type Socket = WebSocketStream<MaybeTlsStream<TcpStream>>;

impl Client {
    pub fn with(&self, name: &'static str, value: &str) -> Self {
        Self { headers: [self.headers.clone(), vec![(name, value.to_owned())]].concat(), ..self.clone() }
    }

    pub fn at(&self, server: &Server) -> Self {
        Self { address: server.address.clone(), ..self.clone() }
    }

    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        let request = self.http.request(method, format!("http://{}{path}", self.address));
        self.headers.iter().fold(request, |request, (name, value)| request.header(*name, value))
    }

    pub async fn try_send(request: RequestBuilder) -> reqwest::Result<Reply> {
        let response = request.send().await?;
        let (status, headers, text) = (response.status().as_u16(), response.headers().clone(), response.text().await?);
        Ok(Reply { status, headers, json: serde_json::from_str(&text).unwrap_or_default(), text })
    }

    pub async fn send(request: RequestBuilder) -> Reply {
        Self::try_send(request).await.unwrap()
    }

    pub async fn get(&self, path: &str) -> Reply {
        Self::send(self.request(Method::GET, path)).await
    }

    pub async fn post(&self, path: &str, body: Value) -> Reply {
        Self::send(self.request(Method::POST, path).json(&body)).await
    }

    pub async fn patch(&self, path: &str, body: Value) -> Reply {
        Self::send(self.request(Method::PATCH, path).json(&body)).await
    }

    pub async fn delete(&self, path: &str) -> Reply {
        Self::send(self.request(Method::DELETE, path)).await
    }

    pub async fn form(&self, path: &str, fields: &[(&str, &str)]) -> Reply {
        Self::send(self.request(Method::POST, path).form(fields)).await
    }

    pub async fn command(&self, text: &str) -> Reply {
        self.post(&format!("{LINE}/commands"), shorthand::json(text)).await
    }

    /// Confirms the command's warnings, if it has any.
    pub async fn confirmed(&self, text: &str) -> Reply {
        match self.command(text).await {
            queried if queried.status == 428 => {
                self.command(&format!("{text} confirm={}", queried.json["confirm"].as_str().unwrap())).await
            }
            answer => answer,
        }
    }

    pub async fn does(&self, commands: &str) {
        for text in commands.split(';') {
            let answer = self.confirmed(text).await;
            assert_eq!(answer.status, 200, "{text}: {}", answer.text);
        }
    }

    pub async fn instructs(&self, text: &str) {
        assert_eq!(self.post(&format!("{LINE}/training"), shorthand::json(text)).await.status, 200, "{text}");
    }

    pub async fn advance(&self, seconds: u32) {
        assert_eq!(self.post("/api/v1/training/clock", json!({ "advance_s": seconds })).await.status, 200);
    }

    pub async fn state(&self) -> Value {
        self.get(&format!("{LINE}/state")).await.json
    }

    pub async fn has_alarm(&self, code: &str) -> bool {
        self.state().await["alarms"].as_array().into_iter().flatten().any(|alarm| alarm["code"] == code)
    }

    /// Starts a shunting movement that will be overdue in `seconds` of the server's time.
    pub async fn set_timer(&self, seconds: i64) {
        self.does("add_train train=99 at=Tep").await;
        let until = instant(&self.state().await["now"]) + SignedDuration::from_secs(seconds);
        self.does(&format!("grant_shunting train=99 until={until}")).await;
    }

    /// Waits for the alarm of `set_timer`, and clears it with its cause.
    pub async fn answer_timer(&self) {
        eventually(async || self.has_alarm("overdue").await).await;
        let alarm = self.state().await["alarms"][0]["alarm"].clone();
        self.does(&format!("end_shunting train=99; end_train train=99; acknowledge_alarm alarm={alarm}")).await;
    }

    pub async fn printed_head(&self) -> String {
        self.get(&format!("{LINE}/handover")).await.json["head"].as_str().unwrap().to_owned()
    }

    /// Asks for a token.
    pub async fn knock(&self, name: &str, password: &str) -> Reply {
        self.post("/api/v1/tokens", json!({ "name": name, "password": password })).await
    }

    pub async fn journal(&self) -> Vec<Value> {
        let mut all: Vec<Value> = Vec::new();
        loop {
            let page = self.get(&format!("{LINE}/events?after={}", all.len())).await.json["events"]
                .as_array()
                .unwrap()
                .clone();
            if page.is_empty() {
                return all;
            }
            all.extend(page);
        }
    }

    /// The status of the refusal, if it is refused.
    pub async fn socket(&self, path: &str) -> Result<Socket, u16> {
        let mut request = format!("ws://{}{path}", self.address).into_client_request().unwrap();
        request
            .headers_mut()
            .extend(self.headers.iter().map(|(name, value)| (HeaderName::from_static(name), value.parse().unwrap())));
        match tokio_tungstenite::connect_async(request).await {
            Ok((socket, _)) => Ok(socket),
            Err(tungstenite::Error::Http(response)) => Err(response.status().as_u16()),
            Err(error) => panic!("{error}"),
        }
    }
}

/// The next message that fits; a close frame comes as `{"closed": CODE}`.
pub async fn receive(socket: &mut Socket, fits: impl Fn(&Value) -> bool) -> Value {
    let next = async {
        loop {
            let message = match socket.next().await.unwrap().unwrap() {
                Message::Close(frame) => json!({ "closed": u16::from(frame.unwrap().code) }),
                message => serde_json::from_str(message.to_text().unwrap()).unwrap(),
            };
            if fits(&message) {
                return message;
            }
        }
    };
    tokio::time::timeout(PATIENCE, next).await.unwrap()
}

pub async fn closing_code(socket: &mut Socket) -> Value {
    receive(socket, |message| message.get("closed").is_some()).await["closed"].clone()
}

pub async fn eventually(holds: impl AsyncFn() -> bool) {
    let poll = async {
        while !holds().await {
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
    };
    tokio::time::timeout(PATIENCE, poll).await.unwrap();
}

pub fn instant(text: &Value) -> Timestamp {
    text.as_str().unwrap().parse().unwrap()
}
