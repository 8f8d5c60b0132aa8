-- `record` is JSON, as `Record` in record.rs has it.
CREATE TABLE plans (id TEXT PRIMARY KEY, record TEXT NOT NULL) STRICT;

-- `role` is one of those that `Role` in store.rs names.
CREATE TABLE files (
    plan TEXT NOT NULL REFERENCES plans ON DELETE CASCADE,
    role TEXT NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (plan, role)
) STRICT;

-- The last answers, as JSON, for a file with these headings.
CREATE TABLE answers (headings TEXT PRIMARY KEY, answers TEXT NOT NULL) STRICT;
