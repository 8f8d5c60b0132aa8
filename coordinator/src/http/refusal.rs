//! The answer to a request that cannot be met: a status, and a sentence for whoever reads it.

use std::fmt::Display;

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use mombo_model::{Error, ErrorKind, Wording};
use tonic::{Code, Status};

pub(super) struct Refusal(StatusCode, String);

impl Refusal {
    pub(super) fn new(code: StatusCode, cause: impl Display, help: impl Display) -> Self {
        Self(code, format!("{cause}; {help}"))
    }

    pub(super) fn with_code(self, code: StatusCode) -> Self {
        Self(code, self.1)
    }
}

impl From<Status> for Refusal {
    fn from(status: Status) -> Self {
        let code = match status.code() {
            Code::NotFound | Code::FailedPrecondition => StatusCode::NOT_FOUND,
            Code::InvalidArgument => StatusCode::BAD_REQUEST,
            _ => StatusCode::SERVICE_UNAVAILABLE,
        };
        Self(code, status.message().into())
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let code =
            if error.kind() == ErrorKind::Input { StatusCode::BAD_REQUEST } else { StatusCode::INTERNAL_SERVER_ERROR };
        Self::new(code, error.message(Wording::Labels), error.help(Wording::Labels))
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (self.0, self.1 + "\n").into_response()
    }
}
