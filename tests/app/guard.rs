//! Who is refused.

use std::io::Write;
use std::net::TcpStream;

use serde_json::json;
use tempfile::TempDir;

use crate::THREE_JOBS;
use crate::harness::Cluster;
use crate::site::{Site, site_of, start_app, taking};

const LIMIT: usize = 32 << 20;

/// The status of each kind of request that changes something.
fn writes(site: &Site, id: &str) -> [u16; 6] {
    let plan = format!("/api/plans/{id}");
    [
        site.send("POST", "/api/plans?name=theirs.csv", THREE_JOBS),
        site.send("POST", "/api/example", b""),
        site.send_json(
            "POST",
            &format!("{plan}/actions"),
            &json!({"version": 0, "key": 1, "action": {"kind": "search"}}),
        ),
        site.send_json("PATCH", &format!("{plan}/search"), &json!({"seconds": 1})),
        site.send("DELETE", &format!("{plan}/search"), b""),
        site.send("DELETE", &plan, b""),
    ]
    .map(|answer| answer.status)
}

fn reads(site: &Site, id: &str) -> [u16; 5] {
    ["/", "/api/plans", &format!("/api/plans/{id}/workbook"), "/metrics", "/overview.json"]
        .map(|path| site.get(path).status)
}

#[test]
fn a_foreign_host_or_origin_can_neither_read_nor_write() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let (id, port) = (site.upload("name=ours.csv", THREE_JOBS).id, site.address.rsplit(':').next().unwrap());
    let rebound = format!("other.example:{port}");
    let strangers = [
        site.with("Host", &rebound),
        site.with("Host", &rebound).with("Origin", &format!("http://{rebound}")).with("Sec-Fetch-Site", "same-origin"),
        site.with("Host", "127.0.0.1.other.example"),
        site.with("Host", "localhost.other.example"),
        site.with("Origin", "http://other.example"),
        site.with("Origin", "http://127.0.0.1:1"),
        site.with("Origin", "null"),
        site.with("Sec-Fetch-Site", "cross-site").with("Sec-Fetch-Dest", "script"),
        site.with("Sec-Fetch-Site", "same-site").with("Sec-Fetch-Dest", "iframe"),
    ];
    for (number, stranger) in strangers.iter().enumerate() {
        assert_eq!((reads(stranger, &id), writes(stranger, &id)), ([403; 5], [403; 6]), "stranger {number}");
    }
    let by_link = site.with("Sec-Fetch-Site", "cross-site").with("Sec-Fetch-Dest", "document");
    assert_eq!((reads(&by_link, &id), writes(&by_link, &id)), ([200; 5], [403; 6]));
    assert_eq!(site.names(), ["ours"]);

    let host = format!("localhost:{port}");
    let own = site.with("Host", &host).with("Origin", &format!("http://{host}"));
    assert_eq!((reads(&own, &id), writes(&own, &id)), ([200; 5], [200; 6]));
}

#[test]
fn on_a_cluster_the_reading_token_changes_nothing() {
    let tokens = TempDir::new().unwrap();
    std::fs::write(tokens.path().join("read"), "looker\n").unwrap();
    let cluster = Cluster::start(&["--read-token-file", tokens.path().join("read").to_str().unwrap()]);
    let nobody = Site::at(&cluster.http_url).with("Host", "plans.example");
    let [writer, reader] =
        [cluster.token(), "looker".into()].map(|token| nobody.with("Authorization", &format!("Bearer {token}")));
    let plan = writer.upload("name=ours.csv", THREE_JOBS);

    assert_eq!((reads(&nobody, &plan.id), writes(&nobody, &plan.id)), ([401; 5], [401; 6]));
    assert_eq!((reads(&reader, &plan.id), writes(&reader, &plan.id)), ([200; 5], [403; 6]));
    // A browser sends the password that it has kept, whichever page asks.
    assert_eq!(writes(&writer.with("Origin", "http://other.example"), &plan.id), [403; 6]);
    assert_eq!((reader.names(), &reader.plan(&plan.id).ask("")["mayWrite"]), (vec!["ours".into()], &json!(false)));

    // The search waits for the cluster's own workers.
    plan.search(3600.0);
    assert_eq!(plan.ask("")["progress"]["hasWorkers"], false);
    plan.stop();
    let status = plan.ask("");
    assert_eq!(
        (&status["state"], &status["failure"]),
        (&json!("draft"), &json!("The search was stopped before it had found anything."))
    );
    let _worker = cluster.worker(1);
    assert_eq!(plan.planned(), [2, 3, 1]);
    assert_eq!(reader.plan(&plan.id).figures(&[taking(&[1, 2, 3])])["key"][0]["value"], "23 min");
}

#[test]
fn our_own_page_works_behind_a_proxy_that_changes_the_host() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let id = site.upload("name=ours.csv", THREE_JOBS).id;
    // Without HTTPS a browser does not say whose page asks.
    let proxied = site.with("Origin", "http://plans.example");
    assert_eq!(writes(&proxied, &id), [403; 6]);
    // A browser asks first whether another site's page may send that header.
    assert_eq!(
        proxied.with("Access-Control-Request-Headers", "x-mombo-page").send("OPTIONS", "/api/plans", b"").status,
        403
    );
    assert_eq!(writes(&proxied.with("X-Mombo-Page", "1").with("Host", "plans.example"), &id), [403; 6]);
    assert_eq!(writes(&proxied.with("X-Mombo-Page", "1"), &id), [200; 6]);
}

#[test]
fn uploads_that_stall_hold_up_no_other() {
    let cluster = Cluster::start(&[]);
    let site = site_of(&cluster);
    let stall = |_| {
        let mut stream = TcpStream::connect(&site.address).unwrap();
        let head = format!("Host: {}\r\nAuthorization: Bearer {}", site.address, cluster.token());
        write!(stream, "POST /api/plans HTTP/1.1\r\n{head}\r\nContent-Length: {LIMIT}\r\n\r\nJob,").unwrap();
        stream.set_nonblocking(true).unwrap();
        stream
    };
    let stalled = [0; 8].map(stall);
    site.upload("name=a.csv", THREE_JOBS);
    assert!(
        stalled.iter().all(|stream| stream.peek(&mut [0]).is_err()),
        "it was served while they were still waited for"
    );
}

#[test]
fn a_file_with_nothing_to_answer_or_mend_is_refused_and_not_listed() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    for (name, bytes) in [("a.xlsx", &b"PK\x03\x04 cut short"[..]), ("a.csv", b""), ("a.json", b"{\"sublots\": ")] {
        let answer = site.send("POST", &format!("/api/plans?name={name}"), bytes);
        assert!(answer.status == 400 && answer.text().contains(name), "{name}: {}", answer.text());
    }
    assert!(site.names().is_empty());
}

#[test]
fn an_upload_past_the_limit_is_refused_however_it_is_sent() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let stated = site.with("Content-Length", &(LIMIT + 1).to_string()).send_raw("POST", "/api/plans", b"");
    let chunk = [format!("{:x}\r\n", LIMIT + 1).into_bytes(), vec![b'1'; LIMIT + 1]].concat();
    let unstated = site.with("Transfer-Encoding", "chunked").send_raw("POST", "/api/plans", &chunk);
    for answer in [stated, unstated] {
        assert!(answer.status == 413 && answer.text().contains("limit of 32 MB"), "{}", answer.head);
    }
    assert!(site.names().is_empty());
}

#[test]
fn neither_a_name_nor_an_answer_nor_a_setting_reaches_a_file() {
    let directory = TempDir::new().unwrap();
    let (_app, site) = start_app(&directory.path().join("state"));
    let plan = site.upload("name=..%2Fescaped%0D%0AX-Own:%20%22a%22.csv", THREE_JOBS);
    for option in ["history", "output", "from"] {
        assert_eq!(plan.answer(&json!({"answers": {option: "../escaped"}})).status, 400);
    }
    plan.planned();
    let head = plan.file("timetable.csv").head;
    assert!(head.contains("filename*=UTF-8''escaped%5Cr%5CnX-Own%3A%20%22a%22%20timetable.csv"), "{head}");
    assert_eq!(std::fs::read_dir(directory.path()).unwrap().count(), 1);

    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().set_name("Orders").unwrap().write_row_matrix(0, 0, [["Job", "Mix"], ["A", "1"]]).unwrap();
    workbook.add_worksheet().set_name("Settings").unwrap().write_row(0, 0, ["History", "log.csv"]).unwrap();
    let problem = &site.upload("name=a.xlsx", &workbook.save_to_buffer().unwrap()).ask("/workbook")["problem"];
    assert_eq!(problem["cause"], "\"History\" cannot be a setting, since it names a file or a server");
}

#[test]
fn no_page_may_run_a_script_that_is_not_its_own() {
    let state = TempDir::new().unwrap();
    let (_app, site) = start_app(state.path());
    let plan = site.upload("name=a.csv", THREE_JOBS);
    plan.planned();
    let own = format!("/plans/{}", plan.id);
    for path in ["/", "/cluster", &own, &format!("{own}/report.html"), "/submissions/1/report.html"] {
        let answer = site.get(path);
        let policy = answer.head.lines().find(|line| line.starts_with("content-security-policy")).unwrap();
        assert!(
            answer.status == 200 && policy.contains("default-src 'none'") && !policy.contains("unsafe"),
            "{path}: {policy}"
        );
    }
}
