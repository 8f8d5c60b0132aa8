//! An app that is running, as it describes itself to a second `mombo app` on the same state.

use std::io::{self, Write};
use std::net::{SocketAddr, TcpStream};
use std::path::Path;
use std::time::Duration;
use std::{fs, thread};

use mombo_formats::disk::{create_private_directory, write_privately};
use mombo_notation::WallTime;
use serde::{Deserialize, Serialize};

use crate::failure::Failure;

/// In the state's directory: the file that holds a [`RunningApp`], and the pages that send a browser on to it.
const DESCRIPTION: &str = "app.url";
const LINKS: &str = "app.links";
/// How often, and how many times, a second app looks for one that is still starting.
const BETWEEN_LOOKS: Duration = Duration::from_millis(100);
const MOST_LOOKS: usize = 300;

#[derive(Serialize, Deserialize)]
pub(super) struct RunningApp {
    pub(super) url: String,
    /// Where this computer reaches it.
    pub(super) address: SocketAddr,
    /// Admits anything until it stops.
    pub(super) pass: String,
    /// The token that a browser gets with its link, if mombo made one.
    pub(super) browser_token: Option<String>,
}

impl RunningApp {
    /// Removes what an app that has stopped left in `state`.
    pub(super) fn forget(state: &Path) {
        let _ = fs::remove_file(state.join(DESCRIPTION));
        let _ = fs::remove_dir_all(state.join(LINKS));
    }

    pub(super) fn describe_in(&self, state: &Path) -> Result<(), Failure> {
        Ok(write_privately(&state.join(DESCRIPTION), |out| Ok(serde_json::to_writer(out, self)?))?)
    }

    pub(super) fn find_in(state: &Path) -> Result<Self, Failure> {
        for _ in 0..MOST_LOOKS {
            if let Ok(Ok(app)) = fs::read(state.join(DESCRIPTION)).map(|json| serde_json::from_slice(&json)) {
                return Ok(app);
            }
            thread::sleep(BETWEEN_LOOKS);
        }
        let cause = format!("another mombo has {}, and does not serve", state.display());
        Err(Failure::other(cause, "close it, and try again"))
    }

    /// Adds a plan as the app's own page does, since only one process may open the state. Gives the plan's id.
    pub(super) fn upload(&self, name: &str, bytes: &[u8]) -> Result<String, Failure> {
        let query = format!("name={}&now={}", escaped(name), escaped(&WallTime::now().stamp()));
        let answer = self
            .post(&format!("/api/plans?{query}"), bytes)
            .map_err(|error| Failure::other(format!("the app does not answer: {error}"), "try again"))?;
        let body = answer.split_once("\r\n\r\n").unwrap_or_default().1.trim();
        if let Some(id) = serde_json::from_str::<serde_json::Value>(body).unwrap_or_default()["id"].as_str() {
            return Ok(id.to_owned());
        }
        let (cause, help) = body.split_once("; ").unwrap_or((body, "try again"));
        Err(Failure::other(format!("{name} was not added: {cause}"), help))
    }

    /// This is the only HTTP request that mombo makes, and in HTTP/1.0 it is too simple to build a client for.
    fn post(&self, path: &str, body: &[u8]) -> io::Result<String> {
        let mut stream = TcpStream::connect(self.address)?;
        let head = format!(
            "POST {path} HTTP/1.0\r\nAuthorization: Bearer {}\r\nContent-Length: {}\r\n\r\n",
            self.pass,
            body.len()
        );
        stream.write_all(head.as_bytes())?;
        stream.write_all(body)?;
        io::read_to_string(stream)
    }

    /// The address of a plan, or else of the list of plans, with what a browser needs to get in.
    pub(super) fn link(&self, plan: Option<&str>) -> String {
        let page = plan.map_or_else(|| self.url.clone(), |id| format!("{}/plans/{id}", self.url));
        match (&self.browser_token, plan) {
            (Some(token), Some(_)) => format!("{page}#token={}", escaped(token)),
            (Some(token), None) => format!("{page}/#token={}", escaped(token)),
            (None, _) => page,
        }
    }

    /// Every user can see a program's arguments. So a link with a token goes to the browser in a private file.
    pub(super) fn open_in_browser(&self, plan: Option<&str>, state: &Path) -> io::Result<()> {
        let link = self.link(plan);
        if self.browser_token.is_none() {
            return open::that_detached(link);
        }
        let directory = std::path::absolute(state.join(LINKS))?;
        let page = directory.join(format!("{}.html", plan.unwrap_or("plans")));
        let html = format!(r#"<!doctype html><title>mombo</title><meta http-equiv="refresh" content="0;url={link}">"#);
        create_private_directory(&directory)?;
        write_privately(&page, |out| out.write_all(html.as_bytes())).map_err(io::Error::other)?;
        open::that_detached(page)
    }
}

fn escaped(text: &str) -> String {
    form_urlencoded::byte_serialize(text.as_bytes()).collect()
}
