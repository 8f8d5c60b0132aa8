//! How a user's commands get into her own coordinator on this computer, without being given a token.
//!
//! A coordinator that has made its own token also makes a **pass**: a second token that holds only until it stops. It
//! leaves that in her data directory, in a file that is named after its address. A command that has no token, and
//! calls an address on loopback, sends the pass of that address if there is one.
//!
//! So another user who listens on a port learns nothing. Either she has no pass for it, or the coordinator that had
//! the port has stopped, and its pass is void.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::path::PathBuf;

use tonic::transport::Uri;

/// mombo's place among the user's own files.
pub fn data_directory() -> Option<PathBuf> {
    Some(dirs::data_local_dir()?.join("mombo"))
}

/// Where the coordinator at `address` leaves its pass. The name has the host's, since computers may share a home.
pub fn pass_file(address: SocketAddr) -> Option<PathBuf> {
    let name = format!("{}-{}-{}", gethostname::gethostname().to_string_lossy(), address.ip(), address.port());
    Some(data_directory()?.join("passes").join(name.replace([':', '/'], "_")))
}

/// The pass for `url` if there is one, and the URL to call with it.
pub(crate) fn find(url: &str) -> Option<(String, String)> {
    let uri: Uri = url.parse().ok()?;
    let (host, port) = (uri.host()?.trim_matches(['[', ']']), uri.port_u16()?);
    let candidates: Vec<IpAddr> = if host.eq_ignore_ascii_case("localhost") {
        vec![Ipv4Addr::LOCALHOST.into(), Ipv6Addr::LOCALHOST.into()]
    } else {
        vec![host.parse().ok().filter(IpAddr::is_loopback)?]
    };
    candidates.into_iter().find_map(|ip| {
        let address = SocketAddr::new(ip, port);
        let pass = std::fs::read_to_string(pass_file(address)?).ok()?;
        // `localhost` has two addresses, and a stranger may listen on the other. With TLS the certificate tells.
        let url = if uri.scheme_str() == Some("http") { format!("http://{address}") } else { url.to_owned() };
        Some((url, pass))
    })
}
