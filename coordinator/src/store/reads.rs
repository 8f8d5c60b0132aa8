//! Questions to the state.

use mombo_model::{Sequencing, Values};
use mombo_proto::{SubmissionId, v1};
use prost::Message;
use rusqlite::types::FromSql;
use rusqlite::{Params, params};
use serde::de::DeserializeOwned;

use super::database::{Result, Store, StoreError, damaged};
use super::messages::{FrontFigures, StoredMessage};
use crate::core::{LeaseRecord, MergedFront, Spec, StoredPlan, StoredSubmission, SubmissionRecord};

/// Leaves room under the 4 MiB that gRPC clients accept by default.
const PAGE_BYTES: usize = 3 << 20;

impl Store {
    /// The submissions that have not ended, and their leases. One that is damaged is left out, so that the rest go on.
    pub(crate) fn live(&self) -> Result<(Vec<StoredSubmission>, Vec<LeaseRecord>)> {
        let mut live = Vec::new();
        for id in self.column("SELECT id FROM submissions WHERE ended_at IS NULL", [])? {
            match self.stored(id) {
                Err(StoreError::Damaged(cause)) => tracing::error!(submission = id, cause, "its record is damaged"),
                stored => live.extend(stored?),
            }
        }
        let leases: Vec<Vec<u8>> = self.column("SELECT CAST(lease AS BLOB) FROM leases", [])?;
        // The task of a damaged lease is dealt again.
        let leases = leases.iter().filter_map(|lease| serde_json::from_slice::<LeaseRecord>(lease).ok());
        let leases = leases.filter(|lease| live.iter().any(|stored| stored.id == lease.submission)).collect();
        Ok((live, leases))
    }

    pub(crate) fn stored(&self, id: SubmissionId) -> Result<Option<StoredSubmission>> {
        let (Some(record), Some(spec)) = (self.record(id)?, self.spec(id)?) else { return Ok(None) };
        let ended_runs = self.column("SELECT number FROM runs WHERE submission = ?", [id])?;
        Ok(Some(StoredSubmission { id, spec, record, front: self.front(id)?, ended_runs }))
    }

    pub(crate) fn record(&self, id: SubmissionId) -> Result<Option<SubmissionRecord>> {
        self.json("SELECT record FROM submissions WHERE id = ?", id)
    }

    pub(crate) fn spec(&self, id: SubmissionId) -> Result<Option<Spec>> {
        self.json("SELECT plan FROM plans WHERE submission = ?", id)
    }

    /// The submission that has this request key.
    pub(crate) fn keyed(&self, request_key: &str) -> Result<Option<SubmissionId>> {
        Ok(self.column("SELECT id FROM submissions WHERE request_key = ?", [request_key])?.pop())
    }

    /// The other submissions that share an instance with this one, and may have a trial of this series.
    pub(crate) fn in_series(&self, id: SubmissionId, series: &str) -> Result<Vec<SubmissionId>> {
        let query = "SELECT submission FROM plans WHERE submission != ?1 AND instr(plan, json_quote(?2)) AND submission IN (
                         SELECT other.submission FROM uses AS own JOIN uses AS other USING (hash) WHERE own.submission = ?1
                     ) ORDER BY submission";
        if series.is_empty() { Ok(Vec::new()) } else { self.column(query, params![id, series]) }
    }

    pub(crate) fn study(&self, id: SubmissionId) -> Result<Option<v1::Study>> {
        Ok(self.messages("SELECT study FROM studies WHERE submission = ?", [id])?.pop())
    }

    /// The trials of the runs that ended after the first `skip`.
    pub(crate) fn trials_since(&self, id: SubmissionId, skip: u32) -> Result<Vec<usize>> {
        self.column("SELECT DISTINCT +trial FROM runs WHERE submission = ? AND position >= ?", params![id, skip])
    }

    /// The newest `count` ids below `before`.
    pub(crate) fn newest(&self, before: SubmissionId, count: usize) -> Result<Vec<SubmissionId>> {
        self.column("SELECT id FROM submissions WHERE id < ? ORDER BY id DESC LIMIT ?", params![key(before), count])
    }

    pub(crate) fn count(&self) -> Result<usize> {
        Ok(self.column("SELECT count(*) FROM submissions", [])?[0])
    }

    /// The submissions that ended before `time`, or before the last `keep` that did, and that no plan waits for.
    pub(crate) fn outdated(&self, time: f64, keep: Option<u32>) -> Result<Vec<SubmissionId>> {
        let query = "SELECT id FROM submissions WHERE ended_at < ?1 UNION SELECT id FROM (
            SELECT id FROM submissions WHERE ended_at NOT NULL AND ?2 NOT NULL
            ORDER BY ended_at DESC, id DESC LIMIT -1 OFFSET ifnull(?2, 0))
            EXCEPT SELECT awaited FROM app_plans WHERE awaited NOT NULL";
        self.column(query, params![time, keep])
    }

    pub(crate) fn front(&self, id: SubmissionId) -> Result<MergedFront> {
        let fronts: Vec<v1::Front> = self.messages("SELECT front FROM fronts WHERE submission = ?", [id])?;
        MergedFront::of(fronts.into_iter().flat_map(|front| front.members)).map_err(damaged)
    }

    pub(crate) fn front_points(&self, id: SubmissionId) -> Result<Vec<Values>> {
        let fronts: Vec<FrontFigures> = self.messages("SELECT front FROM fronts WHERE submission = ?", [id])?;
        Ok(fronts.into_iter().flat_map(FrontFigures::points).collect())
    }

    pub(crate) fn archive(&self, id: SubmissionId) -> Result<Vec<Sequencing>> {
        let plans: Vec<StoredPlan> =
            self.json("SELECT orders FROM archives WHERE submission = ?", id)?.unwrap_or_default();
        Ok(plans.into_iter().map(|plan| plan.0).collect())
    }

    pub(crate) fn trial_runs(&self, id: SubmissionId, trial: usize) -> Result<Vec<v1::Run>> {
        self.messages("SELECT run FROM runs WHERE submission = ? AND trial = ? ORDER BY number", params![id, trial])
    }

    pub(crate) fn history(&self, id: SubmissionId) -> Result<Vec<v1::Snapshot>> {
        self.messages("SELECT snapshot FROM history WHERE submission = ? ORDER BY seconds", [id])
    }

    /// At most `count` runs in the order of ending, and fewer if they are large once they are `present`ed.
    pub(crate) fn runs(
        &self,
        id: SubmissionId,
        skip: u32,
        count: u32,
        present: impl Fn(&mut v1::Run),
    ) -> Result<Vec<v1::Run>> {
        let query = "SELECT run FROM runs WHERE submission = ? AND position >= ? ORDER BY position LIMIT ?";
        let mut statement = self.db.prepare_cached(query)?;
        let (mut runs, mut size) = (Vec::new(), 0);
        for bytes in statement.query_map(params![id, skip, count], |row| row.get::<_, Vec<u8>>(0))? {
            let mut run = v1::Run::read(&bytes?)?;
            present(&mut run);
            size += run.encoded_len();
            if size > PAGE_BYTES && !runs.is_empty() {
                break;
            }
            runs.push(run);
        }
        Ok(runs)
    }

    pub(crate) fn instance_part(&self, hash: &str, part: u32) -> Result<Option<Vec<u8>>> {
        Ok(self.column("SELECT bytes FROM instances WHERE hash = ? AND part = ?", params![hash, part])?.pop())
    }

    pub(super) fn column<T: FromSql>(&self, query: &str, values: impl Params) -> Result<Vec<T>> {
        Ok(self.db.prepare_cached(query)?.query_map(values, |row| row.get(0))?.collect::<Result<_, _>>()?)
    }

    fn json<T: DeserializeOwned>(&self, query: &str, id: SubmissionId) -> Result<Option<T>> {
        self.column::<String>(query, [key(id)])?.pop().map(|text| parse(&text)).transpose()
    }

    fn messages<T: StoredMessage>(&self, query: &str, values: impl Params) -> Result<Vec<T>> {
        self.column::<Vec<u8>>(query, values)?.iter().map(|bytes| T::read(bytes)).collect()
    }
}

/// SQLite's integers are signed, and a client may ask for any id.
fn key(id: SubmissionId) -> i64 {
    id.try_into().unwrap_or(i64::MAX)
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(damaged)
}
