//! Who may ask, and from which page.
//!
//! A browser sends what any site tells it to, with the password that it has kept. So beside the token, a request must
//! come from one of our own pages, or from none.

use std::net::{IpAddr, SocketAddr};

use axum::extract::{self, Request};
use axum::http::uri::Authority;
use axum::http::{HeaderName, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::refusal::Refusal;
use super::{app, sign_in};
use crate::auth::{Authenticator, Permission};

/// Names come from users and workers. Should one ever be taken for markup, it can neither run nor load anything.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
                      frame-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
                      require-trusted-types-for 'script'";
/// Our pages' scripts send this header. A browser lets another site's do so only with our consent, which we never give.
const OWN_PAGE: &str = "x-mombo-page";
/// Every answer has these, unless it brings its own.
const HEADERS: [(HeaderName, &str); 5] = [
    (header::CACHE_CONTROL, "no-store"),
    (header::CONTENT_SECURITY_POLICY, POLICY),
    (header::REFERRER_POLICY, "same-origin"),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (HeaderName::from_static("cross-origin-resource-policy"), "same-origin"),
];

#[derive(Clone)]
pub(crate) struct Guard {
    authenticator: Authenticator,
    /// Whether the coordinator made the token, so that its user may never have seen it.
    has_own_token: bool,
    /// Whether it is meant for this computer alone: it is on loopback, and was given no token.
    is_local: bool,
    /// The host that it was told to listen on, which may be a name.
    own_name: String,
}

/// Whether the caller's token may change anything, so that a page can leave out what would be refused.
#[derive(Clone, Copy)]
pub(super) struct MayWrite(pub(super) bool);

impl Guard {
    /// `listen` is the address as it was written.
    pub(crate) fn new(
        authenticator: Authenticator,
        has_own_token: bool,
        listen: Option<&str>,
        address: Option<SocketAddr>,
    ) -> Self {
        let own_name = listen.and_then(|listen| listen.rsplit_once(':')).unwrap_or_default().0.into();
        let is_open = authenticator.check(b"", Permission::Read).is_ok();
        let is_local = (is_open || has_own_token) && address.is_some_and(|address| address.ip().is_loopback());
        Self { authenticator, has_own_token, is_local, own_name }
    }

    /// The answer to a request without the token.
    fn ask_for_token(&self, request: &Request) -> Response {
        // Only a browser says what it wants the answer for. Its own question would leave a planner at a loss.
        let destination = request.headers().get("sec-fetch-dest");
        match destination.filter(|_| self.has_own_token && request.uri().path() != sign_in::PATH) {
            Some(destination) if destination == "document" => sign_in::page(),
            Some(_) => {
                let help = "open the address that it printed, or open mombo once more";
                Refusal::new(StatusCode::UNAUTHORIZED, "mombo has been started again", help).into_response()
            }
            None => {
                let challenge = [(header::WWW_AUTHENTICATE, r#"Basic realm="mombo""#)];
                let help = "Send the token as `Authorization: Bearer TOKEN`, or as the password of any user name.\n";
                (StatusCode::UNAUTHORIZED, challenge, help).into_response()
            }
        }
    }

    fn is_own_host(&self, host: &str) -> bool {
        let Some(authority) = host.parse::<Authority>().ok().filter(|_| !host.contains('@')) else { return false };
        let name = authority.host().trim_matches(['[', ']']);
        ["localhost", &self.own_name].iter().any(|own| own.eq_ignore_ascii_case(name))
            || name.parse::<IpAddr>().is_ok_and(|address| address.is_loopback())
    }

    fn check_site(&self, request: &Request) -> Result<(), Refusal> {
        let text = |name: &str| request.headers().get(name).map(|value| value.to_str().unwrap_or("?"));
        let host = text("host").or(request.uri().authority().map(Authority::as_str));
        // A site can point its own name at 127.0.0.1, and its pages then pass for ours but for that name.
        if self.is_local && !host.is_none_or(|host| self.is_own_host(host)) {
            let help = "ask for localhost or 127.0.0.1; to serve it under another name, give it a token";
            return Err(Refusal::new(StatusCode::FORBIDDEN, "this is not a name of this computer", help));
        }
        let fetched_from = text("sec-fetch-site");
        let is_own_origin = |origin: &str| {
            // A proxy may change the host. Then the browser's own word counts, which it gives under HTTPS alone, or
            // else the header of our pages.
            origin.split_once("://").zip(host).is_some_and(|((_, origin), host)| origin.eq_ignore_ascii_case(host))
                || !self.is_local && fetched_from == Some("same-origin")
                || text(OWN_PAGE).is_some()
        };
        let follows_link = request.method() == Method::GET && text("sec-fetch-dest") == Some("document");
        let is_foreign = matches!(fetched_from, Some("cross-site" | "same-site")) && !follows_link;
        if is_foreign || !text("origin").is_none_or(is_own_origin) {
            return Err(Refusal::new(
                StatusCode::FORBIDDEN,
                "another site's page has asked for this",
                "open mombo's own page",
            ));
        }
        Ok(())
    }
}

/// Runs before the body is read, so a stranger cannot make the coordinator hold a large one.
pub(super) async fn admit(extract::State(guard): extract::State<Guard>, mut request: Request, next: Next) -> Response {
    let authorization = request.headers().get(header::AUTHORIZATION).map(HeaderValue::as_bytes).unwrap_or_default();
    let [may_read, may_write] =
        [Permission::Read, Permission::Write].map(|needs| guard.authenticator.check(authorization, needs).is_ok());
    let only_reads =
        request.method().is_safe() || request.method() == Method::POST && request.uri().path().ends_with(app::FIGURES);
    let mut response = match guard.check_site(&request) {
        Err(refusal) => refusal.into_response(),
        Ok(()) if !may_read => guard.ask_for_token(&request),
        Ok(()) if !may_write && !only_reads => {
            Refusal::new(StatusCode::FORBIDDEN, "this token only reads", "use the one that writes").into_response()
        }
        Ok(()) => {
            request.extensions_mut().insert(MayWrite(may_write));
            next.run(request).await
        }
    };
    for (name, value) in HEADERS {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}
