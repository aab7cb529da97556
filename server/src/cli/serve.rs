//! The options of `dirigent serve` and `dirigent demo`.

use std::{
    net::{IpAddr, SocketAddr},
    path::PathBuf,
};

use anyhow::{Context, Result, ensure};
use clap::{Args, value_parser};
use jiff::Timestamp;
use sqlx::postgres::PgConnectOptions;

#[derive(Args)]
pub struct Common {
    /// The address to listen on.
    #[arg(long, default_value = "127.0.0.1:8080", value_name = "ADDR")]
    pub listen: SocketAddr,
    /// Where the private Postgres keeps its data [default: ~/.local/share/dirigent/MODE, or /var/lib/dirigent/MODE as root]
    #[arg(long, value_name = "DIR")]
    pub data_dir: Option<PathBuf>,
    /// A folder of line files, used in place of the bundled ones.
    #[arg(long, value_name = "DIR")]
    pub lines: Option<PathBuf>,
    /// A folder of exercises, used in place of the bundled ones.
    #[arg(long, value_name = "DIR")]
    pub exercises: Option<PathBuf>,
    /// Connections at once, websockets included. One address gets half of them.
    #[arg(long, default_value_t = 8192, value_name = "N", value_parser = value_parser!(u32).range(2..=1_000_000))]
    pub max_connections: u32,
}

/// A Postgres other than the private one.
#[derive(Args, Default)]
pub struct OwnPostgres {
    /// A Postgres to use in place of the private one.
    #[arg(long, global = true, env = "DATABASE_URL", hide_env_values = true, value_name = "URL")]
    database_url: Option<String>,
    /// A standby of that Postgres, which is used once it has been promoted. May be given more than once.
    #[arg(long, global = true, env = "DATABASE_STANDBY_URL", hide_env_values = true, value_name = "URL")]
    standby_url: Vec<String>,
}

impl OwnPostgres {
    /// None for the private one.
    pub fn servers(&self) -> Result<Option<Vec<PgConnectOptions>>> {
        let mut standbys = self.standby_url.iter().filter(|url| !url.is_empty());
        let Some(url) = self.database_url.as_ref().filter(|url| !url.is_empty()) else {
            ensure!(standbys.next().is_none(), "--standby-url needs DATABASE_URL");
            return Ok(None);
        };
        let standbys = standbys.map(|url| url.parse().context("--standby-url is not a Postgres URL"));
        [url.parse().context("DATABASE_URL is not a Postgres URL")]
            .into_iter()
            .chain(standbys)
            .collect::<Result<_>>()
            .map(Some)
    }
}

/// What the demo does not have.
#[derive(Args, Default)]
pub struct Service {
    #[command(flatten)]
    pub postgres: OwnPostgres,
    /// Simulates the field. A database is live or training for good.
    #[arg(long)]
    pub training: bool,
    /// Stops the clock at an instant such as 2026-03-02T04:00:00+01:00, until an instructor moves or starts it.
    #[arg(long, requires = "training", value_name = "INSTANT")]
    pub clock: Option<Timestamp>,
    /// A site file, which maps crossings, signals and lighting to Modbus devices and gateways.
    #[arg(long, conflicts_with = "training", value_name = "FILE")]
    pub site: Option<PathBuf>,
    /// A crossing that is not wired to the desk counts as working until its fault is entered from a call.
    #[arg(long, conflicts_with = "training")]
    pub crossings_by_hand: bool,
    /// Serves HTTPS with this PEM certificate chain. SIGHUP reads it again.
    #[arg(long, requires = "tls_key", value_name = "FILE")]
    pub tls_cert: Option<PathBuf>,
    /// The certificate's PEM key.
    #[arg(long, requires = "tls_cert", value_name = "FILE")]
    pub tls_key: Option<PathBuf>,
    /// The address of a TLS proxy, whose X-Forwarded-For is then believed. May be given more than once.
    #[arg(long, value_name = "IP")]
    pub behind_proxy: Vec<IpAddr>,
    /// Requests a second for each sign-in in live service, after ten seconds' worth at once; 0 for no limit.
    #[arg(long, default_value_t = 100, conflicts_with = "training", value_name = "N", value_parser = value_parser!(u32).range(..=1_000_000))]
    pub rate_limit: u32,
}
