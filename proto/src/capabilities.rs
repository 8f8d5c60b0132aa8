//! What a worker can be given.

use mombo_search::Algorithm;

/// The algorithms of mombo 0.1.0, whose workers do not list them.
const FIRST_ALGORITHMS: [&str; 11] =
    ["mombo-plus", "mombo", "mbo", "nsga2", "remo", "m-moead", "h-moea", "random", "neh", "pfe", "m-pfe"];

/// What a worker says of itself in its hello.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Capabilities {
    /// The newest format of instance that it reads.
    pub instance_format: u32,
    /// The names of its algorithms.
    pub algorithms: Vec<String>,
    /// The bytes that its tasks may take together, if it knows.
    pub memory: Option<u64>,
}

impl Capabilities {
    /// Those of this version, with so much memory.
    pub fn own(memory: Option<u64>) -> Self {
        let algorithms = Algorithm::all().map(|algorithm| algorithm.name().to_owned()).collect();
        Self { instance_format: 2, algorithms, memory }
    }

    /// Those of a worker that names none.
    pub fn of_first_release() -> Self {
        Self { instance_format: 1, algorithms: FIRST_ALGORITHMS.map(str::to_owned).into(), memory: None }
    }

    /// Whether it has this algorithm, which may have settings behind its name.
    pub fn knows(&self, algorithm: &str) -> bool {
        let name = algorithm.split_once(':').map_or(algorithm, |(name, _)| name);
        self.algorithms.iter().any(|known| known == name)
    }
}
