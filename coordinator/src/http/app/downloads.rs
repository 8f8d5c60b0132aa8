//! The files of a plan, in the version that the request names, its workbook, and the template.

use axum::extract::{Path, Query, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use mombo_formats::result_json;
use mombo_model::{Error, Wording};
use mombo_present::Schedule;
use mombo_sheets::write_template_xlsx;
use serde::Deserialize;

use super::{Seen, Shared};
use crate::document::check_rows;
use crate::http::pages;
use crate::http::refusal::Refusal;

const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
/// Each file of a plan, with its type.
const FILES: [(&str, &str); 4] = [
    ("report.html", "text/html; charset=utf-8"),
    ("dispatch.xlsx", XLSX),
    ("timetable.csv", "text/csv; charset=utf-8"),
    ("result.json", "application/json"),
];

#[derive(Deserialize)]
pub(super) struct FileQuery {
    /// Unless it is there, the report is shown and not saved.
    download: Option<String>,
}

pub(super) async fn get(
    State(app): Shared,
    Seen(record): Seen,
    Path((_, file)): Path<(String, String)>,
    Query(query): Query<FileQuery>,
) -> Result<Response, Refusal> {
    let Some((file, kind)) = FILES.into_iter().find(|(name, _)| *name == file) else {
        return Ok(StatusCode::NOT_FOUND.into_response());
    };
    let is_shown = file == "report.html" && query.download.is_none();
    let name = format!("{} {file}", record.name);
    let bytes = app.with_room(&app.pricing, move |plans| {
        let (workspace, plan) = plans.solution(&record)?;
        let (clock, mut bytes) = (&workspace.clock, Vec::new());
        match file {
            "report.html" => {
                mombo_web::write_report(&plan, clock, workspace.summary.as_ref(), Wording::Labels, &mut bytes)
            }
            "result.json" => return Ok(result_json(&plan).into()),
            _ => check_rows(&plan.instance)
                .and_then(|()| Schedule::new(file, &plan.instance, clock))?
                .write(&plan, &mut bytes),
        }
        .map(|()| bytes)
        .map_err(unwritten)
    });
    Ok(if is_shown { pages::report(bytes.await?) } else { attachment(&name, kind, bytes.await?) })
}

/// The plan's workbook, with her answers as its sheet Columns.
pub(super) async fn answered(State(app): Shared, Seen(record): Seen) -> Result<Response, Refusal> {
    let (name, bytes) = app.with_room(&app.reading, move |plans| plans.draft(&record)?.answered()).await?;
    Ok(attachment(&name, "application/octet-stream", bytes))
}

/// The plan's workbook, with her changes.
pub(super) async fn changed(State(app): Shared, Seen(record): Seen) -> Result<Response, Refusal> {
    let (name, bytes) = app.with_room(&app.reading, move |plans| plans.draft(&record)?.changed()).await?;
    Ok(attachment(&name, XLSX, bytes))
}

pub(super) async fn template(State(app): Shared) -> Result<Response, Refusal> {
    let bytes = app.on(&app.quick, |_| {
        let mut bytes = Vec::new();
        write_template_xlsx(std::time::SystemTime::now(), &mut bytes).map(|()| bytes).map_err(unwritten)
    });
    Ok(attachment("template.xlsx", XLSX, bytes.await?))
}

fn unwritten(error: std::io::Error) -> Error {
    Error::other(format!("the file cannot be written: {error}"), "check that the temporary directory has room")
}

/// The name is a user's, so all but its letters and digits are escaped (RFC 8187).
fn attachment(name: &str, kind: &'static str, bytes: Vec<u8>) -> Response {
    let escaped =
        form_urlencoded::byte_serialize(name.as_bytes()).collect::<String>().replace('+', "%20").replace('*', "%2A");
    let disposition = format!("attachment; filename*=UTF-8''{escaped}");
    ([(header::CONTENT_TYPE, kind), (header::CONTENT_DISPOSITION, &disposition)], bytes).into_response()
}
