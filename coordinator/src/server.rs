//! Starting, listening and stopping.

use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use mombo_model::Error;
use mombo_proto::{Tls, root_cause};
use tokio::sync::{oneshot, watch};
use tokio::task::JoinSet;
use tokio::time::{MissedTickBehavior, interval, timeout};
use tonic::service::Routes;
use tonic::transport::{Server, ServerTlsConfig};
use tracing::{info, warn};

use crate::auth::Authenticator;
use crate::handle::Handle;
use crate::listen::{bind, resolve};
use crate::results::Results;
use crate::settings::Settings;
use crate::state::State;
use crate::store::{Store, unusable};
use crate::verifier::Verifier;
use crate::{announce, http, service};

const TICK: Duration = Duration::from_millis(50);
/// The leases for which one write may take before the coordinator counts as unhealthy.
const STALL_LEASES: f64 = 3.0;
const PING: Duration = Duration::from_secs(20);
/// How long callers have to take their last answers when the coordinator stops.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(3);

/// A coordinator that is listening.
pub struct Coordinator {
    url: String,
    http_url: Option<String>,
    handle: Handle,
    verifier: Arc<Verifier>,
    state_closed: oneshot::Receiver<()>,
    servers: JoinSet<Result<(), tonic::transport::Error>>,
    stopping: watch::Sender<()>,
    watch_health: Pin<Box<dyn Future<Output = ()> + Send>>,
}

impl Coordinator {
    /// Takes up the state and starts to listen.
    pub async fn start(mut settings: Settings) -> Result<Self, Error> {
        let guarded = settings.token.is_some() || settings.announce.is_some() || settings.tls.authority.is_some();
        let may_listen = |address: &str| resolve(address, guarded || settings.allow_anonymous);
        let (address, http_address) =
            (may_listen(&settings.listen)?, settings.http.as_deref().map(may_listen).transpose()?);
        let health_address = settings.health.as_deref().map(|address| resolve(address, true)).transpose()?;
        let (server, tls) = (server(&settings.tls)?, settings.tls.identity.is_some());
        let store = Store::open(&settings.state)?;
        if let (None, Some(directory)) = (&settings.token, &settings.announce) {
            settings.token = Some(announce::token(directory)?);
        }
        let authenticator = Authenticator::new(settings.token.clone(), settings.read_token.clone())?;
        let location = store.location();
        let state = State::new(store, &settings).map_err(|error| unusable(&settings.state, &error))?;
        let (handle, state_closed) =
            Handle::open(state, Duration::from_secs_f64(STALL_LEASES * settings.lease_seconds));
        let (health, watch_health) = service::health(handle.clone()).await;
        let verifier = Arc::new(Verifier::new(handle.clone(), settings.memory));
        let results = Results::new(handle.clone(), Arc::clone(&verifier));

        let stopping = watch::Sender::new(());
        let mut servers = JoinSet::new();
        let mut serve = |mut server: Server, address, routes, tls| {
            let (incoming, bound) = bind(address)?;
            let mut stop = stopping.subscribe();
            let stop = async move { drop(stop.changed().await) };
            servers.spawn(server.add_routes(routes).serve_with_incoming_shutdown(incoming, stop));
            Ok::<_, Error>(announce::url(bound, tls))
        };
        let url = serve(
            server.clone(),
            address,
            service::routes(
                health.clone(),
                &settings,
                location,
                (Arc::clone(&verifier), Arc::clone(&results)),
                &handle,
                &authenticator,
            ),
            tls,
        )?;
        let guard = http::Guard::new(authenticator, settings.http.as_deref(), http_address);
        let pages = Routes::from(http::router(handle.clone(), Arc::clone(&verifier), results, guard, &settings.state));
        let http_url = http_address.map(|address| serve(server.accept_http1(true), address, pages, tls)).transpose()?;
        let health_url = health_address.map(|address| serve(Server::builder(), address, health, false)).transpose()?;

        let url = settings.advertise.unwrap_or(url);
        if let Some(directory) = &settings.announce {
            announce::address(directory, &url)?;
        }
        info!(url, http = http_url, health = health_url, state = %settings.state.display(), "listening");
        if !tls && !address.ip().is_loopback() {
            warn!("without TLS, instances and the token cross the network in the clear");
        }
        Ok(Self {
            url,
            http_url,
            watch_health: Box::pin(watch_health),
            handle,
            verifier,
            state_closed,
            servers,
            stopping,
        })
    }

    /// Where workers and clients reach it.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// Where its app and its metrics are served.
    pub fn http_url(&self) -> Option<&str> {
        self.http_url.as_deref()
    }

    /// Serves until `stop`, then commits what it has been told and hangs up. Workers go on, and deliver later.
    pub async fn run(mut self, stop: impl Future<Output = ()>) -> Result<(), Error> {
        let broke = |cause: &str| Error::other(cause, "see the log, and start it again; its state is safe");
        let clock = async {
            let mut ticks = interval(TICK);
            ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
            loop {
                ticks.tick().await;
                let (verifier, runtime) = (Arc::clone(&self.verifier), tokio::runtime::Handle::current());
                let tick = move |state: &mut State| {
                    state.tick();
                    for resampling in state.core.take_resamplings() {
                        runtime.spawn(Arc::clone(&verifier).resample(resampling));
                    }
                };
                self.handle.send(tick).await;
            }
        };
        tokio::select! {
            () = stop => info!("stopping"),
            () = clock => {}
            () = &mut self.watch_health => {}
            _ = &mut self.state_closed => return Err(broke("the coordinator cannot go on")),
            _ = self.servers.join_next() => return Err(broke("the coordinator can no longer listen")),
        }
        self.stopping.send_replace(());
        let close = async {
            self.handle.close().await;
            self.state_closed.await.map_err(|_| broke("the coordinator did not stop cleanly"))
        };
        tokio::select! {
            closed = close => closed?,
            () = self.handle.stalled() => return Err(broke("the state's disk does not answer")),
        }
        let _ = timeout(SHUTDOWN_GRACE, self.servers.join_all()).await;
        Ok(())
    }
}

fn server(tls: &Tls) -> Result<Server, Error> {
    let help = "give the certificate, its key and the authority as PEM files";
    let server = Server::builder().http2_keepalive_interval(Some(PING)).http2_keepalive_timeout(Some(PING));
    let config = match tls.read().map_err(|error| Error::new(error, help))? {
        (None, None) => return Ok(server),
        (Some(_), None) => return Err(Error::new("TLS needs the coordinator's own certificate", help)),
        (None, Some(identity)) => ServerTlsConfig::new().identity(identity),
        (Some(authority), Some(identity)) => ServerTlsConfig::new().identity(identity).client_ca_root(authority),
    };
    server.tls_config(config.timeout(PING)).map_err(|error| Error::new(format!("TLS: {}", root_cause(&error)), help))
}

#[cfg(test)]
mod tests {
    use mombo_proto::{Access, Client};
    use tonic::Code;

    use super::*;

    #[tokio::test]
    async fn a_stalled_disk_fails_the_health_check_and_leaves_no_client_waiting() {
        let directory = tempfile::tempdir().unwrap();
        let settings = Settings { lease_seconds: 0.2, ..Settings::new("127.0.0.1:0".into(), directory.path().into()) };
        let coordinator = Coordinator::start(settings).await.unwrap();
        let url = coordinator.url().to_owned();
        let (client, handle) = (Client::new(Access::open(&url)), coordinator.handle.clone());
        let until_healthy = async |wanted| {
            while client.is_healthy().await.unwrap() != wanted {
                tokio::time::sleep(TICK).await;
            }
        };
        let stall = async {
            // The thread stands still as it would in `fsync`, until the sender is dropped.
            let (disk, answer) = std::sync::mpsc::channel::<()>();
            handle.send(move |_| _ = answer.recv()).await;
            let refusal = client.cluster().await.unwrap_err();
            assert!(refusal.code() == Code::Unavailable && refusal.message().contains("its disk"), "{refusal}");
            until_healthy(false).await;
            drop(disk);
            until_healthy(true).await;
            // The real disk may be slow too.
            Client::new(Access::open(&url)).retrying_for(Duration::from_secs(100)).cluster().await.unwrap();
        };
        // How it stops depends on how slow the real disk is just now.
        let _ = timeout(Duration::from_secs(120), coordinator.run(stall)).await.unwrap();
    }
}
