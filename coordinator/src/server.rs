//! Starting, listening and stopping.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use mombo_app::Plans;
use mombo_model::Error;
use mombo_proto::{Tls, Token, root_cause};
use tokio::sync::{oneshot, watch};
use tokio::task::{JoinSet, spawn_blocking};
use tokio::time::{MissedTickBehavior, interval, sleep, timeout};
use tonic::service::Routes;
use tonic::transport::{Server, ServerTlsConfig};
use tracing::{info, warn};

use crate::auth::Authenticator;
use crate::handle::Handle;
use crate::listen::{Bound, resolve};
use crate::results::Results;
use crate::settings::CoordinatorSettings;
use crate::state::State;
use crate::store::{Store, unusable};
use crate::tokens::{self, PassFile};
use crate::verifier::Verifier;
use crate::{announce, app_backend, http, service};

const TICK: Duration = Duration::from_millis(50);
/// How often the app's plans look whether a search has ended.
const BETWEEN_LOOKS: Duration = Duration::from_millis(500);
/// The leases for which one write may take before the coordinator counts as unhealthy.
const STALL_LEASES: f64 = 3.0;
/// What leads to a listener on every address, from its own host.
const LOOPBACK: &str = "127.0.0.1";
const PING: Duration = Duration::from_secs(20);
/// How long callers have to take their last answers when the coordinator stops.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(3);

/// A coordinator that is listening.
pub struct Coordinator {
    /// Where workers and clients reach it.
    pub url: String,
    /// The same for a worker in this process, to which the public host may mean nothing.
    pub own_url: String,
    /// Where its app and its metrics are served.
    pub http_url: Option<String>,
    /// The address that its app listens on.
    pub http_address: Option<SocketAddr>,
    /// The file of the token that it has made for its user alone, if it was told of nobody else.
    pub own_token: Option<PathBuf>,
    /// A token that may do anything, and is void once this coordinator has stopped.
    pub pass: String,
    pass_file: Option<PassFile>,
    plans: Arc<Plans>,
    handle: Handle,
    verifier: Arc<Verifier>,
    state_closed: oneshot::Receiver<()>,
    servers: JoinSet<Result<(), tonic::transport::Error>>,
    stopping: watch::Sender<()>,
    watch_health: Pin<Box<dyn Future<Output = ()> + Send>>,
}

impl Coordinator {
    /// Takes up the state and starts to listen.
    pub async fn start(mut settings: CoordinatorSettings) -> Result<Self, Error> {
        let is_shared = settings.is_shared();
        let address = resolve(&settings.listen, is_shared)?;
        // A container's published port does not lead to its loopback.
        let pages_are_public = is_shared || settings.public_host.is_some();
        let http_address = settings.http.as_deref().map(|address| resolve(address, pages_are_public)).transpose()?;
        let health_address = settings.health.as_deref().map(|address| resolve(address, true)).transpose()?;
        let (server, tls) = (server(&settings.tls)?, settings.tls.identity.is_some());
        let store = Store::open(&settings.state)?;
        let own_token = if is_shared { None } else { Some(tokens::kept_in(&settings.state)?) };
        settings.token = settings.token.or(own_token.clone().map(Token::File));
        if let Some(directory) = &settings.announce {
            announce::create(directory)?;
            if settings.token.is_none() {
                settings.token = Some(Token::File(tokens::kept_in(directory)?));
            }
        }
        let pass = tokens::random()?;
        let authenticator = Authenticator::new(settings.token.clone(), settings.read_token.clone(), &pass)?;
        let location = store.location();
        let state = State::new(store, &settings).map_err(|error| unusable(&settings.state, &error))?;
        let (handle, state_closed) =
            Handle::open(state, Duration::from_secs_f64(STALL_LEASES * settings.lease_seconds));
        let (health, watch_health) = service::health(handle.clone()).await;
        let verifier = Arc::new(Verifier::new(handle.clone(), settings.memory));
        let results = Results::new(handle.clone(), Arc::clone(&verifier));
        let plans = Arc::new(app_backend::plans(Arc::clone(&results)));

        let grpc_port = Bound::to(address)?;
        // The pass is there before the first call can be, and only once the port is ours.
        let pass_file = if settings.leaves_pass && !is_shared { leave_pass(grpc_port.address, &pass) } else { None };
        let stopping = watch::Sender::new(());
        let mut servers = JoinSet::new();
        // An announced address is for other machines, whatever an image's environment says.
        let public_host = settings.public_host.as_deref().filter(|_| settings.announce.is_none());
        let mut serve = |mut server: Server, port: Bound, routes, tls| {
            let url = announce::url(port.address, public_host, tls);
            let mut stop = stopping.subscribe();
            let stop = async move { drop(stop.changed().await) };
            servers.spawn(server.add_routes(routes).serve_with_incoming_shutdown(port.listen()?, stop));
            Ok::<_, Error>(url)
        };
        let services = service::routes(health.clone(), &settings, location, Arc::clone(&results), &authenticator);
        let own_url = announce::url(grpc_port.address, Some(LOOPBACK), tls);
        let url = serve(server.clone(), grpc_port, services, tls)?;

        let http_port = http_address.map(Bound::to).transpose()?;
        let http_address = http_port.as_ref().map(|port| port.address);
        let guard = http::Guard::new(authenticator, own_token.is_some(), settings.http.as_deref(), http_address);
        let pages = http::router(results, Arc::clone(&plans), !settings.is_temporary, guard);
        let http_url =
            http_port.map(|port| serve(server.accept_http1(true), port, Routes::from(pages), tls)).transpose()?;
        let health_url =
            health_address.map(|address| serve(Server::builder(), Bound::to(address)?, health, false)).transpose()?;

        let url = settings.advertise.unwrap_or(url);
        if let Some(directory) = &settings.announce {
            announce::address(directory, &url)?;
        }
        info!(url, http = http_url, health = health_url, state = %settings.state.display(), "listening");
        if let Some(file) = &own_token {
            info!(file = %file.display(), "it has a token of its own, for a browser and for other programs");
        }
        if !tls && [Some(address), http_address].iter().flatten().any(|address| !address.ip().is_loopback()) {
            warn!("without TLS, instances, plans and the token cross the network in the clear");
        }
        Ok(Self {
            url,
            own_url,
            http_url,
            http_address,
            own_token,
            pass,
            pass_file,
            plans,
            watch_health: Box::pin(watch_health),
            handle,
            verifier,
            state_closed,
            servers,
            stopping,
        })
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
            () = keep_results(&self.plans) => {}
            () = &mut self.watch_health => {}
            _ = &mut self.state_closed => return Err(broke("the coordinator cannot go on")),
            _ = self.servers.join_next() => return Err(broke("the coordinator can no longer listen")),
        }
        // Before the port is free for somebody else to take.
        drop(self.pass_file);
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

/// A coordinator is of use without, as in a container that has no home directory.
fn leave_pass(address: SocketAddr, pass: &str) -> Option<PassFile> {
    let complain = |cause: &Error| warn!(%cause, "your commands will not find this coordinator's token by themselves");
    PassFile::write(address, pass).inspect_err(complain).ok()
}

async fn keep_results(plans: &Arc<Plans>) {
    loop {
        let plans = Arc::clone(plans);
        let _ = spawn_blocking(move || plans.keep_results()).await;
        sleep(BETWEEN_LOOKS).await;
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
        let settings = CoordinatorSettings {
            lease_seconds: 0.2,
            allow_anonymous: true,
            ..CoordinatorSettings::new("127.0.0.1:0".into(), directory.path().into())
        };
        let coordinator = Coordinator::start(settings).await.unwrap();
        let url = coordinator.url.clone();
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
