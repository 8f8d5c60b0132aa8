//! Whether a worker and a coordinator can work together.

use std::sync::LazyLock;

use mombo_kernel::Kernel;
use mombo_model::{Instance, Law, Order, Recipe, Shop, Suite};
use mombo_search::{Aim, Problem};
use tonic::Status;

use crate::capabilities::Capabilities;
use crate::source::sha256;
use crate::v1;

/// The revisions of the workers' protocol that this version speaks.
const PROTOCOLS: (u32, u32) = (1, 1);

/// Generated instances travel as recipes, so both sides must draw the same times, as well as price them alike.
static PROBE: LazyLock<String> = LazyLock::new(|| {
    let (mut figures, valid) = (Vec::new(), "the probe's instances are valid");
    for suite in Suite::BLOCKING {
        let instance = suite.instance(7, 3, 40, 1).expect(valid);
        let makespans = instance.searched().makespans(&Order::rows(7));
        figures.extend(makespans.into_iter().flat_map(f64::to_le_bytes));
    }
    // Times that are not whole must also be rounded to the same ticks.
    let recipe =
        Shop::new(vec![2; 12], 3).and_then(|shop| Recipe::new(shop, vec![Law::Uniform { low: 1.0, high: 9.0 }; 36]));
    let instance = recipe.and_then(|recipe| Instance::from_recipe("probe", recipe).with_scenarios(40)).expect(valid);
    figures.extend(price(&instance));
    sha256(&figures)
});

/// What the first probe leaves out: every distribution, since those are where platforms' arithmetic can differ,
/// and the general line.
/// Workers of the first release send the first alone, so that one never changes.
static WIDE_PROBE: LazyLock<String> = LazyLock::new(|| {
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
    let recipe = Shop::new(vec![1; laws.len()], 1).and_then(|shop| Recipe::new(shop, laws));
    // Enough draws to reach the tails, which are drawn by other code.
    let instance = recipe.and_then(|recipe| Instance::from_recipe("probe", recipe).with_scenarios(8192));
    let valid = "the probe's instances are valid";
    let mut figures = instance.expect(valid).hash().into_bytes();
    for suite in Suite::ALL {
        let instance = suite.instance(7, 3, 40, 1).expect(valid);
        figures.extend(instance.hash().bytes().chain(price(&instance)));
    }
    sha256(&figures)
});

/// The bytes of what a search would make of the order of the rows.
fn price(instance: &Instance) -> impl Iterator<Item = u8> + use<> {
    let problem = Problem::new(instance, &instance.searched(), Kernel::detect(), Aim::Searched);
    let values = problem.repricer().price(&instance.row_order()).unwrap_or_default();
    <[f64; 2]>::from(values).into_iter().flat_map(f64::to_le_bytes)
}

/// A hello in which only the fields of the handshake are set.
pub fn offer(Capabilities { instance_format, algorithms, memory, .. }: Capabilities) -> v1::Hello {
    let (memory_bytes, probe) = (memory.unwrap_or(0), WIDE_PROBE.clone());
    v1::Hello {
        oldest_protocol: PROTOCOLS.0,
        newest_protocol: PROTOCOLS.1,
        probe: PROBE.clone(),
        capabilities: Some(v1::Capabilities { instance_format, algorithms, memory_bytes, probe }),
        ..Default::default()
    }
}

/// What the worker can be given, unless it is incompatible.
pub(crate) fn check(hello: &v1::Hello) -> Result<Capabilities, Status> {
    let cause = if hello.oldest_protocol > PROTOCOLS.1 || hello.newest_protocol < PROTOCOLS.0 {
        let (oldest, newest) = (hello.oldest_protocol, hello.newest_protocol);
        format!("it speaks protocol {oldest} to {newest}, and the coordinator {} to {}", PROTOCOLS.0, PROTOCOLS.1)
    } else if hello.probe != *PROBE || hello.capabilities.as_ref().is_some_and(|offered| offered.probe != *WIDE_PROBE) {
        "it does not compute the same makespans as the coordinator".to_owned()
    } else {
        return Ok(hello.capabilities.clone().map_or_else(Capabilities::of_first_release, |offered| Capabilities {
            instance_format: offered.instance_format,
            algorithms: offered.algorithms,
            takes_aim: true,
            memory: Some(offered.memory_bytes).filter(|&bytes| bytes > 0),
        }));
    };
    let version = env!("CARGO_PKG_VERSION");
    Err(Status::failed_precondition(format!("this worker is incompatible: {cause}; run mombo {version} on it")))
}
