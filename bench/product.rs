//! One Postgres with fsync on, and the servers that are started on it.

use std::{
    cell::Cell,
    fs,
    io::{BufRead, BufReader},
    os::unix::fs::PermissionsExt,
    path::PathBuf,
    process::{Child, Command, Stdio},
};

use anyhow::{Context, Result};
use dirigent::postgres::PrivateCluster;
use serde_json::json;
use sqlx::{AssertSqlSafe, Connection, PgConnection};
use tempfile::TempDir;

use crate::client::Client;

pub const LINE: &str = "marianske-lazne";
pub const TRAINING: [&str; 3] = ["--training", "--clock", "2026-03-02T05:00:00+01:00"];
const PASSWORD: &str = "benchmark-heslo";

pub struct Bed {
    cluster: PrivateCluster,
    folder: TempDir,
    databases: Cell<u32>,
}

pub async fn execute(url: &str, sql: &str) -> Result<()> {
    sqlx::raw_sql(AssertSqlSafe(sql.to_owned())).execute(&mut PgConnection::connect(url).await?).await?;
    Ok(())
}

pub fn dirigent() -> Result<Command> {
    let beside = || Some(std::env::current_exe().ok()?.parent()?.with_file_name("dirigent"));
    let mut command =
        Command::new(std::env::var_os("DIRIGENT").map(PathBuf::from).or_else(beside).context("no dirigent")?);
    command.env("DIRIGENT_ADMIN_PASSWORD", PASSWORD).env("RUST_LOG", "error");
    Ok(command)
}

impl Bed {
    /// Not under `/tmp`, which may be in memory, where fsync costs nothing.
    pub async fn start() -> Result<Self> {
        let folder = tempfile::Builder::new().prefix("dirigent-bench-").tempdir_in("/var/tmp")?;
        fs::set_permissions(folder.path(), fs::Permissions::from_mode(0o755))?;
        Ok(Self { cluster: PrivateCluster::start(folder.path()).await?, folder, databases: Cell::new(0) })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The URL of a new, empty database.
    pub async fn database(&self) -> Result<String> {
        self.copy_of("postgres://localhost/template0?").await
    }

    pub async fn copy_of(&self, url: &str) -> Result<String> {
        let template = url.split('?').next().and_then(|before| before.rsplit('/').next()).context("not a URL")?;
        let name = format!("bench{}", self.databases.replace(self.databases.get() + 1));
        execute(&self.cluster.url(), &format!("CREATE DATABASE {name} TEMPLATE {template}")).await?;
        Ok(self.cluster.url().replace("/postgres?", &format!("/{name}?")))
    }

    /// A folder with so many copies of the longest bundled line, and their ids.
    pub fn lines(&self, count: usize) -> Result<(String, Vec<String>)> {
        let (folder, ids) = (self.path(&format!("lines-{count}")), (0..count).map(|number| format!("line-{number}")));
        fs::create_dir_all(&folder)?;
        for id in ids.clone() {
            let copy =
                include_str!("../lines/marianske-lazne.toml").replacen(&format!("\"{LINE}\""), &format!("\"{id}\""), 1);
            fs::write(folder.join(format!("{id}.toml")), copy)?;
        }
        Ok((folder.display().to_string(), ids.collect()))
    }
}

/// A server that prints its address when it is ready.
pub struct Process {
    child: Child,
    pub address: String,
}

impl Process {
    pub fn start(command: &mut Command) -> Result<Self> {
        let (mut child, mut line) = (command.stdout(Stdio::piped()).spawn()?, String::new());
        BufReader::new(child.stdout.take().context("no output")?).read_line(&mut line)?;
        let address = line.split("http://").nth(1).context("the server did not start")?.trim().trim_end_matches('/');
        Ok(Self { address: address.to_owned(), child })
    }

    pub fn serve(url: &str, arguments: &[&str]) -> Result<Self> {
        Self::start(Self::serving(url)?.args(arguments))
    }

    pub fn serving(url: &str) -> Result<Command> {
        let mut command = dirigent()?;
        command.args(["serve", "--listen", "127.0.0.1:0", "--database-url", url]);
        Ok(command)
    }

    pub async fn sign_in(&self, name: &str) -> Result<Client> {
        let credentials = json!({ "name": name, "password": PASSWORD });
        let answer = Client::new(&self.address, "").post("/api/v1/tokens", &credentials).await?.json()?;
        Ok(Client::new(&self.address, answer["token"].as_str().context("no token")?))
    }

    pub async fn supervisor(&self, admin: &mut Client) -> Result<Client> {
        admin.post("/api/v1/users", &json!({ "name": "dohled", "password": PASSWORD, "role": "supervisor" })).await?;
        self.sign_in("dohled").await
    }

    /// The most that has been resident since the last call.
    pub fn peak_mib(&self) -> Result<f64> {
        let peak = self.mib("VmHWM:");
        fs::write(format!("/proc/{}/clear_refs", self.child.id()), "5")?;
        peak
    }

    /// A row of the process's status.
    pub fn mib(&self, name: &str) -> Result<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id()))?;
        let size = status.lines().find_map(|line| line.strip_prefix(name)).context(name.to_owned())?;
        Ok(size.trim().trim_end_matches(" kB").parse::<f64>()? / 1024.0)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
