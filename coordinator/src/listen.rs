//! The addresses that a coordinator listens on.

use std::io;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener, ToSocketAddrs};

use mombo_model::{Error, option};
use socket2::{Domain, Socket, Type};
use tonic::transport::server::TcpIncoming;

/// The connections that may wait to be accepted. Workers come back together after a restart.
const BACKLOG: i32 = 4096;

/// Reads `HOST:PORT`, or `:PORT` for every address that the machine has.
pub(crate) fn resolve(text: &str, beyond_loopback: bool) -> Result<SocketAddr, Error> {
    let bad = |cause: &dyn std::fmt::Display| {
        Error::new(format!("cannot listen on {text:?}: {cause}"), "write HOST:PORT, such as 127.0.0.1:7878")
    };
    let address = match text.strip_prefix(':').map(str::parse) {
        Some(Ok(port)) if TcpListener::bind((Ipv6Addr::UNSPECIFIED, 0)).is_ok() => (Ipv6Addr::UNSPECIFIED, port).into(),
        Some(Ok(port)) => (Ipv4Addr::UNSPECIFIED, port).into(),
        _ => {
            let addresses = text.to_socket_addrs().map_err(|error| bad(&error))?;
            addresses.min_by_key(SocketAddr::is_ipv6).ok_or_else(|| bad(&"the name has no address"))?
        }
    };
    if !address.ip().is_loopback() && !beyond_loopback {
        return Err(Error::new(
            format!("other computers can reach {text}, and this coordinator has no token to share with them"),
            format!(
                "set MOMBO_TOKEN or {}; on a network that you trust, pass {}",
                option("token-file"),
                option("allow-anonymous")
            ),
        ));
    }
    Ok(address)
}

/// An address that is ours, and at which every call is still refused.
pub(crate) struct Bound {
    socket: Socket,
    /// With the port that the system chose.
    pub(crate) address: SocketAddr,
}

impl Bound {
    pub(crate) fn to(address: SocketAddr) -> Result<Self, Error> {
        let bind = || -> io::Result<_> {
            let socket = Socket::new(Domain::for_address(address), Type::STREAM, None)?;
            // Systems differ in whether IPv6's "every address" takes in IPv4's.
            if address.is_ipv6() {
                socket.set_only_v6(false)?;
            }
            // So that a restart can have its port at once. On Windows it would let a second server have it too.
            socket.set_reuse_address(cfg!(unix))?;
            socket.set_nonblocking(true)?;
            socket.bind(&address.into())?;
            Ok(Self { address: socket.local_addr()?.as_socket().unwrap_or(address), socket })
        };
        bind().map_err(|error| cannot_listen(address, &error))
    }

    pub(crate) fn listen(self) -> Result<TcpIncoming, Error> {
        let listening = self.socket.listen(BACKLOG);
        let listener = listening.and_then(|()| tokio::net::TcpListener::from_std(self.socket.into()));
        let listener = listener.map_err(|error| cannot_listen(self.address, &error))?;
        Ok(TcpIncoming::from(listener).with_nodelay(Some(true)))
    }
}

fn cannot_listen(address: SocketAddr, error: &io::Error) -> Error {
    Error::other(format!("cannot listen on {address}: {error}"), "choose another address or port")
}
