//! Who may read, and who may write.

use std::sync::{Arc, Mutex, PoisonError};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use mombo_model::{Error, option};
use mombo_proto::{Token, refusal};
use subtle::ConstantTimeEq;
use tonic::service::Interceptor;
use tonic::{Code, Request, Status};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Permission {
    Read,
    Write,
}

/// Checks the `authorization` of each call against the tokens as they are at that moment.
#[derive(Clone)]
pub(crate) struct Authenticator {
    keys: Arc<Vec<Key>>,
    /// What every call through this copy needs.
    needs: Permission,
}

struct Key {
    permission: Permission,
    source: Token,
    /// Used while the file cannot be read, as in the middle of being replaced.
    last_read: Mutex<Vec<String>>,
}

/// A call's credentials, for the handlers that need more than the permission to read, or need it for long.
#[derive(Clone)]
pub(crate) struct Credentials {
    authenticator: Authenticator,
    authorization: Vec<u8>,
}

impl Authenticator {
    /// Without a token that writes, it admits anybody. With one, it takes `pass` as another.
    pub(crate) fn new(write: Option<Token>, read: Option<Token>, pass: &str) -> Result<Self, Error> {
        if write.is_none() && read.is_some() {
            return Err(Error::new("there is a token that reads, but none that writes", "give both"));
        }
        let pass = write.is_some().then(|| Token::Given(pass.into()));
        let mut keys = Vec::new();
        for (permission, source) in [(Permission::Write, write), (Permission::Write, pass), (Permission::Read, read)] {
            let Some(source) = source else { continue };
            let tokens = source.read().map_err(|error| {
                Error::new(format!("the token cannot be read: {error}"), "give a long random word, one a line")
            })?;
            keys.push(Key { permission, source, last_read: Mutex::new(tokens) });
        }
        Ok(Self { keys: Arc::new(keys), needs: Permission::Read })
    }

    pub(crate) fn needing(&self, needs: Permission) -> Self {
        Self { needs, ..self.clone() }
    }

    pub(crate) fn check(&self, authorization: &[u8], needs: Permission) -> Result<(), Status> {
        if self.keys.is_empty() {
            return Ok(());
        }
        let offered = offered(authorization);
        match self.keys.iter().find(|key| key.fits(&offered)) {
            Some(key) if key.permission >= needs => Ok(()),
            Some(_) => Err(Status::permission_denied("this token only reads; use the one that writes")),
            None => Err(refusal(
                Code::Unauthenticated,
                "the token is missing or wrong",
                format!(
                    "set MOMBO_TOKEN or {}. A coordinator that was given none has made one: `token`, in its state",
                    option("token-file")
                ),
            )),
        }
    }
}

impl Key {
    fn fits(&self, offered: &[u8]) -> bool {
        let mut tokens = self.last_read.lock().unwrap_or_else(PoisonError::into_inner);
        if let Ok(fresh) = self.source.read() {
            *tokens = fresh;
        }
        tokens.iter().any(|token| token.as_bytes().ct_eq(offered).into())
    }
}

/// The token in `Bearer TOKEN`, or the password in `Basic`, which is what a browser can send.
fn offered(authorization: &[u8]) -> Vec<u8> {
    let (scheme, value) = str::from_utf8(authorization).ok().and_then(|text| text.split_once(' ')).unwrap_or_default();
    if scheme.eq_ignore_ascii_case("basic") {
        let pair = BASE64_STANDARD.decode(value.trim()).unwrap_or_default();
        pair.splitn(2, |&byte| byte == b':').nth(1).unwrap_or_default().to_vec()
    } else if scheme.eq_ignore_ascii_case("bearer") {
        value.trim().into()
    } else {
        Vec::new()
    }
}

impl Interceptor for Authenticator {
    /// Runs before the body is read, so a stranger cannot make the coordinator hold a large message.
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        let authorization = request.metadata().get("authorization").map(|value| value.as_bytes().to_vec());
        let credentials = Credentials { authenticator: self.clone(), authorization: authorization.unwrap_or_default() };
        credentials.check(self.needs)?;
        request.extensions_mut().insert(credentials);
        Ok(request)
    }
}

impl Credentials {
    pub(crate) fn of<T>(request: &Request<T>) -> Result<Self, Status> {
        request.extensions().get().cloned().ok_or_else(|| Status::internal("the call was not authenticated"))
    }

    pub(crate) fn check(&self, needs: Permission) -> Result<(), Status> {
        self.authenticator.check(&self.authorization, needs)
    }
}
