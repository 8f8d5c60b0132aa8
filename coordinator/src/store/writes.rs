//! Changes to the state. Each function is one transaction.

use std::collections::BTreeMap;

use mombo_proto::{SubmissionId, v1};
use prost::Message;
use rusqlite::{Transaction, params};
use serde::Serialize;

use super::database::{APPLICATION, PART, Result, Store, damaged};
use crate::core::{MergedFront, Spec, SubmissionRecord, Write};

impl Store {
    pub(crate) fn insert(
        &mut self,
        request_key: Option<&str>,
        record: &SubmissionRecord,
        spec: &Spec,
        instances: &BTreeMap<String, Vec<u8>>,
        study: Option<&v1::Study>,
    ) -> Result<SubmissionId> {
        let db = self.begin(true)?;
        let statement = "INSERT INTO submissions (request_key, record) VALUES (?, ?) RETURNING id";
        let id: SubmissionId = db.query_row(statement, params![request_key, json(record)?], |row| row.get(0))?;
        db.execute("INSERT INTO plans VALUES (?, ?)", params![id, json(spec)?])?;
        instances.iter().try_for_each(|(hash, bytes)| add_instance(&db, id, hash, bytes))?;
        if let Some(study) = study {
            db.execute("INSERT INTO studies VALUES (?, ?)", params![id, study.encode_to_vec()])?;
        }
        db.commit()?;
        Ok(id)
    }

    pub(crate) fn commit(&mut self, writes: &[Write]) -> Result<()> {
        if writes.is_empty() {
            return Ok(());
        }
        // Waiting for the disk at every report would leave workers idle. What a power cut undoes is done again.
        let ends = |write: &Write| matches!(write, Write::Record(_, record) if record.end.is_some());
        let db = self.begin(writes.iter().any(ends))?;
        for write in writes {
            match write {
                Write::Record(id, record) => run(
                    &db,
                    "UPDATE submissions SET record = ?, ended_at = ? WHERE id = ?",
                    params![json(record)?, record.end.as_ref().map(|end| end.at), id],
                ),
                Write::Front(id, front) => put_front(&db, *id, front),
                Write::Sample(id, spec, bytes, front) => {
                    spec.instances().try_for_each(|instance| add_instance(&db, *id, &instance.hash, bytes))?;
                    run(&db, "REPLACE INTO plans VALUES (?, ?)", params![id, json(spec)?])?;
                    put_front(&db, *id, front)
                }
                Write::Archive(id, plans) => run(&db, "REPLACE INTO archives VALUES (?, ?)", params![id, json(plans)?]),
                Write::History(id, snapshot, scenarios) => {
                    let snapshot = v1::Snapshot { scenarios: *scenarios, ..snapshot.into() };
                    run(
                        &db,
                        "REPLACE INTO history VALUES (?, ?, ?)",
                        params![id, snapshot.seconds, snapshot.encode_to_vec()],
                    )
                }
                Write::Run(id, position, ended) => run(
                    &db,
                    "INSERT INTO runs VALUES (?, ?, ?, ?, ?)",
                    params![id, ended.number, position, ended.trial, ended.encode_to_vec()],
                ),
                Write::Lease(lease) => {
                    run(&db, "REPLACE INTO leases VALUES (?, ?, ?)", params![lease.id, lease.submission, json(lease)?])
                }
                Write::Release(id) => run(&db, "DELETE FROM leases WHERE id = ?", params![id]),
            }?;
        }
        Ok(db.commit()?)
    }

    /// Removes a submission, and the instances that only it used.
    pub(crate) fn delete(&mut self, id: SubmissionId) -> Result<()> {
        let instances = "DELETE FROM instances WHERE hash IN (SELECT hash FROM uses WHERE submission = ?1)
            AND NOT EXISTS (SELECT 1 FROM uses WHERE uses.hash = instances.hash AND submission != ?1)";
        self.erase(&[instances, "DELETE FROM submissions WHERE id = ?"], &id)
    }

    /// Makes all commits so far survive the death of the machine, before a client is told of them.
    pub(crate) fn sync(&mut self) -> Result<()> {
        if self.unsynced {
            let db = self.begin(true)?;
            // SQLite syncs its log only for a transaction that writes.
            db.pragma_update(None, "application_id", APPLICATION)?;
            db.commit()?;
            self.unsynced = false;
        }
        Ok(())
    }

    /// Every commit survives the death of the process. One that is `synced` survives that of the machine.
    pub(super) fn begin(&mut self, synced: bool) -> Result<Transaction<'_>> {
        self.db.pragma_update(None, "synchronous", if synced { "FULL" } else { "NORMAL" })?;
        self.unsynced |= !synced;
        Ok(self.db.transaction()?)
    }
}

fn put_front(db: &Transaction, id: SubmissionId, front: &MergedFront) -> Result<()> {
    let front = v1::Front { members: front.messages(), ..Default::default() };
    run(db, "REPLACE INTO fronts VALUES (?, ?)", params![id, front.encode_to_vec()])
}

fn add_instance(db: &Transaction, user: SubmissionId, hash: &str, bytes: &[u8]) -> Result<()> {
    for (part, bytes) in bytes.chunks(PART).enumerate() {
        run(db, "INSERT OR IGNORE INTO instances VALUES (?, ?, ?)", params![hash, part, bytes])?;
    }
    run(db, "INSERT OR IGNORE INTO uses VALUES (?, ?)", params![user, hash])
}

fn run(db: &Transaction, statement: &str, values: impl rusqlite::Params) -> Result<()> {
    db.prepare_cached(statement)?.execute(values)?;
    Ok(())
}

fn json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(damaged)
}
