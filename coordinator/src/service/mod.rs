//! The gRPC services.

mod clients;
mod health;
mod stream;
mod workers;

use std::sync::Arc;

use mombo_proto::v1::coordinator_server::CoordinatorServer;
use mombo_proto::v1::workers_server::WorkersServer;
use mombo_proto::{DESCRIPTORS, WORKER_MESSAGE_LIMIT};
use tonic::service::Routes;
use tonic::service::interceptor::InterceptedService;
use tonic_reflection::server::Builder;

use self::clients::Clients;
pub(crate) use self::health::health;
use self::workers::Workers;
use crate::auth::{Authenticator, Permission};
use crate::results::Results;
use crate::settings::CoordinatorSettings;
use crate::store::Location;

/// Adds every service that needs a token to `open`.
pub(crate) fn routes(
    open: Routes,
    settings: &CoordinatorSettings,
    state: Location,
    results: Arc<Results>,
    authenticator: &Authenticator,
) -> Routes {
    let workers = WorkersServer::new(Workers { handle: results.handle.clone(), verifier: results.verifier.clone() });
    let workers = workers.max_decoding_message_size(WORKER_MESSAGE_LIMIT);
    let clients = CoordinatorServer::new(Clients::new(results, state));
    let clients = clients.max_decoding_message_size(settings.message_bytes());

    let reflection = || {
        Builder::configure()
            .register_encoded_file_descriptor_set(DESCRIPTORS)
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let valid = "the descriptors were made by the build";
    open.add_service(InterceptedService::new(clients, authenticator.clone()))
        .add_service(InterceptedService::new(workers, authenticator.needing(Permission::Write)))
        .add_service(InterceptedService::new(reflection().build_v1().expect(valid), authenticator.clone()))
        .add_service(InterceptedService::new(reflection().build_v1alpha().expect(valid), authenticator.clone()))
}
