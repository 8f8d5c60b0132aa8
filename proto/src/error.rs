//! Between a gRPC [`Status`] and the [`Error`] that a person reads.
//!
//! A call fails with a status, since its code decides whether to call again. Its message is `cause; help`.

use std::error::Error as _;
use std::fmt::Display;
use std::sync::Arc;

use mombo_model::{Error, Wording, option};
use tonic::{Code, Status};

use crate::ids::SubmissionId;

/// The metadata that names the submission which has a request's key.
const KEY_HOLDER: &str = "mombo-submission";

/// The status for a call that is refused, with its fix. An option in it is a flag of the `mombo` command.
pub fn refusal(code: Code, cause: impl Display, help: impl Display) -> Status {
    Status::new(code, Wording::Flags.apply(&format!("{cause}; {help}")))
}

/// The status for a message that is wrong, with its fix.
pub fn invalid(cause: impl Display, help: impl Display) -> Status {
    refusal(Code::InvalidArgument, cause, help)
}

/// The status for input that the model or a reader does not accept.
pub fn rejected(error: impl Into<Error>) -> Status {
    let error = error.into();
    invalid(error.message(Wording::Flags), error.help(Wording::Flags))
}

/// The status for a request whose key is that of submission `id`, which asked for something else.
pub fn key_is_taken(id: SubmissionId) -> Status {
    let cause = format!("submission {id} has this key but differs");
    let mut status = refusal(Code::AlreadyExists, cause, "use another key, or delete that submission");
    status.metadata_mut().insert(KEY_HOLDER, id.into());
    status
}

/// The reverse of [`key_is_taken`].
pub fn holder_of_key(status: &Status) -> Option<SubmissionId> {
    status.metadata().get(KEY_HOLDER)?.to_str().ok()?.parse().ok()
}

/// The address, the token or the TLS files are wrong, so that no call can be made.
pub(crate) fn misconfigured(cause: impl Display, help: impl Display) -> Status {
    local(Code::Unauthenticated, Error::new(cause, help))
}

/// The coordinator is away, perhaps for a moment.
pub(crate) fn unreachable(url: &str, cause: impl Display) -> Status {
    let cause = cause.to_string();
    // The TLS library names its reasons only in its messages.
    let help = if cause.contains("CaUsedAsEndEntity") {
        "its certificate is marked as an authority's, as a plain `openssl req -x509` does; make it with `-addext \
         basicConstraints=critical,CA:FALSE -addext subjectAltName=DNS:HOST`"
            .to_owned()
    } else if cause.contains("UnknownIssuer") {
        format!("give {} the authority that signed its certificate, or the certificate if none did", option("tls-ca"))
    } else if cause.contains("invalid peer certificate") {
        "its certificate must be in date, and have the URL's host in its subjectAltName".to_owned()
    } else if cause.contains("its disk") {
        "see the coordinator's log, and the disk of its state".to_owned()
    } else {
        "check that `mombo coordinator` runs there, and that both sides agree on http or https".to_owned()
    };
    local(Code::Unavailable, Error::other(format!("cannot reach the coordinator at {url}: {cause}"), help))
}

/// A status that the caller made itself.
fn local(code: Code, error: Error) -> Status {
    let mut status = Status::new(code, error.to_string());
    status.set_source(Arc::new(error));
    status
}

/// Gives every status that stands for a broken connection the code `UNAVAILABLE`, and leaves the others alone.
pub fn classify(url: &str, status: Status) -> Status {
    match status.source() {
        Some(source) => unreachable(url, root_cause(source)),
        None if status.code() == Code::Unavailable => unreachable(url, status.message()),
        None => status,
    }
}

/// What to tell the person whose call failed.
pub fn explain(status: &Status) -> Error {
    if let Some(error) = status.source().and_then(|source| source.downcast_ref::<Error>()) {
        return error.clone();
    }
    let (cause, help) = status.message().split_once("; ").unwrap_or((status.message(), "see the coordinator's log"));
    match status.code() {
        Code::InvalidArgument | Code::NotFound | Code::AlreadyExists => Error::new(cause, help),
        Code::OutOfRange => Error::new(
            cause,
            format!("send less, or start the coordinator with more memory and a larger {}", option("max-message-mib")),
        ),
        Code::Unimplemented => Error::other("the server does not know this call", "check the port and the version"),
        _ => Error::other(cause, help),
    }
}

/// The innermost error, since the outer ones say only "transport error".
pub fn root_cause(mut error: &dyn std::error::Error) -> String {
    while let Some(source) = error.source() {
        error = source;
    }
    error.to_string()
}
