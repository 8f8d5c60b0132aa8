//! The messages and services, as generated.
#![allow(missing_docs, clippy::all)]

tonic::include_proto!("mombo.v1");
