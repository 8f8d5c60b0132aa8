//! Whether a worker and a coordinator can work together.

use std::cmp::Ordering;
use std::sync::LazyLock;

use mombo_formats::release;
use mombo_kernel::Kernel;
use mombo_model::{Error, Instance, Law, Recipe, Shop, Suite};
use mombo_search::{Aim, Algorithm, Problem};
use tonic::{Code, Status};

use crate::error::refusal;
use crate::source::sha256;
use crate::v1;

/// The version of the workers' protocol. It rises with every change to `workers.proto`, to the instances' JSON or to
/// how times become ticks, since a coordinator checks a worker's prices to the last bit.
pub const PROTOCOL: u32 = 4;
/// The metadata in which a refusal gives the coordinator's protocol.
const PROTOCOL_KEY: &str = "mombo-protocol";

/// Generated instances travel as recipes, so both sides must draw the same times, as well as price them alike.
static PROBE: LazyLock<String> = LazyLock::new(|| sha256(&probe().expect("the probe's instances are valid")));

fn probe() -> Result<Vec<u8>, Error> {
    let mut bytes: Vec<u8> = Algorithm::all().flat_map(|algorithm| algorithm.name().bytes()).collect();
    bytes.extend(every_law()?.hash().bytes());
    for suite in Suite::ALL {
        // With twelve jobs, times that are not whole are rounded to ticks.
        let instance = suite.instance(12, 3, 40, 1)?;
        let problem = Problem::new(&instance, &instance.searched(), Kernel::detect(), Aim::Searched);
        let values = problem.repricer().price(&instance.plan_of(&instance.row_order())).unwrap_or_default();
        bytes.extend(instance.hash().bytes());
        bytes.extend(<[f64; 2]>::from(values).into_iter().flat_map(f64::to_le_bytes));
    }
    Ok(bytes)
}

/// Distributions are where the arithmetic of platforms can differ.
fn every_law() -> Result<Instance, Error> {
    let laws = vec![
        Law::Uniform { low: 1.5, high: 9.0 },
        Law::Whole { low: 1, high: 9 },
        Law::Triangular { low: 1.0, likely: 2.5, high: 9.0 },
        Law::Normal { mean: 4.0, sd: 3.0 },
        Law::LogNormal { mean: 4.0, sd: 3.0 },
        Law::Gamma { mean: 4.0, sd: 3.0 },
        Law::Gamma { mean: 4.0, sd: 6.0 },
        Law::Exponential { mean: 4.0 },
        Law::Measured([1.5, 2.0, 7.0].into()),
    ];
    let recipe = Recipe::new(Shop::new(vec![1; laws.len()], 1)?, laws)?;
    // Enough draws to reach the tails, which are drawn by other code.
    Instance::from_recipe("probe", recipe).with_scenarios(8192)
}

/// A hello in which only the fields of the handshake are set.
pub fn offer() -> v1::Hello {
    v1::Hello { protocol: PROTOCOL, probe: PROBE.clone(), ..Default::default() }
}

/// Refuses a worker that is incompatible. The coordinator logs the refusal, and the worker ends with it.
pub(crate) fn check(hello: &v1::Hello) -> Result<(), Status> {
    let (theirs, own) = (hello.protocol, release::NAME);
    let protocols = format!("it speaks protocol {theirs}, and the coordinator {PROTOCOL}");
    let (cause, help) = match theirs.cmp(&PROTOCOL) {
        Ordering::Less => (protocols, format!("upgrade the worker to mombo {own}")),
        Ordering::Greater => (protocols, format!("upgrade the coordinator from mombo {own} to the worker's version")),
        Ordering::Equal if hello.probe == *PROBE => return Ok(()),
        Ordering::Equal => (
            "it does not have the same algorithms, or compute the same makespans, as the coordinator".to_owned(),
            format!("run the same build on both, such as the coordinator's mombo {own}"),
        ),
    };
    let mut status = refusal(Code::FailedPrecondition, format!("the worker is incompatible: {cause}"), help);
    status.metadata_mut().insert(PROTOCOL_KEY, PROTOCOL.into());
    Err(status)
}

/// What a worker reports when its hello is not accepted.
///
/// A refusal without a protocol comes from a coordinator of protocol 1, whose own advice is to downgrade the worker.
pub fn explain_refusal(status: Status) -> Status {
    if status.code() != Code::FailedPrecondition || status.metadata().contains_key(PROTOCOL_KEY) {
        return status;
    }
    let cause = format!("the worker is incompatible: it speaks protocol {PROTOCOL}, and the coordinator 1");
    refusal(Code::FailedPrecondition, cause, format!("upgrade the coordinator to mombo {}", release::NAME))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_worker_that_an_older_coordinator_refuses_says_to_upgrade_that() {
        let old = explain_refusal(Status::failed_precondition("this worker is incompatible; run mombo 0.1.0 on it"));
        assert!(old.message().contains("upgrade the coordinator") && !old.message().contains("0.1.0"), "{old}");
        let current = check(&v1::Hello { protocol: 1, ..offer() }).unwrap_err();
        assert!(explain_refusal(current).message().contains("upgrade the worker"));
    }
}
