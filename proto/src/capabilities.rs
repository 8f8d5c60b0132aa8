//! What a worker can be given.

use mombo_search::{Aim, Algorithm};

/// The algorithms of the first release, whose workers do not list them.
const FIRST_ALGORITHMS: [&str; 11] =
    ["mombo-plus", "mombo", "mbo", "nsga2", "remo", "m-moead", "h-moea", "random", "neh", "pfe", "m-pfe"];
const NO_HORIZON: &str = ":without=horizon";

/// What a worker says of itself in its hello.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Capabilities {
    /// The newest format of instance that it reads.
    pub instance_format: u32,
    /// The names of its algorithms.
    pub algorithms: Vec<String>,
    /// Whether it can be told an aim. If not, it aims at fresh scenarios exactly when it draws the searched ones.
    pub takes_aim: bool,
    /// The bytes that its tasks may take together, if it knows.
    pub memory: Option<u64>,
}

impl Capabilities {
    /// Those of this version, with so much memory.
    pub fn own(memory: Option<u64>) -> Self {
        let algorithms = Algorithm::all().map(|algorithm| algorithm.name().to_owned()).collect();
        Self { instance_format: 2, algorithms, takes_aim: true, memory }
    }

    /// Those of a worker that names none.
    pub fn of_first_release() -> Self {
        Self {
            instance_format: 1,
            algorithms: FIRST_ALGORITHMS.map(str::to_owned).into(),
            takes_aim: false,
            memory: None,
        }
    }

    /// What to write behind `algorithm` so that this worker runs it with `aim`; none if it cannot.
    /// `own_aim` is what a worker that cannot be told would take.
    pub fn suffix_for(&self, algorithm: &str, aim: Aim, own_aim: Aim) -> Option<&'static str> {
        let name = algorithm.split_once(':').map_or(algorithm, |(name, _)| name);
        // In the first release the aim changes nothing but whether mombo-plus has its horizon.
        let is_same = self.takes_aim || aim == own_aim || name != "mombo-plus" || algorithm.contains(NO_HORIZON);
        match aim {
            _ if !self.algorithms.iter().any(|known| known == name) => None,
            _ if is_same => Some(""),
            Aim::Searched if !algorithm.contains(":without=") => Some(NO_HORIZON),
            _ => None,
        }
    }
}
