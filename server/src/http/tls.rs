//! TLS from a certificate and a key in PEM files.

use std::{path::PathBuf, sync::Arc};

use anyhow::{Context, Result, ensure};
use tokio_rustls::{
    TlsAcceptor,
    rustls::{
        ServerConfig,
        crypto::ring,
        pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
    },
};

#[derive(Clone)]
pub struct TlsFiles {
    pub certificate: PathBuf,
    pub key: PathBuf,
}

impl TlsFiles {
    pub fn read(&self) -> Result<TlsAcceptor> {
        let (certificate, key) = (self.certificate.display(), self.key.display());
        let chain: Vec<_> = CertificateDer::pem_file_iter(&self.certificate)
            .and_then(Iterator::collect)
            .with_context(|| format!("cannot read the certificate {certificate}"))?;
        ensure!(!chain.is_empty(), "{certificate} holds no certificate in PEM");
        let secret =
            PrivateKeyDer::from_pem_file(&self.key).with_context(|| format!("cannot read a key from {key}"))?;
        #[allow(deprecated, reason = "sqlx already brings ring, and its successor would be a second C library")]
        let config = ServerConfig::builder_with_provider(Arc::new(ring::default_provider()))
            .with_safe_default_protocol_versions()?
            .with_no_client_auth()
            .with_single_cert(chain, secret)
            .with_context(|| format!("{key} is not the key of {certificate}"))?;
        Ok(TlsAcceptor::from(Arc::new(config)))
    }
}
