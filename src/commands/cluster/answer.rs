//! What `submit --wait` and `front` ask of a merged front, and where the answer goes.

use std::path::Path;

use clap::Args;
use mombo_formats::disk::write_atomically;
use mombo_plan::Asked;
use mombo_proto::{Client, v1};

use super::process::note;
use crate::commands::plans::{OutputFlags, QuestionFlags};
use crate::failure::{Failure, print};

#[derive(Args)]
pub(super) struct AnswerFlags {
    #[command(flatten)]
    pub(super) questions: QuestionFlags,

    #[command(flatten)]
    pub(super) outputs: OutputFlags,
}

impl AnswerFlags {
    pub(super) fn questions(&self) -> Result<v1::Questions, Failure> {
        let options = self.questions.options()?;
        Ok(Asked { start: options.start, ..options.request.asked }.into())
    }

    pub(super) fn without_questions(self) -> Self {
        Self { questions: QuestionFlags::none(), ..self }
    }

    /// Whether it asks anything that only one instance's front can answer.
    pub(super) fn needs_a_front(&self) -> bool {
        !self.questions.is_empty() || self.outputs.report.is_some() || self.outputs.schedule.is_some()
    }

    /// Refuses outputs that could not be written, or that would overwrite `saved` or one of `inputs`.
    pub(super) fn check(&self, saved: Option<&Path>, inputs: &[&Path]) -> Result<(), Failure> {
        self.schedule_format()?;
        self.outputs.check_paths([saved, None], inputs)
    }

    fn schedule_format(&self) -> Result<String, Failure> {
        let Some(path) = &self.outputs.schedule else { return Ok(String::new()) };
        let ending = path.extension().map(|ending| ending.to_string_lossy().to_lowercase());
        ending.filter(|ending| matches!(ending.as_str(), "csv" | "xlsx")).ok_or_else(|| {
            let cause = format!("{}: a timetable is written as a workbook or as CSV", path.display());
            Failure::input(cause, "end the name in .xlsx or .csv")
        })
    }

    /// Writes the files, and gives what to print. One file that fails does not cost the other.
    pub(super) async fn fetch(&self, client: &Client, front: v1::GetFrontRequest) -> Result<String, Failure> {
        let OutputFlags { report, schedule, json } = &self.outputs;
        let request = v1::GetPlanRequest {
            front: Some(front),
            questions: Some(self.questions()?),
            report: report.is_some(),
            schedule: self.schedule_format()?,
            instance: false,
        };
        let document = client.plan(request).await?;
        let files = [(report, "report", document.report.as_bytes()), (schedule, "timetable", &document.schedule)];
        let written = files.map(|(path, what, bytes)| {
            let Some(path) = path else { return Ok(()) };
            write_atomically(path, |out| out.write_all(bytes))
                .map(|()| note(format!("Wrote the {what} to {}.", path.display())))
        });
        written.into_iter().collect::<Result<(), _>>()?;
        Ok(if *json { document.json } else { document.table })
    }

    pub(super) async fn deliver(&self, client: &Client, front: v1::GetFrontRequest) -> Result<(), Failure> {
        print(self.fetch(client, front).await?)
    }
}
