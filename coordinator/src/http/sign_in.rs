//! How a browser comes by a token that the coordinator has made itself, without its user typing it.
//!
//! A link ends in `#token=…`. A browser sends that part to no server, so the first request is refused, with this page.
//! Its script takes the token from the link, and has the browser keep it as the password for this address.
//!
//! A cookie would be less work, but a browser sends a cookie to every port of a host, and so to any other user who
//! listens on one. A password goes to this port alone.

use std::sync::LazyLock;

use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use mombo_web::STYLE;

use super::pages::inline_source;

/// The one path at which a browser is asked for a password. The script answers before its user sees the question.
pub(super) const PATH: &str = "/sign-in";
const SCRIPT: &str = include_str!("sign_in.js");

static POLICY: LazyLock<String> = LazyLock::new(|| {
    format!(
        "default-src 'none'; script-src {}; style-src {}; connect-src 'self'; img-src data:; base-uri 'none'; \
         form-action 'none'; frame-ancestors 'none'",
        inline_source(SCRIPT),
        inline_source(STYLE),
    )
});

pub(super) fn page() -> Response {
    let page = format!(
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>mombo</title>
<link rel="icon" href="data:,">
<style>{STYLE}</style>
<body hidden>
<header><h1>These plans are private</h1></header>
<main>
<p>If they are yours, open mombo again, or open the address that it printed when it started.</p>
<form><p><label>Or give the token <input name="token" type="password" autocomplete="off" required></label>
<button>Open</button></p></form>
<p id="wrong" class="caution" role="alert" hidden>That token was not accepted.</p>
<p class="note">The token is in the file named “token”, in the directory where mombo keeps its plans.</p>
</main>
<script>{SCRIPT}</script>
"#
    );
    (StatusCode::UNAUTHORIZED, [(header::CONTENT_SECURITY_POLICY, POLICY.as_str())], Html(page)).into_response()
}
