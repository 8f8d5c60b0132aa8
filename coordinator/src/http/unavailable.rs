//! The answer when the state cannot give one.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use tonic::Status;

pub(super) struct Unavailable(Status);

impl From<Status> for Unavailable {
    fn from(status: Status) -> Self {
        Self(status)
    }
}

impl IntoResponse for Unavailable {
    fn into_response(self) -> Response {
        (StatusCode::SERVICE_UNAVAILABLE, format!("{}\n", self.0.message())).into_response()
    }
}
