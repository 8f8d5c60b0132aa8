//! How to reach a coordinator: its address, the token and TLS.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use mombo_model::option;
use tonic::metadata::AsciiMetadataValue;
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Endpoint, Identity};
use tonic::{Request, Status};

use crate::error::{misconfigured, root_cause, unreachable};
use crate::pass;

/// In the directory where a coordinator announces itself: its URL.
pub const ADDRESS_FILE: &str = "address";
/// In the same directory, or else in its state: the token that it has made.
pub const TOKEN_FILE: &str = "token";

/// A peer that has not answered a ping within this time is taken to be gone.
const PING_TIMEOUT: Duration = Duration::from_secs(20);

/// Where a token comes from. It has no `Debug`, so that it cannot reach a log.
#[derive(Clone, PartialEq)]
pub enum Token {
    /// The token itself.
    Given(String),
    /// A file that is read anew each time, so that the token can be rotated.
    File(PathBuf),
}

impl Token {
    /// Every token that is valid just now. A client sends the first.
    pub fn read(&self) -> io::Result<Vec<String>> {
        match self {
            Self::Given(token) => tokens_in(token),
            Self::File(path) => read_tokens(path),
        }
    }
}

/// The tokens in a file, one a line.
fn read_tokens(path: &Path) -> io::Result<Vec<String>> {
    let tokens = fs::read_to_string(path).and_then(|text| tokens_in(&text));
    tokens.map_err(|error| io::Error::new(error.kind(), format!("{}: {error}", path.display())))
}

fn tokens_in(text: &str) -> io::Result<Vec<String>> {
    let tokens: Vec<_> = text.lines().map(str::trim).filter(|line| !line.is_empty()).map(str::to_owned).collect();
    if tokens.is_empty() {
        Err(io::Error::other("there is no token in it"))
    } else if tokens.iter().any(|token| !token.bytes().all(|byte| byte.is_ascii_graphic())) {
        Err(io::Error::other("a token may hold only ASCII letters, digits and punctuation"))
    } else {
        Ok(tokens)
    }
}

/// PEM files.
#[derive(Debug, Clone, Default)]
pub struct Tls {
    /// The authority that signed the other side's certificate.
    pub authority: Option<PathBuf>,
    /// Our own certificate and its key.
    pub identity: Option<(PathBuf, PathBuf)>,
}

impl Tls {
    /// Reads the files.
    pub fn read(&self) -> io::Result<(Option<Certificate>, Option<Identity>)> {
        let authority = self.authority.as_deref().map(read_pem).transpose()?.map(Certificate::from_pem);
        let identity = match &self.identity {
            Some((certificate, key)) => Some(Identity::from_pem(read_pem(certificate)?, read_pem(key)?)),
            None => None,
        };
        Ok((authority, identity))
    }
}

fn read_pem(path: &Path) -> io::Result<String> {
    let is_pem = |text: String| text.contains("-----BEGIN").then_some(text).ok_or(io::Error::other("this is not PEM"));
    let pem = fs::read_to_string(path).and_then(is_pem);
    pem.map_err(|error| io::Error::new(error.kind(), format!("{}: {error}", path.display())))
}

/// All that is needed to call a coordinator.
#[derive(Clone)]
pub struct Access {
    /// A URL, `HOST:PORT`, or the directory in which the coordinator announces itself.
    pub coordinator: String,
    /// Without one, the token in that directory is used, or else the pass of the user's own coordinator.
    pub token: Option<Token>,
    /// For an `https` URL. Without an authority, the system's are trusted.
    pub tls: Tls,
}

/// A channel that sends the token with every call.
pub type AuthorizedChannel = InterceptedService<Channel, Bearer>;

/// Adds the token to a call.
#[derive(Clone)]
pub struct Bearer(Option<AsciiMetadataValue>);

impl Interceptor for Bearer {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        if let Some(value) = &self.0 {
            request.metadata_mut().insert("authorization", value.clone());
        }
        Ok(request)
    }
}

impl Access {
    /// No TLS, and only a token that it finds by itself.
    pub fn open(coordinator: impl Into<String>) -> Self {
        Self { coordinator: coordinator.into(), token: None, tls: Tls::default() }
    }

    /// Connects. Files are read anew each time, since a coordinator may have moved or changed its token.
    pub async fn dial(&self) -> Result<AuthorizedChannel, Status> {
        let (url, token) = self.locate()?;
        let bearer = Bearer(token.as_ref().map(header).transpose()?);
        let channel = self.endpoint(&url)?.connect().await.map_err(|error| unreachable(&url, root_cause(&error)))?;
        // It would refuse the pass that was read, or none, and a worker would then give up.
        if self.locate()?.1 != token {
            return Err(unreachable(&url, "it has only just started"));
        }
        Ok(InterceptedService::new(channel, bearer))
    }

    fn locate(&self) -> Result<(String, Option<Token>), Status> {
        let (url, announced) = self.url_and_announced_token()?;
        if let Some(token) = self.token.clone().or(announced) {
            return Ok((url, Some(token)));
        }
        Ok(match pass::find(&url) {
            Some((url, pass)) => (url, Some(Token::Given(pass))),
            None => (url, None),
        })
    }

    fn url_and_announced_token(&self) -> Result<(String, Option<Token>), Status> {
        let (text, directory) = (&self.coordinator, Path::new(&self.coordinator));
        if text.contains("://") {
            return Ok((text.clone(), None));
        }
        if !directory.is_dir() && !text.contains('/') && text.contains(':') {
            return Ok((format!("http://{text}"), None));
        }
        let address = directory.join(ADDRESS_FILE);
        let url = fs::read_to_string(&address).map_err(|error| {
            unreachable(
                text,
                format!("it is not a URL, and no coordinator has announced itself in that directory ({error})"),
            )
        })?;
        let announced = Some(directory.join(TOKEN_FILE)).filter(|path| path.exists()).map(Token::File);
        Ok((url.trim().to_owned(), announced))
    }

    fn endpoint(&self, url: &str) -> Result<Endpoint, Status> {
        let bad_url = || misconfigured(format!("{url:?} is not a coordinator's URL"), "write http://HOST:PORT");
        let endpoint = Endpoint::from_shared(url.to_owned()).map_err(|_| bad_url())?;
        let endpoint = endpoint
            .connect_timeout(PING_TIMEOUT / 2)
            .http2_keep_alive_interval(PING_TIMEOUT / 4)
            .keep_alive_timeout(PING_TIMEOUT)
            .tcp_nodelay(true);
        let asks_for_tls = self.tls.authority.is_some() || self.tls.identity.is_some();
        match endpoint.uri().scheme_str() {
            Some("http") if asks_for_tls => {
                Err(misconfigured(format!("{url} would not use TLS"), "write https:// in place of http://"))
            }
            Some("http") => Ok(endpoint),
            Some("https") => {
                let help = "give the certificates and the key as PEM files";
                let (authority, identity) = self.tls.read().map_err(|error| misconfigured(error, help))?;
                let mut tls = match authority {
                    Some(authority) => ClientTlsConfig::new().ca_certificate(authority),
                    None => ClientTlsConfig::new().with_native_roots(),
                };
                if let Some(identity) = identity {
                    tls = tls.identity(identity);
                }
                let endpoint = endpoint.tls_config(tls.timeout(PING_TIMEOUT));
                endpoint.map_err(|error| misconfigured(format!("TLS: {}", root_cause(&error)), help))
            }
            _ => Err(bad_url()),
        }
    }
}

fn header(token: &Token) -> Result<AsciiMetadataValue, Status> {
    let unusable = |cause: &dyn std::fmt::Display| {
        misconfigured(
            format!("the token cannot be read: {cause}"),
            format!("check MOMBO_TOKEN or {}", option("token-file")),
        )
    };
    let tokens = token.read().map_err(|error| unusable(&error))?;
    let mut value = AsciiMetadataValue::try_from(format!("Bearer {}", tokens[0])).map_err(|error| unusable(&error))?;
    value.set_sensitive(true);
    Ok(value)
}
