//! What a column stands for.

use std::fmt;
use std::str::FromStr;

use mombo_model::Error;
use mombo_model::message::{Result, quoted};
use mombo_notation::cell::Measure;
use mombo_notation::names::{Names, key};

macro_rules! roles {
    ($($role:ident $name:literal $label:literal,)*) => {
        /// What a column stands for, on any sheet.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Role {
            $(#[doc = $label] $role,)*
        }

        impl Role {
            const ALL: &[Self] = &[$(Self::$role,)*];

            /// As an answer spells it.
            pub fn name(self) -> &'static str {
                match self { $(Self::$role => $name,)* }
            }

            /// In a planner's words.
            pub fn label(self) -> &'static str {
                match self { $(Self::$role => $label,)* }
            }
        }
    };
}

roles! {
    Ignore "ignore" "Left out",
    Note "note" "A note",
    Job "order" "The order's name",
    Product "product" "Product",
    Family "family" "Family",
    Sublots "sublots" "Number of sublots",
    Quantity "quantity" "Quantity",
    BatchSize "batch size" "Quantity in one sublot",
    BaseQuantity "base quantity" "Quantity that the time is for",
    Unit "unit" "Unit",
    Due "due" "Due date",
    DueTime "due time" "Time of day of the due date",
    Release "release" "Earliest start",
    Weight "weight" "Importance",
    Status "status" "Status",
    Done "done" "Amount done",
    Remaining "remaining" "Amount remaining",
    ActualStart "actual start" "When it really began",
    ActualEnd "actual end" "When it was really complete",
    Machine "machine" "A machine's times",
    Low "low" "A machine's shortest times",
    High "high" "A machine's longest times",
    Deviation "deviation" "Deviation of a machine's times",
    Setup "setup" "Setup time",
    Cleanup "cleanup" "Cleanup time",
    Passed "passed" "Amount that has passed a machine",
    MachineName "machine name" "The machine's name",
    Step "step" "Step, or place in the line",
    Time "time" "Length of time",
    FixedTime "fixed time" "Fixed part of the time",
    Efficiency "efficiency" "Efficiency",
    Factor "factor" "Factor on the times",
    Capacity "capacity" "Sublots at once",
    Machines "machines" "Number of machines",
    Buffer "buffer" "Places behind it",
    Changeover "changeover" "Whether it changes over",
    SetFor "set for" "Family that it is set up for",
    DownUntil "down until" "Down until",
    Mtbf "mtbf" "Time between failures",
    Mttr "mttr" "Time of a repair",
    From "from" "From",
    To "to" "To",
    Priority "priority" "Priority of the row",
    Date "date" "Date",
    Days "days" "Days of the week",
    Hours "hours" "From and to, in one cell",
    BreakFrom "break from" "Start of a break",
    BreakTo "break to" "End of a break",
    ValidFrom "valid from" "Valid from",
    ValidTo "valid to" "Valid to",
    Enabled "enabled" "Whether the row counts",
    Period "period" "Work or break",
    Week "week" "Odd or even weeks",
    Open "open" "Whether the line works then",
    Half "half day" "Whether half of the day is off",
    Repeat "repeat" "How it repeats",
    Monday "monday" "Monday",
    Tuesday "tuesday" "Tuesday",
    Wednesday "wednesday" "Wednesday",
    Thursday "thursday" "Thursday",
    Friday "friday" "Friday",
    Saturday "saturday" "Saturday",
    Sunday "sunday" "Sunday",
    Stage "stage" "Stage",
    Line "line" "Line, or the machine that it is tied to",
    Feeds "feeds" "Machines that it feeds",
    After "after" "Orders that come before",
    Crew "crew" "Whether a crew changes it over",
    RunsOn "runs on" "Whether work runs on through a stop",
}

impl Role {
    /// From Monday on.
    pub const WEEKDAYS: [Self; 7] =
        [Self::Monday, Self::Tuesday, Self::Wednesday, Self::Thursday, Self::Friday, Self::Saturday, Self::Sunday];

    /// The role that an answer names.
    pub fn named(name: &str) -> Option<Self> {
        let name = key(&name.replace(['-', '_'], " "));
        let name = match name.as_str() {
            "job" | "name" => "order",
            "qty" => "quantity",
            "duration" => "time",
            "start" => "from",
            "end" => "to",
            name => name,
        };
        Self::ALL.iter().copied().find(|role| role.name() == name)
    }

    /// Some usual units, to offer. A role that has none takes no unit.
    pub fn units(self) -> &'static [&'static str] {
        match self {
            Self::Machine | Self::Low | Self::High | Self::Deviation | Self::Time => {
                &["s", "min", "h", "s/pc", "min/pc", "min/100 pcs", "min/kg", "pcs/min", "pcs/h", "kg/h", "L/h"]
            }
            Self::Setup | Self::Cleanup | Self::FixedTime | Self::Mtbf | Self::Mttr => &["s", "min", "h", "d"],
            Self::Due | Self::Release | Self::DownUntil => {
                &["min", "h", "d", "whole days", "end of week", "start of week"]
            }
            Self::Quantity | Self::BatchSize | Self::BaseQuantity => &["pcs", "kg", "t", "L", "m"],
            Self::Done | Self::Remaining | Self::Passed => &["pcs", "sublots", "%", "kg", "t", "L", "m"],
            Self::Capacity | Self::Buffer => &["sublots"],
            Self::Efficiency => &["%"],
            _ => &[],
        }
    }

    /// Whether such a column of Orders or Products is about one machine, as in `setup of Mix`.
    pub fn is_of_a_machine(self) -> bool {
        matches!(self, Self::Machine | Self::Low | Self::High | Self::Deviation | Self::Setup | Self::Passed)
    }

    /// Whether a table may have several such columns.
    pub fn may_repeat(self) -> bool {
        self.is_of_a_machine()
            || matches!(self, Self::Ignore | Self::Note | Self::Line | Self::BreakFrom | Self::BreakTo)
    }
}

/// All that can be said of a column: `due`, `machine (min/100 pcs)`, `setup of Mix (min)`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Meaning {
    /// Its role.
    pub role: Role,
    /// The machine that it is about, where that is not its heading.
    pub machine: Option<String>,
    /// Its unit, in the place of any that its heading has.
    pub unit: Option<String>,
}

impl From<Role> for Meaning {
    fn from(role: Role) -> Self {
        Self { role, machine: None, unit: None }
    }
}

impl Meaning {
    pub(crate) fn of(role: Role, machine: &str) -> Self {
        Self { machine: Some(machine.to_owned()), ..role.into() }
    }
}

impl FromStr for Meaning {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let (rest, unit) = match text.strip_suffix(')').and_then(|open| open.rsplit_once('(')) {
            // In `setup of Oven (D)`, the brackets are part of the machine's name.
            Some((rest, unit)) if rest.contains(" of ") && Measure::stated(unit).is_none() => (text, None),
            Some((rest, unit)) if Measure::named(unit).is_some() => (rest, Some(unit.trim().to_owned())),
            Some((_, unit)) => {
                let help = "write one such as min, s/pc, min/100 pcs, kg/h, t or %";
                return Err(Error::new(format!("{} is not a unit that is known", quoted(unit)), help));
            }
            None => (text, None),
        };
        let (name, machine) = match rest.split_once(" of ") {
            Some((name, machine)) => (name, Some(machine.trim().to_owned())),
            None => (rest.trim(), None),
        };
        let Some(role) = Role::named(name) else {
            let advice = Names::new(Role::ALL.iter().map(|role| role.name())).advice(name, "roles");
            return Err(Error::new(format!("{} is not a role", quoted(name)), advice));
        };
        if machine.is_some() && !role.is_of_a_machine() {
            return Err(Error::new(format!("{} is not about one machine", quoted(name)), "write the role alone"));
        }
        Ok(Self { role, machine, unit })
    }
}

impl fmt::Display for Meaning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.role.name())?;
        if let Some(machine) = &self.machine {
            write!(f, " of {machine}")?;
        }
        self.unit.iter().try_for_each(|unit| write!(f, " ({unit})"))
    }
}
