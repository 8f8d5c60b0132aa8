//! How a coordinator runs.

use std::path::PathBuf;

use mombo_proto::{Tls, Token};

/// How a coordinator runs.
pub struct CoordinatorSettings {
    /// `HOST:PORT` for gRPC. No host means every address, of IPv4 and IPv6. Port 0 picks a free one.
    pub listen: String,
    /// `HOST:PORT` for the app, the metrics and the overview.
    pub http: Option<String>,
    /// `HOST:PORT` for the health service alone, without TLS.
    pub health: Option<String>,
    /// The directory of its state.
    pub state: PathBuf,
    /// Whether the caller removes that directory at the end, so that the pages do not promise to keep anything.
    pub is_temporary: bool,
    /// The token that may do anything. Without one, it makes its own.
    pub token: Option<Token>,
    /// The token that may only read.
    pub read_token: Option<Token>,
    /// If it is given no token, it makes none and admits anybody, on any address.
    pub allow_anonymous: bool,
    /// Whether the user's commands are to find it without a token, if it makes its own.
    pub leaves_pass: bool,
    /// With an identity it speaks TLS, and with an authority too it asks every caller for a certificate.
    pub tls: Tls,
    /// A shared directory to write its address in, and a generated token if it has none.
    pub announce: Option<PathBuf>,
    /// The URL to write there, if others reach it by another than its own.
    pub advertise: Option<String>,
    /// The name by which users reach this host, if that is not its own, as at a container's published ports. It is in
    /// the URLs, unless they are announced. The pages may then listen beyond loopback under a token of its own.
    pub public_host: Option<String>,
    /// How long a worker may be silent before its work goes to another.
    pub lease_seconds: f64,
    /// The largest request, in mebibytes.
    pub message_mib: u16,
    /// The most bytes that it may take, if there is a limit.
    pub memory: Option<u64>,
    /// How long ended submissions are kept.
    pub retention: Retention,
}

impl CoordinatorSettings {
    /// The usual lease.
    pub const LEASE_SECONDS: f64 = 10.0;
    /// The usual limit on a request, which holds 500 jobs x 20 machines x 3,000 scenarios to the last digit.
    pub const MESSAGE_MIB: u16 = 1024;

    /// The largest request, in bytes. Reading one takes several times its size.
    pub(crate) fn message_bytes(&self) -> usize {
        (u64::from(self.message_mib) << 20).min(self.memory.map_or(u64::MAX, |bytes| bytes / 8)) as usize
    }

    /// Whether it has been told who may come in, or that anybody may. If not, it is for its user alone, on loopback.
    pub(crate) fn is_shared(&self) -> bool {
        self.token.is_some() || self.announce.is_some() || self.tls.authority.is_some() || self.allow_anonymous
    }

    /// The defaults, with a token of its own and no TLS.
    pub fn new(listen: String, state: PathBuf) -> Self {
        Self {
            listen,
            http: None,
            health: None,
            state,
            is_temporary: false,
            token: None,
            read_token: None,
            allow_anonymous: false,
            leaves_pass: false,
            tls: Tls::default(),
            announce: None,
            advertise: None,
            public_host: None,
            lease_seconds: Self::LEASE_SECONDS,
            message_mib: Self::MESSAGE_MIB,
            memory: None,
            retention: Retention::default(),
        }
    }
}

/// When a submission that has ended is deleted. The default is never.
#[derive(Debug, Clone, Copy, Default)]
pub struct Retention {
    /// So many days after its end.
    pub days: Option<f64>,
    /// When so many others have ended after it.
    pub count: Option<u32>,
}
