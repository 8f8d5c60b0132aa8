-- Copies the plans of release 0.1.0 from `old`. A second time it changes nothing.
-- A damaged record is copied as it is, so no JSON is looked into before it is known to be valid.

CREATE TEMP TABLE readable AS SELECT id, record FROM old.plans WHERE json_valid(record);

INSERT OR IGNORE INTO app_plans (id, awaited, record)
SELECT id, CAST(readable.record ->> '$.searching.submission.id' AS INTEGER), stored.record
FROM old.plans AS stored LEFT JOIN readable USING (id) ORDER BY stored.rowid;

INSERT OR IGNORE INTO app_files SELECT plan, role, bytes FROM old.files WHERE plan IN (SELECT id FROM app_plans);

INSERT OR IGNORE INTO app_searches
SELECT submissions.id, readable.record ->> (path || '.uid'), readable.id
FROM readable, (SELECT '$.searching.submission' AS path UNION SELECT '$.planned.submission')
JOIN submissions ON submissions.id = readable.record ->> (path || '.id');

-- That release did not note whose answers these were. They are given to each plan that has them all.
INSERT INTO app_answers (plan, headings, answers)
SELECT readable.id, headings, answers
FROM (SELECT * FROM old.answers WHERE json_valid(answers) AND headings NOT IN (SELECT headings FROM app_answers))
LEFT JOIN readable ON NOT EXISTS (
    SELECT key, value FROM json_each(answers) EXCEPT SELECT key, value FROM json_each(record, '$.answers')
);

DROP TABLE readable;
