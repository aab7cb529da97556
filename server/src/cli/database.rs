//! How the commands that work beside a server, or without one, find their database.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use dirigent_web::pages::Mode;

use super::serve::OwnPostgres;
use crate::{
    postgres::{self, PrivateCluster},
    store::Store,
};

#[derive(Args)]
#[command(next_help_heading = "Database")]
pub struct Database {
    /// The server's data folder [default: that of `dirigent serve`]
    #[arg(long, global = true, value_name = "DIR")]
    data_dir: Option<PathBuf>,
    #[command(flatten)]
    postgres: OwnPostgres,
    /// Uses the default data folder of `dirigent serve --training`.
    #[arg(long, global = true)]
    training: bool,
}

/// A private cluster that was started for one command stops with this.
pub struct Opened {
    pub store: Store,
    _cluster: Option<PrivateCluster>,
}

impl Database {
    pub async fn open(&self) -> Result<Opened> {
        self.open_or_create(None).await
    }

    /// With `new_for`, a mode's name, a private cluster is made if there is none.
    pub async fn open_or_create(&self, new_for: Option<&str>) -> Result<Opened> {
        if let Some(servers) = self.postgres.servers()? {
            return Ok(Opened { store: Store::connect(servers).await?, _cluster: None });
        }
        let mode = new_for.unwrap_or(if self.training { Mode::Training } else { Mode::Live }.name());
        let data_dir = self.data_dir.clone().map_or_else(|| postgres::default_data_dir(mode), Ok)?;
        ensure!(
            new_for.is_some() || PrivateCluster::exists(&data_dir),
            "there is no database in {}; pass the server's --data-dir, or set its DATABASE_URL",
            data_dir.display()
        );
        if let Some(running) = PrivateCluster::of_running_server(&data_dir)? {
            return Ok(Opened { store: Store::connect(vec![running]).await?, _cluster: None });
        }
        let cluster = PrivateCluster::start(&data_dir).await?;
        Ok(Opened { store: Store::connect(vec![cluster.connect_options()]).await?, _cluster: Some(cluster) })
    }
}
