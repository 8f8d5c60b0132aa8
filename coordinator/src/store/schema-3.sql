-- Schema 3. The app's plans, which had a file of their own.

CREATE TABLE app_plans (
    number  INTEGER PRIMARY KEY, -- in the order of adding
    id      TEXT NOT NULL UNIQUE,
    awaited INTEGER, -- the submission whose result it has yet to take, which no retention deletes
    record  TEXT NOT NULL -- the app's `PlanRecord`, as JSON
) STRICT;
CREATE INDEX app_plans_waiting ON app_plans (awaited) WHERE awaited NOT NULL;

CREATE TABLE app_files (
    plan  TEXT NOT NULL REFERENCES app_plans (id) ON DELETE CASCADE,
    role  TEXT NOT NULL, -- the app's `FileRole`
    bytes BLOB NOT NULL,
    PRIMARY KEY (plan, role)
) STRICT;

-- How a workbook with these headings is to be read. Headings are a plan's text, so they go when the plan does.
-- Several plans may share them, and then each has a row with the same answers.
CREATE TABLE app_answers (
    plan     TEXT REFERENCES app_plans (id) ON DELETE CASCADE, -- none, if release 0.1.0 kept them past their plan
    headings TEXT NOT NULL,
    answers  TEXT NOT NULL,
    UNIQUE (headings, plan)
) STRICT;

-- The submissions that are deleted with a plan.
CREATE TABLE app_searches (
    submission INTEGER NOT NULL REFERENCES submissions ON DELETE CASCADE,
    uid        TEXT NOT NULL,
    plan       TEXT NOT NULL REFERENCES app_plans (id) ON DELETE CASCADE,
    PRIMARY KEY (submission, uid)
) STRICT;
