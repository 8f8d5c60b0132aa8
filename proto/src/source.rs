//! An instance as it travels and is stored.

use mombo_formats::{read_json, read_json_strictly, write_json};
use mombo_model::{Instance, Sample, Shop, Suite};
use prost::Message;
use sha2::{Digest, Sha256};
use tonic::Status;

use crate::convert::required;
use crate::error::rejected;
use crate::v1;
use crate::v1::instance::Source as Wire;

/// The scenarios of a generated instance that does not say, as in the paper.
const GENERATED_SCENARIOS: usize = 300;

/// An instance that has not been read yet. One that is drawn travels as its recipe.
#[derive(Debug, Clone, PartialEq)]
pub struct Source(pub(crate) v1::Instance);

impl Source {
    /// Any instance.
    pub fn of(instance: &Instance) -> Self {
        let mut json = Vec::new();
        write_json(instance, &mut json).expect("writing to memory does not fail");
        Self::from_wire(Wire::Json(String::from_utf8(json).expect("JSON is UTF-8")))
    }

    /// What [`Suite::instance`] gives, in a few bytes.
    pub fn suite(suite: Suite, jobs: usize, machines: usize, scenarios: usize, seed: u64) -> Self {
        let [jobs, machines, scenarios] = [jobs, machines, scenarios].map(|count| count.try_into().unwrap_or(u32::MAX));
        Self::from_wire(Wire::Generated(v1::Generated { suite: suite.name().into(), jobs, machines, scenarios, seed }))
    }

    fn from_wire(source: Wire) -> Self {
        Self(v1::Instance { source: Some(source) })
    }

    /// Its hash and its bytes.
    pub fn encode(&self) -> (String, Vec<u8>) {
        let bytes = self.0.encode_to_vec();
        (sha256(&bytes), bytes)
    }

    /// The reverse of [`encode`](Self::encode).
    pub fn decode(bytes: Vec<u8>, hash: &str) -> Result<Self, Status> {
        let intact = v1::Instance::decode(&bytes[..]).ok().filter(|_| sha256(&bytes) == hash);
        intact.map(Self).ok_or_else(|| Status::data_loss("the instance's bytes do not have its hash"))
    }

    /// Whether it is the text of a file.
    pub fn is_json(&self) -> bool {
        matches!(self.0.source, Some(Wire::Json(_)))
    }

    /// Reads and checks one that has just been sent. A key that would be ignored is refused.
    pub fn open_new(self) -> Result<Instance, Status> {
        match &self.0.source {
            Some(Wire::Json(json)) => read_json_strictly(json.as_bytes(), "instance").map_err(rejected),
            _ => self.open(),
        }
    }

    /// Reads one that a coordinator has taken.
    pub fn open(self) -> Result<Instance, Status> {
        match required(self.0.source, "instance")? {
            Wire::Json(json) => read_json(json.as_bytes(), "instance").map_err(rejected),
            Wire::Listed(v1::Listed { name, sublots, machines, times }) => {
                let sample = Shop::new(sublots, machines as usize).and_then(|shop| Sample::new(shop, times));
                Ok(Instance::from_sample(if name.is_empty() { "instance" } else { &name }, sample.map_err(rejected)?))
            }
            Wire::Generated(v1::Generated { suite, jobs, machines, scenarios, seed }) => {
                let scenarios = if scenarios == 0 { GENERATED_SCENARIOS } else { scenarios as usize };
                let suite = suite.parse::<Suite>().map_err(rejected)?;
                suite.instance(jobs as usize, machines as usize, scenarios, seed).map_err(rejected)
            }
        }
    }
}

pub(crate) fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
