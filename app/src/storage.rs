//! What the plans ask of whoever keeps them. That is the coordinator's state, which need not know what they hold.

use mombo_model::Error;

/// What one of a plan's files is.
#[derive(Clone, Copy)]
pub enum FileRole {
    /// The file as it was uploaded.
    Workbook,
    /// The result of the plan that this one updates.
    Earlier,
    /// That result's instance, as JSON.
    EarlierInstance,
    /// The instance of the search that is under way, as JSON.
    Searching,
    /// The instance of the search at this version. With it, a plan opens whatever later releases make of its workbook.
    Instance(u64),
    /// That search's result, as JSON.
    Result(u64),
    /// The content of an earlier version, as JSON.
    Version(u64),
}

impl FileRole {
    /// What it is stored under.
    pub fn name(self) -> String {
        match self {
            Self::Workbook => "workbook".into(),
            Self::Earlier => "earlier".into(),
            Self::EarlierInstance => "earlier instance".into(),
            Self::Searching => "searching".into(),
            // Before plans had versions, each kept one result.
            Self::Instance(0) => "instance".into(),
            Self::Result(0) => "result".into(),
            Self::Instance(version) => format!("instance {version}"),
            Self::Result(version) => format!("result {version}"),
            Self::Version(version) => format!("version {version}"),
        }
    }
}

/// One change to a plan. All of it reaches the disk, or none of it.
#[derive(Default)]
pub struct PlanWrite {
    /// The plan, which may be new.
    pub id: String,
    /// Its record, as JSON.
    pub record: String,
    /// The submission whose result it waits for. That one must outlast any retention.
    pub awaited: Option<u64>,
    /// Files to store, or with `None` to remove. The others stay.
    pub files: Vec<(FileRole, Option<Vec<u8>>)>,
    /// Answers to remember: each a key that holds headings of its workbook, and JSON.
    pub answers: Vec<(String, String)>,
}

/// Keeps the plans. Each call waits for the disk. What it reads may be damaged, so even JSON comes as bytes.
pub trait PlanStorage: Send + Sync {
    /// Each plan's id and record, the newest first.
    fn records(&self) -> Result<Vec<(String, Vec<u8>)>, Error>;

    /// A plan's record.
    fn record(&self, id: &str) -> Result<Option<Vec<u8>>, Error>;

    /// One of a plan's files.
    fn file(&self, id: &str, role: FileRole) -> Result<Option<Vec<u8>>, Error>;

    /// The answers that were last written under this key.
    fn answers(&self, key: &str) -> Result<Option<Vec<u8>>, Error>;

    /// The ids of the plans that wait for a result.
    fn waiting(&self) -> Result<Vec<String>, Error>;

    /// Adds or changes a plan.
    fn write(&self, write: PlanWrite) -> Result<(), Error>;

    /// Erases a plan with its files, its answers and its searches, even on a full disk.
    fn delete(&self, id: &str) -> Result<(), Error>;
}
