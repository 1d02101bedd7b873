//! The certificate authorities that a callback's host may be vouched for by.

use std::path::PathBuf;

use anyhow::ensure;
use rustls_native_certs::{load_certs_from_paths, load_native_certs};
use ureq::tls::{Certificate, RootCerts};

/// Mozilla's roots, which are built in for systems that have none; the system's; and those of `SSL_CERT_FILE`.
pub fn trusted() -> anyhow::Result<RootCerts> {
    if let Some(path) = std::env::var_os("SSL_CERT_FILE")
        .filter(|path| !path.is_empty())
        .map(PathBuf::from)
    {
        let named = load_certs_from_paths(Some(&path), None);
        ensure!(
            !named.certs.is_empty(),
            "SSL_CERT_FILE names {}, which holds no PEM certificate",
            path.display()
        );
    }

    let mut roots = webpki_root_certs::TLS_SERVER_ROOT_CERTS.to_vec();
    roots.extend(load_native_certs().certs);
    // With `SSL_CERT_FILE` set, that has read nothing else. OpenSSL still reads the system's folder then.
    #[cfg(target_os = "linux")]
    for folder in openssl_probe::candidate_cert_dirs() {
        roots.extend(load_certs_from_paths(None, Some(folder)).certs);
    }
    roots.sort_unstable_by(|a, b| a.cmp(b));
    roots.dedup();
    Ok(roots
        .iter()
        .map(|root| Certificate::from_der(root).to_owned())
        .into())
}
