//! Compiles the protocol in pure Rust, so that no `protoc` is needed.

use std::path::PathBuf;
use std::{env, fs};

/// The messages that `mombo status --json` and the HTTP overview print as they are.
const PRINTED: [&str; 12] = [
    "Submission",
    "SolveProgress",
    "Prospect",
    "BatchProgress",
    "Budget",
    "Cluster",
    "Worker",
    "Platform",
    "Finder",
    "Standings",
    "Standing",
    "SizeStandings",
];

/// Those of them that the live page reads. A test declares them to its script.
const DECLARED: [&str; 7] =
    ["Submission", "SolveProgress", "Prospect", "BatchProgress", "Cluster", "Worker", "Platform"];

/// The enums among their fields, each with the function that prints it as a word.
const IN_WORDS: [(&str, &str); 3] = [
    ("Submission.state", "state_word"),
    ("Prospect.more_time", "likelihood_word"),
    ("Prospect.more_workers", "likelihood_word"),
];

/// The messages that a coordinator's state keeps as JSON. An older state may lack a field.
const STORED: [&str; 6] = ["Questions", "Previous", "Reading", "Plan", "JobList", "Changeover"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=mombo");
    let mut compiler = protox::Compiler::new(["."])?;
    compiler.include_source_info(true).include_imports(true).open_file("mombo/v1/workers.proto")?;
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("descriptors.bin"), compiler.encode_file_descriptor_set())?;

    let mut builder = tonic_prost_build::configure().btree_map(".");
    for name in PRINTED {
        builder = builder.type_attribute(format!(".mombo.v1.{name}"), "#[derive(serde::Serialize)]");
    }
    for name in DECLARED {
        builder = builder.type_attribute(format!(".mombo.v1.{name}"), "#[cfg_attr(test, derive(ts_rs::TS))]");
    }
    for name in STORED {
        let attributes = "#[derive(serde::Serialize, serde::Deserialize)] #[serde(default)]";
        builder = builder.type_attribute(format!(".mombo.v1.{name}"), attributes);
    }
    for (field, word) in IN_WORDS {
        let attributes =
            format!(r#"#[serde(serialize_with = "crate::status::{word}")] #[cfg_attr(test, ts(type = "string"))]"#);
        builder = builder.field_attribute(format!(".mombo.v1.{field}"), attributes);
    }
    builder
        .field_attribute(".mombo.v1.SolveProgress.aim", "#[cfg_attr(test, ts(skip))]")
        .field_attribute(".mombo.v1.SolveProgress.budget", "#[cfg_attr(test, ts(skip))]")
        .enum_attribute(".mombo.v1.Budget.limit", r#"#[serde(rename_all = "snake_case")]"#)
        .message_attribute(".mombo.v1.Budget", "#[serde(transparent)]")
        .field_attribute(".mombo.v1.SolveProgress.aim", r#"#[serde(serialize_with = "crate::status::aim_word")]"#)
        .compile_fds(compiler.file_descriptor_set())?;
    Ok(())
}
