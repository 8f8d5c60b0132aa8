//! A coordinator's client, whose calls block without the GIL and end at Ctrl-C.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use mombo::Error;
use mombo_model::option;
use mombo_plan::seconds;
use mombo_proto::v1::submit_study_request::Definition;
use mombo_proto::{Access, Migration, Solve, SubmissionId, Tls, Token, v1};
use mombo_search::migration::Topology;
use pyo3::prelude::*;
use serde_json::{Value, json};
use tokio::runtime::Runtime;
use tokio::sync::{Mutex, watch};
use tokio::task::JoinHandle;
use tonic::Status;

use crate::error::Result;
use crate::search::Search;
use crate::texts::Texts;
use crate::waiting::{HEARTBEAT, check_signals, unstarted};

/// How long a call waits for a coordinator that may be just starting.
const MOMENT: Duration = Duration::from_secs(2);
/// How long a watch waits for one to come back.
const RESTART: Duration = Duration::from_secs(600);

/// A runtime without threads of its own, for one call or one watch. So a client holds nothing that a fork would share.
struct Calls {
    runtime: Option<Runtime>,
    process: u32,
}

impl Calls {
    fn new() -> Result<Self> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(unstarted)?;
        Ok(Self { runtime: Some(runtime), process: std::process::id() })
    }

    fn runtime(&self) -> Result<&Runtime> {
        let runtime = self.runtime.as_ref().filter(|_| self.process == std::process::id());
        Ok(runtime
            .ok_or_else(|| Error::new("this watch was begun before a fork", "call `watch` again in this process"))?)
    }

    fn wait<T: Send>(&self, py: Python<'_>, call: impl Future<Output = Result<T>> + Send) -> Result<T> {
        let runtime = self.runtime()?;
        py.detach(|| {
            let mut call = std::pin::pin!(call);
            loop {
                match runtime.block_on(async { tokio::time::timeout(HEARTBEAT, &mut call).await }) {
                    Ok(outcome) => return outcome,
                    Err(_) => check_signals()?,
                }
            }
        })
    }
}

impl Drop for Calls {
    fn drop(&mut self) {
        match self.runtime.take() {
            // It does not wait for a look-up of a name that Ctrl-C has left behind.
            Some(runtime) if self.process == std::process::id() => runtime.shutdown_background(),
            // After a fork, its connection is the parent's. Closing that in order would end the parent's watch.
            inherited => std::mem::forget(inherited),
        }
    }
}

/// A submission is named by its id and its uid, so that no call can reach another that has come to have the id.
type Name = (SubmissionId, String);

/// Statuses and fronts go to Python as JSON.
#[pyclass(frozen, module = "mombo._native")]
pub(crate) struct Client {
    access: Access,
}

impl Client {
    fn client(&self) -> mombo_proto::Client {
        mombo_proto::Client::new(self.access.clone()).retrying_for(MOMENT)
    }

    fn about(&self, (id, uid): &Name) -> mombo_proto::Client {
        self.client().knowing(*id, uid.clone())
    }

    fn call<T: Send>(
        &self,
        py: Python<'_>,
        call: impl Future<Output = std::result::Result<T, Status>> + Send,
    ) -> Result<T> {
        Calls::new()?.wait(py, async { Ok(call.await?) })
    }

    /// The status of the submission whose id `call` gives.
    fn status_after(
        &self,
        py: Python<'_>,
        client: &mombo_proto::Client,
        call: impl Future<Output = std::result::Result<SubmissionId, Status>> + Send,
    ) -> Result<String> {
        Ok(json!(self.call(py, async { client.submission(call.await?).await })?).to_string())
    }
}

#[pymethods]
impl Client {
    #[new]
    fn new(
        coordinator: String,
        token: Option<String>,
        token_file: Option<PathBuf>,
        authority: Option<PathBuf>,
        identity: Option<(PathBuf, PathBuf)>,
    ) -> Self {
        let token = token_file.map(Token::File).or(token.map(Token::Given));
        Self { access: Access { coordinator, token, tls: Tls { authority, identity } } }
    }

    /// `options` are the flags that `submit` has beyond those of `solve`.
    fn submit(&self, py: Python<'_>, search: &Search, options: Texts) -> Result<String> {
        let solve = py.detach(|| solve(search, &options))?;
        let ([name, key], client) = (["name", "request-key"].map(|name| options.text(name)), self.client());
        self.status_after(py, &client, client.submit(name, key, solve))
    }

    fn cluster(&self, py: Python<'_>) -> Result<String> {
        Ok(json!(self.call(py, self.client().cluster())?).to_string())
    }

    fn submissions(&self, py: Python<'_>) -> Result<String> {
        Ok(json!(self.call(py, self.client().submissions(usize::MAX))?).to_string())
    }

    /// A patient call waits for a coordinator that restarts.
    #[pyo3(signature = (name, is_patient = false))]
    fn status(&self, py: Python<'_>, name: Name, is_patient: bool) -> Result<String> {
        let client = self.about(&name).retrying_for(if is_patient { RESTART } else { MOMENT });
        Ok(json!(self.call(py, client.submission(name.0))?).to_string())
    }

    fn front(&self, py: Python<'_>, name: Name, instance: String, algorithm: String) -> Result<String> {
        let request = v1::GetFrontRequest { id: name.0, instance, algorithm, ..Default::default() };
        Ok(front(&self.call(py, self.about(&name).front_of(request))?).to_string())
    }

    /// The JSON of the result, and that of its instance.
    fn result(&self, py: Python<'_>, name: Name, instance: String, algorithm: String) -> Result<(String, String)> {
        let front = Some(v1::GetFrontRequest { id: name.0, instance, algorithm, ..Default::default() });
        let request = v1::GetPlanRequest { front, instance: true, ..Default::default() };
        let document = self.call(py, self.about(&name).plan(request))?;
        Ok((document.json, document.instance))
    }

    fn watch(&self, name: Name) -> Result<Watch> {
        let ((sender, fronts), id) = (watch::channel(String::new()), name.0);
        let client = self.about(&name).retrying_for(RESTART);
        let follow = async move { client.watch(id, |seen| drop(sender.send(front(seen).to_string()))).await.map(drop) };
        let calls = Calls::new()?;
        let task = calls.runtime()?.spawn(follow);
        Ok(Watch { calls, stream: Mutex::new((fronts, Some(task))) })
    }

    fn extend(&self, py: Python<'_>, name: Name, options: Texts) -> Result<String> {
        let Some(more) = options.options()?.request.budget else {
            let help = format!("give either {} or {}", option("seconds"), option("evaluations"));
            return Err(Error::new("it is not clear how much to add", help).into());
        };
        Ok(json!(self.call(py, self.about(&name).extend(name.0, more))?).to_string())
    }

    fn cancel(&self, py: Python<'_>, name: Name) -> Result<String> {
        Ok(json!(self.call(py, self.about(&name).cancel(name.0))?).to_string())
    }

    fn delete(&self, py: Python<'_>, name: Name) -> Result<()> {
        self.call(py, self.about(&name).delete(name.0))
    }

    /// `options` are the flags of a study, with `preset` or the text of a study file as `toml`.
    fn submit_study(
        &self,
        py: Python<'_>,
        mut options: BTreeMap<String, String>,
        files: Vec<(String, Vec<u8>)>,
    ) -> Result<String> {
        let mut take = |name| options.remove(name);
        let request = v1::SubmitStudyRequest {
            definition: take("toml").map(Definition::Toml).or(take("preset").map(Definition::Preset)),
            name: take("name").unwrap_or_default(),
            request_key: take("request-key").unwrap_or_default(),
            series: String::new(),
            files: files.into_iter().map(|(name, content)| v1::File { name, content }).collect(),
            overrides: options,
        };
        let client = self.client();
        self.status_after(py, &client, client.submit_study(request))
    }

    fn standings(&self, py: Python<'_>, name: Name, baseline: &str) -> Result<String> {
        Ok(json!(self.call(py, self.about(&name).standings(name.0, baseline))?).to_string())
    }
}

type Following = JoinHandle<std::result::Result<(), Status>>;

/// The fronts of a solve, until it ends. A slow reader skips to the newest.
#[pyclass(frozen, module = "mombo._native")]
pub(crate) struct Watch {
    calls: Calls,
    stream: Mutex<(watch::Receiver<String>, Option<Following>)>,
}

#[pymethods]
impl Watch {
    /// The next front; an empty text if there is none within `seconds`; and nothing after the last.
    fn next(&self, py: Python<'_>, seconds: f64) -> Result<Option<String>> {
        self.calls.wait(py, async {
            let (fronts, task) = &mut *self.stream.lock().await;
            let patience = Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX);
            match tokio::time::timeout(patience, fronts.changed()).await {
                Err(_) => return Ok(Some(String::new())),
                Ok(Ok(())) => return Ok(Some(fronts.borrow_and_update().clone())),
                Ok(Err(_)) => {}
            }
            match task.take() {
                Some(task) => Ok(task.await.unwrap_or(Ok(())).map(|()| None)?),
                None => Ok(None),
            }
        })
    }
}

fn front(v1::Front { submission, members, goal, scenarios, .. }: &v1::Front) -> Value {
    let member =
        |member: &v1::Member| json!({"plan": member.plan(), "values": member.values, "found_by": member.found_by});
    let members: Value = members.iter().map(member).collect();
    json!({"submission": submission, "goal": goal, "scenarios": scenarios, "front": members})
}

fn solve(given: &Search, options: &Texts) -> Result<Solve> {
    let solve = Solve::of(&given.instance.get().0.instance, &given.request);
    let usual = solve.migration;
    let topology = |name: &str| match name {
        "ring" => Ok(Topology::Ring),
        "all-to-all" => Ok(Topology::AllToAll),
        _ => Err(Error::new(format!("it cannot be {name:?}"), "choose ring or all-to-all")),
    };
    let migration = Migration {
        topology: options.read("topology", topology)?.unwrap_or(usual.topology),
        interval_seconds: options.read("migration-interval", seconds)?.unwrap_or(usual.interval_seconds),
        migrants: options.count("migrants", 0, u32::MAX.into())?.map_or(usual.migrants, |count| count as u32),
    };
    Ok(Solve { migration, ..solve })
}
