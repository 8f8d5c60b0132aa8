//! The app as its pages see it: plain HTTP to a real process.
#![allow(dead_code, reason = "the tests and the benchmark each use their own part")]

use std::fs;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::path::Path;

use serde_json::{Value, json};

use crate::harness::{Cluster, Process, eventually};
use crate::support::mombo;

/// Where a coordinator serves HTTP, and the headers to send it.
#[derive(Clone)]
pub(crate) struct Site {
    pub(crate) address: String,
    headers: Vec<(String, String)>,
}

pub(crate) struct Answer {
    pub(crate) status: u16,
    pub(crate) head: String,
    pub(crate) body: Vec<u8>,
}

impl Answer {
    pub(crate) fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into()
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.text());
        serde_json::from_slice(&self.body).unwrap()
    }
}

/// Starts `mombo app` on a state directory.
pub(crate) fn start_app(state: &Path) -> (Process, Site) {
    let mut app = Process::spawn(mombo().args(["app", "--no-open", "--listen", "127.0.0.1:0", "--state"]).arg(state));
    let site = Site::at(&app.lines(1)[0]);
    (app, site)
}

/// A cluster's pages, with its token.
pub(crate) fn site_of(cluster: &Cluster) -> Site {
    Site::at(&cluster.http_url).with_token(&cluster.token())
}

/// The names of a state's files in which `text` stands.
pub(crate) fn files_holding(state: &Path, text: &str) -> Vec<String> {
    // The reserve is large, and all zeros.
    let files = fs::read_dir(state).unwrap().map(Result::unwrap).filter(|file| file.file_name() != "reserve");
    let holding = files.filter(|file| String::from_utf8_lossy(&fs::read(file.path()).unwrap()).contains(text));
    holding.map(|file| file.file_name().into_string().unwrap()).collect()
}

impl Site {
    /// With the token that the URL ends in, if it does.
    pub(crate) fn at(url: &str) -> Self {
        let address = url.split('/').nth(2).unwrap().to_owned();
        let site = Self { headers: vec![("Host".into(), address.clone())], address };
        url.split_once("#token=").map_or(site.clone(), |(_, token)| site.with_token(token))
    }

    pub(crate) fn with_token(&self, token: &str) -> Self {
        self.with("Authorization", &format!("Bearer {token}"))
    }

    /// With this header too, or in the place of the one of its name.
    pub(crate) fn with(&self, name: &str, value: &str) -> Self {
        let others = self.headers.iter().filter(|header| header.0 != name).cloned();
        Self { address: self.address.clone(), headers: others.chain([(name.into(), value.into())]).collect() }
    }

    /// Sends a request whose body is as it is given, whatever the headers say.
    pub(crate) fn send_raw(&self, method: &str, path: &str, body: &[u8]) -> Answer {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let headers: String = self.headers.iter().map(|(name, value)| format!("{name}: {value}\r\n")).collect();
        let head = format!("{method} {path} HTTP/1.1\r\nConnection: close\r\n{headers}\r\n");
        stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        let mut bytes = Vec::new();
        // A refusal may be followed by a reset, since the rest of the request is not read.
        let _ = stream.read_to_end(&mut bytes);
        let split = bytes.windows(4).position(|bytes| bytes == b"\r\n\r\n").expect("an answer");
        let head = String::from_utf8_lossy(&bytes[..split]).into_owned();
        Answer { status: head[9..12].parse().unwrap(), head, body: bytes.split_off(split + 4) }
    }

    pub(crate) fn send(&self, method: &str, path: &str, body: &[u8]) -> Answer {
        self.with("Content-Length", &body.len().to_string()).send_raw(method, path, body)
    }

    pub(crate) fn get(&self, path: &str) -> Answer {
        self.send_raw("GET", path, b"")
    }

    pub(crate) fn send_json(&self, method: &str, path: &str, body: &Value) -> Answer {
        self.with("Content-Type", "application/json").send(method, path, body.to_string().as_bytes())
    }

    /// Makes a plan of a file. `query` names it.
    #[track_caller]
    pub(crate) fn upload(&self, query: &str, bytes: &[u8]) -> Plan {
        self.plan(self.send("POST", &format!("/api/plans?{query}"), bytes).json()["id"].as_str().unwrap())
    }

    pub(crate) fn plan(&self, id: &str) -> Plan {
        Plan { site: self.clone(), id: id.into() }
    }

    /// The names of the plans, the newest first.
    #[track_caller]
    pub(crate) fn names(&self) -> Vec<String> {
        let list = self.get("/api/plans").json();
        list["plans"].as_array().unwrap().iter().map(|plan| plan["name"].as_str().unwrap().into()).collect()
    }
}

pub(crate) struct Plan {
    site: Site,
    pub(crate) id: String,
}

impl Plan {
    /// What `/api/plans/ID` and then `rest` gives.
    #[track_caller]
    pub(crate) fn ask(&self, rest: &str) -> Value {
        self.site.get(&format!("/api/plans/{}{rest}", self.id)).json()
    }

    pub(crate) fn file(&self, name: &str) -> Answer {
        self.site.get(&format!("/plans/{}/{name}", self.id))
    }

    #[track_caller]
    pub(crate) fn version(&self) -> u64 {
        self.ask("")["version"].as_u64().unwrap()
    }

    /// Acts as a page that shows this version.
    pub(crate) fn act_at(&self, version: u64, key: u32, action: &Value) -> Answer {
        self.post("actions", &json!({"version": version, "key": key, "action": action, "browser": action["browser"]}))
    }

    /// Acts as a page that is up to date.
    #[track_caller]
    pub(crate) fn act(&self, action: &Value) -> Answer {
        self.act_at(self.version(), 1, action)
    }

    /// Gives the `answers` and the `columns` of a JSON object, from its `browser` if it has one.
    #[track_caller]
    pub(crate) fn answer(&self, answers: &Value) -> Answer {
        let mut action = answers.clone();
        action["kind"] = json!("answer");
        self.act(&action)
    }

    pub(crate) fn post(&self, path: &str, body: &Value) -> Answer {
        self.site.send_json("POST", &format!("/api/plans/{}/{path}", self.id), body)
    }

    /// The full figures, with changes that are only tried.
    #[track_caller]
    pub(crate) fn figures(&self, changes: &[Value]) -> Value {
        self.post("figures", &json!({"version": self.version(), "changes": changes, "isEstimate": false})).json()
    }

    /// Each list, as its jobs' names in a row.
    #[track_caller]
    pub(crate) fn lists(&self) -> Vec<String> {
        let (jobs, figures) = (self.ask("/jobs"), self.figures(&[]));
        let name = |job: &Value| jobs["jobs"][job.as_u64().unwrap() as usize]["name"].as_str().unwrap();
        let names = |list: &Value| list["jobs"].as_array().unwrap().iter().map(name).collect();
        figures["lists"].as_array().unwrap().iter().map(names).collect()
    }

    #[track_caller]
    pub(crate) fn search(&self, seconds: f64) {
        self.act(&json!({"kind": "search", "seconds": seconds})).json();
    }

    #[track_caller]
    pub(crate) fn stop(&self) {
        self.site.send("DELETE", &format!("/api/plans/{}/search", self.id), b"").json();
    }

    #[track_caller]
    pub(crate) fn until(&self, what: &str, wanted: impl Fn(&Value) -> bool) -> Value {
        eventually(what, || Some(self.ask("")).filter(&wanted))
    }

    /// Searches until something is found, and gives the recommended sequence.
    #[track_caller]
    pub(crate) fn planned(&self) -> Vec<u32> {
        self.search(3600.0);
        self.until("a first sequence", |status| status["state"] == "ready" || status["progress"]["best"].is_object());
        self.stop();
        self.until("the result", |status| status["state"] == "ready");
        self.recommended()
    }

    /// The first list of the recommended plan, with jobs from 1.
    #[track_caller]
    pub(crate) fn recommended(&self) -> Vec<u32> {
        let figures = self.figures(&[json!({"kind": "reset"})]);
        figures["lists"][0]["jobs"].as_array().unwrap().iter().map(|job| job.as_u64().unwrap() as u32 + 1).collect()
    }
}

pub(crate) fn moving(job: &str, list: usize, before: Option<&str>) -> Value {
    json!({"kind": "move", "job": job, "list": list, "before": before})
}

pub(crate) fn pinning(job: &str, list: usize, is_pinned: bool) -> Value {
    json!({"kind": "pin", "job": job, "list": list, "isPinned": is_pinned})
}

/// The change to a whole sequence, with jobs from 1.
pub(crate) fn taking(sequence: &[u32]) -> Value {
    json!({"kind": "take", "plan": {"sequence": sequence}})
}

/// `3,1,2`.
pub(crate) fn joined(sequence: &[u32]) -> String {
    sequence.iter().map(u32::to_string).collect::<Vec<_>>().join(",")
}
