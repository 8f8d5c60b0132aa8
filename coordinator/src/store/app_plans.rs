//! The app's plans. What a record or a file holds is the app's business.

use mombo_app::{FileRole, PlanWrite, SubmissionRef};
use rusqlite::{Row, params};

use super::database::{Result, Store};

impl Store {
    /// Both are read as bytes, so that no damage to one row can fail the list.
    pub(crate) fn plan_records(&self) -> Result<Vec<(String, Vec<u8>)>> {
        let query = "SELECT CAST(id AS BLOB), CAST(record AS BLOB) FROM app_plans ORDER BY number DESC";
        let pair = |row: &Row| Ok((String::from_utf8_lossy(&row.get::<_, Vec<u8>>(0)?).into_owned(), row.get(1)?));
        Ok(self.db.prepare_cached(query)?.query_map([], pair)?.collect::<Result<_, _>>()?)
    }

    pub(crate) fn plan_record(&self, id: &str) -> Result<Option<Vec<u8>>> {
        Ok(self.column("SELECT CAST(record AS BLOB) FROM app_plans WHERE id = ?", [id])?.pop())
    }

    pub(crate) fn plan_file(&self, id: &str, role: FileRole) -> Result<Option<Vec<u8>>> {
        Ok(self.column("SELECT bytes FROM app_files WHERE plan = ? AND role = ?", [id, &role.name()])?.pop())
    }

    pub(crate) fn remembered_answers(&self, headings: &str) -> Result<Option<Vec<u8>>> {
        let query = "SELECT CAST(answers AS BLOB) FROM app_answers WHERE headings = ? LIMIT 1";
        Ok(self.column(query, [headings])?.pop())
    }

    pub(crate) fn waiting_plans(&self) -> Result<Vec<String>> {
        self.column("SELECT id FROM app_plans WHERE awaited NOT NULL", [])
    }

    pub(crate) fn searches_of(&self, plan: &str) -> Result<Vec<SubmissionRef>> {
        let mut query = self.db.prepare_cached("SELECT submission, uid FROM app_searches WHERE plan = ?")?;
        let searches = query.query_map([plan], |row| Ok(SubmissionRef { id: row.get(0)?, uid: row.get(1)? }))?;
        Ok(searches.collect::<Result<_, _>>()?)
    }

    pub(crate) fn write_plan(&mut self, PlanWrite { id, record, awaited, files, answers }: &PlanWrite) -> Result<()> {
        let db = self.begin(true)?;
        db.execute(
            "INSERT INTO app_plans (id, awaited, record) VALUES (?1, ?2, ?3)
             ON CONFLICT DO UPDATE SET awaited = ?2, record = ?3",
            params![id, awaited, record],
        )?;
        for (role, bytes) in files {
            match bytes {
                Some(bytes) => db.execute("REPLACE INTO app_files VALUES (?, ?, ?)", params![id, role.name(), bytes]),
                None => db.execute("DELETE FROM app_files WHERE plan = ? AND role = ?", [id, &role.name()]),
            }?;
        }
        for (headings, answers) in answers {
            db.execute("DELETE FROM app_answers WHERE headings = ? AND plan IS NULL", [headings])?;
            // Plans that shared the earlier answers share these, so that deleting this one brings no old answer back.
            db.execute("UPDATE app_answers SET answers = ? WHERE headings = ?", [answers, headings])?;
            db.execute("INSERT OR IGNORE INTO app_answers VALUES (?, ?, ?)", [id, headings, answers])?;
        }
        Ok(db.commit()?)
    }

    /// Makes a submission the plan's, unless the plan has just been deleted.
    pub(crate) fn add_search(&mut self, plan: &str, SubmissionRef { id, uid }: &SubmissionRef) -> Result<()> {
        let db = self.begin(false)?;
        db.execute("INSERT INTO app_searches SELECT ?, ?, id FROM app_plans WHERE id = ?", params![id, uid, plan])?;
        db.execute("UPDATE app_plans SET awaited = ? WHERE id = ? AND awaited IS NULL", params![id, plan])?;
        Ok(db.commit()?)
    }

    pub(crate) fn delete_plan(&mut self, id: &str) -> Result<()> {
        self.erase(&["DELETE FROM app_plans WHERE id = ?"], &id)?;
        self.scrub();
        Ok(())
    }
}
