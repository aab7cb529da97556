//! The private Postgres: a cluster of the installed programs, on a unix socket, with fsync on.

use std::{
    env,
    fs::{self, DirBuilder, File},
    os::unix::{
        fs::{DirBuilderExt, MetadataExt, chown},
        process::CommandExt,
    },
    path::{Path, PathBuf},
    process::{Command, Stdio},
    sync::{Arc, Mutex, PoisonError},
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use anyhow::{Context, Result, bail, ensure};
use nix::{
    sys::signal::{Signal, kill},
    unistd::{Pid, Uid, User},
};
use sqlx::{
    ConnectOptions, Connection,
    postgres::{PgConnectOptions, PgSslMode},
};

use crate::secret;

const ROLE: &str = "dirigent";
const LOCK_FILE: &str = "dirigent.lock";

/// A socket's path has 103 bytes on some systems, and Postgres adds `/.s.PGSQL.5432` to the folder.
const MAX_SOCKET_FOLDER_BYTES: usize = 89;

/// Long enough for crash recovery, and for an earlier postmaster to finish exiting.
const START_LIMIT: Duration = Duration::from_secs(60);
const RESTART_PAUSE: Duration = Duration::from_millis(500);

/// How often Postgres may exit at once before the start counts as failed.
const MAX_FAILED_STARTS: u32 = 20;

/// Stops when dropped, and when this process dies.
pub struct PrivateCluster {
    socket_folder: PathBuf,
    postmaster: Arc<Mutex<Postmaster>>,
    keeper: Option<JoinHandle<()>>,
    _lock: File,
}

#[derive(Default)]
struct Postmaster {
    pid: Option<Pid>,
    is_stopping: bool,
    exits: u32,
}

/// The installed programs, and the account to run them as when we are root.
struct Programs {
    folder: PathBuf,
    user: Option<User>,
}

/// Root's home is closed to the `postgres` account, so root's data goes elsewhere.
pub fn default_data_dir(name: &str) -> Result<PathBuf> {
    let given = |variable| env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from);
    let base = if Uid::effective().is_root() {
        PathBuf::from("/var/lib")
    } else {
        given("XDG_DATA_HOME")
            .or_else(|| Some(given("HOME")?.join(".local/share")))
            .context("there is no home folder; pass --data-dir")?
    };
    Ok(base.join("dirigent").join(name))
}

fn through_socket(folder: &Path) -> PgConnectOptions {
    // The usual PG* variables are about some other server.
    let options = PgConnectOptions::new_without_pgpass().ssl_mode(PgSslMode::Disable);
    options.socket(folder).port(5432).username(ROLE).database("postgres")
}

impl PrivateCluster {
    pub async fn start(data_dir: &Path) -> Result<Self> {
        let data_dir = std::path::absolute(data_dir)?;
        let cluster_dir = data_dir.join("postgres");
        let programs = Programs::find(&cluster_dir)?;
        DirBuilder::new()
            .recursive(true)
            .mode(0o755)
            .create(&data_dir)
            .with_context(|| format!("cannot create {}", data_dir.display()))?;
        let lock = File::create(data_dir.join(LOCK_FILE))
            .with_context(|| format!("cannot write in {}", data_dir.display()))?;
        ensure!(lock.try_lock().is_ok(), "another dirigent is already using {}", data_dir.display());
        programs.require_access(&data_dir)?;
        if !cluster_dir.exists() {
            programs.create_cluster(&cluster_dir)?;
        }
        let socket_folder = programs.socket_folder(&cluster_dir)?;
        let log_path = data_dir.join("postgres.log");
        let log = File::create(&log_path)?;

        let mut postgres = programs.command("postgres");
        postgres
            .arg("-D")
            .arg(&cluster_dir)
            .arg("-k")
            .arg(&socket_folder)
            .args(["-h", "", "-p", "5432", "-c", "fsync=on"]);
        postgres.stdout(log.try_clone()?).stderr(log);
        let postmaster = Arc::default();
        let keeper = Some(keep_running(postgres, Arc::clone(&postmaster)));
        let cluster = Self { socket_folder, postmaster, keeper, _lock: lock };
        if let Err(error) = cluster.wait_until_ready().await {
            let log = fs::read_to_string(&log_path).unwrap_or_default();
            let last_lines: Vec<_> = log.lines().rev().take(3).collect();
            bail!(
                "the private Postgres did not start ({error}); {} ends with: {}",
                log_path.display(),
                last_lines.join(" | ")
            );
        }
        Ok(cluster)
    }

    pub fn exists(data_dir: &Path) -> bool {
        data_dir.join("postgres").exists()
    }

    /// The way to the cluster of another process, if one is using `data_dir`.
    pub fn of_running_server(data_dir: &Path) -> Result<Option<PgConnectOptions>> {
        if !File::open(data_dir.join(LOCK_FILE)).is_ok_and(|lock| lock.try_lock_shared().is_err()) {
            return Ok(None);
        }
        // The postmaster says where its socket is, however the folder was spelt when it was started.
        let path = data_dir.join("postgres/postmaster.pid");
        let status = fs::read_to_string(&path).with_context(|| {
            format!("cannot read {}; run this as the server's account, while its Postgres is up", path.display())
        })?;
        Ok(Some(through_socket(Path::new(status.lines().nth(4).context("the private Postgres is still starting")?))))
    }

    pub fn connect_options(&self) -> PgConnectOptions {
        through_socket(&self.socket_folder)
    }

    /// For `DATABASE_URL`, `psql` and `pg_dump`.
    pub fn url(&self) -> String {
        let query = serde_urlencoded::to_string([("host", self.socket_folder.to_string_lossy())]).unwrap_or_default();
        format!("postgres://{ROLE}@localhost/postgres?{query}")
    }

    async fn wait_until_ready(&self) -> Result<(), sqlx::Error> {
        let deadline = Instant::now() + START_LIMIT;
        loop {
            let keeps_exiting =
                self.postmaster.lock().unwrap_or_else(PoisonError::into_inner).exits >= MAX_FAILED_STARTS;
            match self.connect_options().connect().await {
                Ok(connection) => return connection.close().await,
                Err(error) if keeps_exiting || Instant::now() > deadline => return Err(error),
                Err(_) => tokio::time::sleep(Duration::from_millis(25)).await,
            }
        }
    }
}

impl Drop for PrivateCluster {
    fn drop(&mut self) {
        let mut postmaster = self.postmaster.lock().unwrap_or_else(PoisonError::into_inner);
        postmaster.is_stopping = true;
        // SIGINT is Postgres's fast, clean shutdown.
        postmaster.pid.into_iter().for_each(|pid| _ = kill(pid, Signal::SIGINT));
        drop(postmaster);
        self.keeper.take().into_iter().for_each(|keeper| _ = keeper.join());
    }
}

/// Starts Postgres, and again whenever it exits. It has a thread of its own because the signal
/// for a parent's death follows the thread that spawned the child, not the process.
fn keep_running(mut postgres: Command, postmaster: Arc<Mutex<Postmaster>>) -> JoinHandle<()> {
    stop_with_parent(&mut postgres);
    thread::spawn(move || {
        let state = || postmaster.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            let child = {
                let mut state = state();
                if state.is_stopping {
                    return;
                }
                let child = postgres.spawn();
                state.pid = child.as_ref().ok().and_then(|child| child.id().try_into().ok()).map(Pid::from_raw);
                child
            };
            let outcome = child.and_then(|mut child| child.wait());
            let mut state = state();
            (state.pid, state.exits) = (None, state.exits + 1);
            if state.is_stopping {
                return;
            }
            drop(state);
            tracing::warn!(?outcome, "the private Postgres stopped; starting it again");
            thread::sleep(RESTART_PAUSE);
        }
    })
}

#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "there is no safe way to run code between fork and exec")]
fn stop_with_parent(command: &mut Command) {
    // SAFETY: prctl is a bare system call, which neither allocates nor takes a lock.
    // It runs after the change of user, which would otherwise clear the setting.
    unsafe { command.pre_exec(|| Ok(nix::sys::prctl::set_pdeathsig(Signal::SIGINT)?)) };
}

#[cfg(not(target_os = "linux"))]
fn stop_with_parent(_: &mut Command) {}

impl Programs {
    /// An existing cluster needs the programs of its own major version; a new one takes the newest.
    fn find(cluster_dir: &Path) -> Result<Self> {
        let wanted = fs::read_to_string(cluster_dir.join("PG_VERSION"))
            .ok()
            .and_then(|version| version.trim().parse::<u32>().ok());
        let versioned = |version| {
            [
                format!("/usr/lib/postgresql/{version}/bin"),
                format!("/usr/pgsql-{version}/bin"),
                format!("/opt/homebrew/opt/postgresql@{version}/bin"),
            ]
        };
        let versions = (13..40).rev().filter(|version| wanted.is_none_or(|wanted| wanted == *version));
        let folders: Vec<PathBuf> = match env::var_os("DIRIGENT_POSTGRES_BIN") {
            Some(folder) => vec![folder.into()],
            None => versions
                .flat_map(versioned)
                .map(PathBuf::from)
                .chain(env::split_paths(&env::var_os("PATH").unwrap_or_default()))
                .collect(),
        };
        let Some(folder) =
            folders.into_iter().find(|folder| folder.join("initdb").is_file() && folder.join("postgres").is_file())
        else {
            bail!(
                "Postgres {} is not installed. Install it (Debian and Ubuntu: apt install postgresql; Fedora: dnf install \
                 postgresql-server; macOS: brew install postgresql@17), or set DIRIGENT_POSTGRES_BIN to the folder of its programs",
                wanted.map_or_else(|| "13 or newer".to_owned(), |version| version.to_string()),
            );
        };
        let as_postgres = || {
            User::from_name("postgres")?
                .context("Postgres does not run as root, and there is no account named postgres")
        };
        Ok(Self { folder, user: Uid::effective().is_root().then(as_postgres).transpose()? })
    }

    fn as_user(&self, mut command: Command) -> Command {
        if let Some(user) = &self.user {
            command.uid(user.uid.as_raw()).gid(user.gid.as_raw());
        }
        // In a group of its own, so that Ctrl-C reaches us first and we stop it last.
        command.current_dir("/").stdin(Stdio::null()).process_group(0);
        command
    }

    fn command(&self, program: &str) -> Command {
        self.as_user(Command::new(self.folder.join(program)))
    }

    fn require_access(&self, data_dir: &Path) -> Result<()> {
        let can_enter = || {
            self.as_user(Command::new("/bin/sh"))
                .args(["-c", r#"cd "$0""#])
                .arg(data_dir)
                .output()
                .is_ok_and(|run| run.status.success())
        };
        ensure!(
            self.user.is_none() || can_enter(),
            "as root, Postgres runs as the account postgres, which cannot enter {}; open its parent folders (chmod o+x) or pass another --data-dir",
            data_dir.display(),
        );
        Ok(())
    }

    /// Anyone who can enter the socket's folder is let in, so it is closed to all others.
    fn private_folder(&self, path: &Path) -> Result<()> {
        let owner = self.user.as_ref().map_or(Uid::effective(), |user| user.uid).as_raw();
        if DirBuilder::new().mode(0o700).create(path).is_ok() {
            chown(path, Some(owner), self.user.as_ref().map(|user| user.gid.as_raw()))?;
        }
        let found = fs::symlink_metadata(path).with_context(|| format!("cannot create {}", path.display()))?;
        ensure!(
            found.is_dir() && found.uid() == owner && found.mode() & 0o077 == 0,
            "{} is not a private folder of ours",
            path.display()
        );
        Ok(())
    }

    /// Under another name until it is whole, so that an interrupted first start leaves nothing half made.
    fn create_cluster(&self, cluster_dir: &Path) -> Result<()> {
        let unfinished = cluster_dir.with_extension("new");
        if unfinished.exists() {
            fs::remove_dir_all(&unfinished)?;
        }
        self.private_folder(&unfinished)?;
        let mut initdb = self.command("initdb");
        let run = initdb
            .arg("-D")
            .arg(&unfinished)
            .args(["-U", ROLE, "-A", "trust", "-E", "UTF8", "--locale=C", "--data-checksums"])
            .output()?;
        ensure!(run.status.success(), "initdb failed: {}", String::from_utf8_lossy(&run.stderr).trim());
        Ok(fs::rename(unfinished, cluster_dir)?)
    }

    fn socket_folder(&self, cluster_dir: &Path) -> Result<PathBuf> {
        let path = cluster_dir.to_string_lossy();
        // Postgres reads this setting as a list, split at commas.
        if path.len() <= MAX_SOCKET_FOLDER_BYTES && !path.contains([',', '"']) {
            return Ok(cluster_dir.to_owned());
        }
        let tag = &secret::sha256_hex(&path)[..16];
        let folder = PathBuf::from(format!("/tmp/dirigent-{tag}"));
        self.private_folder(&folder)?;
        Ok(folder)
    }
}
