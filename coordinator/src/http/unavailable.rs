//! The answer when the state cannot give one.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use tonic::{Code, Status};

pub(super) struct Unavailable(Status);

impl From<Status> for Unavailable {
    fn from(status: Status) -> Self {
        Self(status)
    }
}

impl IntoResponse for Unavailable {
    fn into_response(self) -> Response {
        let code = match self.0.code() {
            Code::NotFound | Code::FailedPrecondition => StatusCode::NOT_FOUND,
            _ => StatusCode::SERVICE_UNAVAILABLE,
        };
        (code, format!("{}\n", self.0.message())).into_response()
    }
}
