//! Live service against Modbus devices on loopback, and against the REST gateway.

mod devices;
mod failover;
mod gateway;
mod held_up;
mod mapping;
mod misbehaving;
mod station;

use std::{
    fs,
    io::{BufRead, BufReader, Write},
    net::{Ipv4Addr, TcpListener},
    path::{Path, PathBuf},
    process::{Child, ChildStdout, Command, Stdio},
    sync::atomic::{AtomicU8, Ordering},
};

use serde_json::Value;

use crate::{
    database::Database,
    harness::{Client, Server, dirigent, eventually, folder},
};

fn template(line: &str, address: &str) -> String {
    String::from_utf8(dirigent(&["site", "template", line, "--address", address]).output().unwrap().stdout).unwrap()
}

/// On a host address of its own, so that no other test takes the port while the equipment is down.
fn free_address() -> String {
    static HOSTS: AtomicU8 = AtomicU8::new(1);
    TcpListener::bind((Ipv4Addr::new(127, 0, 1, HOSTS.fetch_add(1, Ordering::Relaxed)), 0))
        .unwrap()
        .local_addr()
        .unwrap()
        .to_string()
}

fn write_site(folder: &Path, text: &str) -> PathBuf {
    let path = folder.join("site.toml");
    fs::write(&path, text).unwrap();
    path
}

fn serve(site: &str) -> Server {
    let (folder, mut command) = (folder(), dirigent(&["serve", "--site"]));
    command.arg(write_site(folder.path(), site));
    Server::start_in(folder, "data", command)
}

fn serve_on(database: &Database, site: &Path) -> Server {
    Server::start_on(&database.url(), dirigent(&["serve", "--site", site.to_str().unwrap()]))
}

async fn shows(client: &Client, element: &str, field: &str, value: impl Into<Value>) {
    let value = value.into();
    eventually(async || client.state().await["elements"][element][field] == value).await;
}

async fn has_alarm(client: &Client, code: &str, element: &str) -> bool {
    let state = client.state().await;
    state["alarms"].as_array().unwrap().iter().any(|alarm| alarm["code"] == code && alarm["element"] == element)
}

async fn alarms_raised(client: &Client) -> Vec<String> {
    let raised = client.journal().await.into_iter().filter(|entry| entry["type"] == "alarm_raised");
    raised.map(|entry| entry["cause"]["code"].as_str().unwrap().to_owned()).collect()
}

async fn leads(client: &Client) -> bool {
    client.get("/metrics").await.text.contains("dirigent_line_led{line=\"marianske-lazne\"} 1")
}

/// A field in a process of its own, which answers each line that it is sent with one line.
struct Equipment {
    process: Child,
    output: BufReader<ChildStdout>,
}

impl Equipment {
    /// Waits for the line that starts with `ready`.
    fn start(command: &mut Command, ready: &str) -> Self {
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut equipment = Self { output: BufReader::new(process.stdout.take().unwrap()), process };
        while !equipment.read().starts_with(ready) {}
        equipment
    }

    fn simulated(site: &Path) -> Self {
        Self::start(dirigent(&["field-sim", "--site"]).arg(site), "Type")
    }

    fn read(&mut self) -> String {
        let mut line = String::new();
        assert_ne!(self.output.read_line(&mut line).unwrap(), 0, "the equipment has stopped");
        line.trim().to_owned()
    }

    fn ask(&mut self, line: &str) -> String {
        writeln!(self.process.stdin.as_ref().unwrap(), "{line}").unwrap();
        self.read()
    }
}

impl Drop for Equipment {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}
