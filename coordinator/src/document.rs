//! A merged front as a result, a table, a report and a timetable, by the same code as for `mombo solve`.

use mombo_formats::{result_json, write_json};
use mombo_model::{Error, Instance, Sequencing, Values, Wording, option, printable};
use mombo_plan::{Monitor, Prepared, SearchRecord, Solution, Stage, Trace, ValidationSettings};
use mombo_present::{Schedule, summary};
use mombo_proto::{SubmissionId, invalid, rejected, v1};
use mombo_search::{Aim, Algorithm, Archive, Budget, Member};
use mombo_sheets::Summary;
use tonic::Status;

use crate::core::{Ending, InstanceRef, SolveSpec, Spec};
use crate::questions::understand;
use crate::state::State;
use crate::submissions::unknown;

/// Whoever asks is waiting, however long the search was.
const MOST_VALIDATION_SECONDS: f64 = 30.0;
/// The most rows of a timetable, which is held in memory and sent as one message.
const MOST_SCHEDULE_ROWS: u64 = 200_000;
/// What one of them takes, in the file and in the message.
const SCHEDULE_ROW_BYTES: u64 = 400;

/// All that a document depends on, taken out of the state so that it can be worked out elsewhere.
#[derive(PartialEq)]
pub(crate) struct DocumentInputs {
    pub(crate) id: SubmissionId,
    pub(crate) instance: InstanceRef,
    orders: Vec<Sequencing>,
    /// A solve's record, and its budget if that was spent.
    search: Option<(SearchRecord, Option<Budget>)>,
    /// For a batch, who found each order.
    finders: Vec<Vec<v1::Finder>>,
    keep_all: bool,
    questions: v1::Questions,
    previous: Option<v1::Previous>,
    reading: Option<v1::Reading>,
    report: bool,
    schedule: String,
    sends_instance: bool,
}

impl DocumentInputs {
    pub(crate) fn read(state: &State, request: v1::GetPlanRequest) -> Result<Self, Status> {
        let v1::GetPlanRequest { front, questions, report, schedule, instance: sends_instance } = request;
        if !matches!(schedule.as_str(), "" | "csv" | "xlsx") {
            return Err(invalid("a timetable is written as a workbook or as CSV", "ask for xlsx or csv"));
        }
        let (front, instance) = state.front(&front.unwrap_or_default())?;
        let submission = front.submission.unwrap_or_default();
        let id = submission.id;
        if front.members.is_empty() {
            let (state, help) = (submission.state().word(), "`mombo status` shows whether there is a worker for it");
            return Err(Status::failed_precondition(format!("submission {id} is {state}, and has no front; {help}")));
        }
        let finders =
            front.members.iter().map(|member| member.found_by.clone()).filter(|runs| !runs.is_empty()).collect();
        let members = front.members.into_iter().map(Member::try_from).collect::<Result<Vec<_>, _>>()?;
        let orders = members.iter().map(|member| member.order.clone()).collect();
        let questions = questions.unwrap_or_default();
        let mut inputs = Self {
            id,
            instance,
            orders,
            search: None,
            finders,
            keep_all: true,
            questions,
            previous: None,
            reading: None,
            report,
            schedule,
            sends_instance,
        };
        if submission.solve.is_some()
            && let Spec::Solve(spec) = state.spec(id)?
        {
            inputs.add_solve(state, spec, members)?;
        }
        Ok(inputs)
    }

    fn add_solve(&mut self, state: &State, spec: SolveSpec, members: Vec<Member>) -> Result<(), Status> {
        let Some(record) = state.store.record(self.id)? else { return Ok(()) };
        let Some(counts) = record.solve else { return Ok(()) };
        let stopped = match record.end.map(|end| end.ending) {
            None => "running",
            Some(Ending::Done) if counts.complete => "finished",
            Some(Ending::Done) => "budget",
            Some(Ending::Cancelled) => "cancelled",
            Some(Ending::Failed(_)) => "failed",
        };
        let algorithm: Algorithm = spec.algorithm.parse().map_err(|error| Status::internal(format!("{error}")))?;
        // A lone island's last archive is what it would have found anywhere, whenever it happened to report.
        self.orders = if counts.islands_started == 1 { state.store.archive(self.id)? } else { Vec::new() };
        if self.orders.is_empty() {
            let mut archive = Archive::with_capacity(algorithm.archive_capacity());
            archive.extend(members);
            self.orders = archive.into_iter().map(|member| member.order).collect();
        }
        let mut progress = Trace::default();
        // Figures on two samples cannot be compared.
        for snapshot in state.store.history(self.id)?.into_iter().filter(|shot| shot.scenarios == counts.scenarios) {
            if let (Some(&first), Some(&second)) = (snapshot.first_values.first(), snapshot.second_values.last()) {
                progress.record(snapshot.seconds, Values { first, second });
            }
        }
        let search = SearchRecord {
            aim: spec.aim,
            seed: spec.seed,
            kernel: counts.kernel,
            islands: counts.islands_at_once as usize,
            evaluations: record.evaluations,
            seconds: record.seconds,
            stopped: stopped.into(),
            proved: counts.proved,
            progress,
            ..SearchRecord::of(&algorithm, Aim::Searched)
        };
        (self.search, self.keep_all) = (Some((search, (stopped == "budget").then_some(counts.budget))), spec.keep_all);
        (self.previous, self.reading) = (spec.previous, spec.reading);
        let (asked, stored) = (&mut self.questions, spec.questions);
        if asked.current.is_empty() && asked.current_plan.is_none() {
            (asked.current, asked.current_plan) = (stored.current, stored.current_plan);
        }
        for (asked, stored) in [
            (&mut asked.deadline, stored.deadline),
            (&mut asked.start, stored.start),
            (&mut asked.quote, stored.quote),
            (&mut asked.expedite, stored.expedite),
        ] {
            if asked.is_empty() {
                *asked = stored;
            }
        }
        Ok(())
    }

    /// The memory for the timetable, if one is asked for.
    pub(crate) fn file_bytes(&self, instance: &Instance) -> u64 {
        if self.schedule.is_empty() { 0 } else { SCHEDULE_ROW_BYTES * instance.shop().visits().min(MOST_SCHEDULE_ROWS) }
    }

    /// `monitor` breaks off only if the submission has been deleted.
    pub(crate) fn write(
        &self,
        prepared: &Prepared,
        outcome_bytes: u64,
        monitor: Monitor,
    ) -> Result<v1::ResultDocument, Status> {
        let instance = prepared.instance();
        let damaged = |error| Status::data_loss(format!("the stored front is damaged: {error}"));
        self.orders.iter().try_for_each(|plan| instance.check(plan)).map_err(damaged)?;
        let (questions, clock) = understand(&self.questions, self.previous.as_ref(), instance)?;
        let name = format!("timetable.{}", self.schedule);
        let schedule = (!self.schedule.is_empty())
            .then(|| check_rows(instance).and_then(|()| Schedule::new(&name, instance, &clock)));
        let schedule = schedule.transpose().map_err(rejected)?;

        let (mut search, spent) = self.search.clone().unzip();
        search.iter_mut().for_each(|search| _ = search.aim.get_or_insert(Aim::for_solve(instance)));
        let usual = ValidationSettings::after(spent.flatten(), instance);
        let seconds = usual.seconds.min(MOST_VALIDATION_SECONDS);
        let settings = ValidationSettings { seconds, outcome_bytes, keep_all: self.keep_all, ..usual };
        let orders = settings.affordable(instance, &self.orders);
        let plan = Solution::of(prepared, &orders, search, &questions, &settings, monitor);
        if monitor(Stage::Validating, 1.0).is_break() {
            return Err(unknown(self.id));
        }

        let table = summary(&plan, &clock, Wording::Flags);
        let mut document = v1::ResultDocument { json: result_json(&plan), table, ..Default::default() };
        self.name_finders(&plan, &mut document);
        if self.report {
            let mut page = Vec::new();
            let reading = self.reading.clone().map(|v1::Reading { file, ignored, notes }| {
                let mut summary = Summary::default();
                (summary.file, summary.ignored, summary.notes) = (file, ignored, notes);
                summary
            });
            mombo_web::write_report(&plan, &clock, reading.as_ref(), Wording::Flags, &mut page)?;
            document.report = String::from_utf8_lossy(&page).into_owned();
        }
        if let Some(schedule) = schedule {
            schedule.write(&plan, &mut document.schedule)?;
        }
        if self.sends_instance {
            let mut json = Vec::new();
            write_json(instance, &mut json)?;
            document.instance = String::from_utf8(json).expect("JSON is UTF-8");
        }
        Ok(document)
    }

    fn name_finders(&self, plan: &Solution, document: &mut v1::ResultDocument) {
        if self.finders.is_empty() {
            return;
        }
        let mut result: serde_json::Value = serde_json::from_str(&document.json).expect("it was written just now");
        document.table += "\nFound by:\n";
        for (place, finalist) in plan.verdict.front.iter().enumerate() {
            let found = self.orders.iter().position(|order| *order == finalist.order);
            let runs = found.map_or(&[][..], |found| &self.finders[found]);
            result["front"][place]["found_by"] = serde_json::json!(runs);
            let alike = runs.chunk_by(|a, b| a.algorithm == b.algorithm);
            let names: Vec<_> =
                alike.map(|runs| format!("{} ({})", printable(&runs[0].algorithm), runs.len())).collect();
            document.table += &format!("{:>5}  {}\n", place + 1, names.join(", "));
        }
        document.json = format!("{result}\n");
    }
}

pub(crate) fn check_rows(instance: &Instance) -> Result<(), Error> {
    let rows = instance.shop().visits();
    if rows > MOST_SCHEDULE_ROWS {
        let cause = format!("the timetable has {rows} rows, and a coordinator writes up to {MOST_SCHEDULE_ROWS}");
        return Err(Error::new(
            cause,
            format!("save the result with {}, and give it to `mombo report`", option("json")),
        ));
    }
    Ok(())
}
