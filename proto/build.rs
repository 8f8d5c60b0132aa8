//! Compiles the protocol in pure Rust, so that no `protoc` is needed.

use std::path::PathBuf;
use std::{env, fs};

/// The messages that `mombo status --json` and the HTTP overview print as they are.
const PRINTED: [&str; 11] = [
    "Submission",
    "SolveProgress",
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
const DECLARED: [&str; 6] = ["Submission", "SolveProgress", "BatchProgress", "Cluster", "Worker", "Platform"];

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
    builder
        .field_attribute(".mombo.v1.Submission.state", r#"#[cfg_attr(test, ts(type = "string"))]"#)
        .field_attribute(".mombo.v1.SolveProgress.aim", "#[cfg_attr(test, ts(skip))]")
        .field_attribute(".mombo.v1.SolveProgress.budget", "#[cfg_attr(test, ts(skip))]")
        .enum_attribute(".mombo.v1.Budget.limit", r#"#[serde(rename_all = "snake_case")]"#)
        .message_attribute(".mombo.v1.Budget", "#[serde(transparent)]")
        .field_attribute(".mombo.v1.Submission.state", r#"#[serde(serialize_with = "crate::status::state_word")]"#)
        .field_attribute(".mombo.v1.SolveProgress.aim", r#"#[serde(serialize_with = "crate::status::aim_word")]"#)
        .compile_fds(compiler.file_descriptor_set())?;
    Ok(())
}
