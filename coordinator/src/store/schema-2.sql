-- Schema 2. Specs gained an aim and instances a second format, which an older coordinator would misread.

CREATE TABLE archives (
    submission INTEGER PRIMARY KEY REFERENCES submissions ON DELETE CASCADE,
    orders     TEXT NOT NULL -- the last archive of an island that did a whole solve alone
) STRICT;

CREATE TABLE studies (
    submission INTEGER PRIMARY KEY REFERENCES submissions ON DELETE CASCADE,
    study      BLOB NOT NULL -- Study, for a batch that came by SubmitStudy
) STRICT;

CREATE INDEX runs_by_trial ON runs (submission, trial, number);
