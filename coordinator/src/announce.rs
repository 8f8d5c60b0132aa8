//! The shared directory in which workers and clients find the coordinator.

use std::fs;
use std::net::SocketAddr;
use std::path::Path;

use mombo_formats::disk::write_atomically;
use mombo_model::{Error, option};
use mombo_proto::ADDRESS_FILE;

pub(crate) fn create(directory: &Path) -> Result<(), Error> {
    fs::create_dir_all(directory).map_err(|error| {
        let help = format!("give {} a directory that you may write to", option("announce"));
        Error::new(format!("{}: {error}", directory.display()), help)
    })
}

pub(crate) fn address(directory: &Path, url: &str) -> Result<(), Error> {
    write_atomically(&directory.join(ADDRESS_FILE), |file| writeln!(file, "{url}"))
}

/// The URL by which others reach a listener. One that listens on every address goes by `public_host`, or else by its
/// host's own name.
pub(crate) fn url(address: SocketAddr, public_host: Option<&str>, tls: bool) -> String {
    let scheme = if tls { "https" } else { "http" };
    if address.ip().is_unspecified() {
        let own_name = gethostname::gethostname();
        format!("{scheme}://{}:{}", public_host.unwrap_or(&own_name.to_string_lossy()), address.port())
    } else {
        format!("{scheme}://{address}")
    }
}
