//! What a sheet stands for.

use mombo_notation::words::{Phrases, is_number, words};

use crate::table::Heading;
use crate::{Role, vocabulary};

/// The part of a plant that a sheet describes. A table alone is its orders.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each is the sheet of that name")]
#[non_exhaustive]
pub enum Part {
    Orders,
    Products,
    Line,
    Changeovers,
    Shifts,
    Overtime,
    Stops,
    Breakdowns,
    Log,
    Factors,
    Settings,
    Columns,
}

impl Part {
    /// In the order in which a workbook usually has them.
    pub const ALL: [Self; 12] = [
        Self::Orders,
        Self::Products,
        Self::Line,
        Self::Changeovers,
        Self::Shifts,
        Self::Overtime,
        Self::Stops,
        Self::Breakdowns,
        Self::Log,
        Self::Factors,
        Self::Settings,
        Self::Columns,
    ];

    fn names(self) -> Phrases {
        Phrases(match self {
            Self::Orders => {
                "orders, order, jobs, job, work orders, production orders, manufacturing orders, open orders, \
                 order book, order list, job list, auftrage, commandes, pedidos"
            }
            Self::Products => {
                "products, product, routing, routings, routes, parts, items, articles, recipes, times, process times, \
                 processing times, cycle times, produkte, artikel, arbeitsplan"
            }
            Self::Line => {
                "line, lines, machines, stations, workstations, resources, equipment, work centers, work centres, linie, \
                 maschinen"
            }
            Self::Changeovers => {
                "changeovers, changeover, change overs, change over, setups, setup matrix, setup times, set ups, \
                 colour changes, color changes, rustzeiten, rustmatrix"
            }
            Self::Shifts => {
                "shifts, shift, shift plan, shift pattern, shift patterns, shift calendar, calendar, working hours, \
                 working times, work hours, opening hours, schichten"
            }
            Self::Overtime => "overtime, extra shifts, uberstunden",
            Self::Stops => {
                "stops, planned stops, holidays, public holidays, maintenance, planned maintenance, planned downtime, \
                 shutdowns, closures, feiertage, wartung"
            }
            Self::Breakdowns => {
                "breakdowns, breakdown, breakdown log, failures, failure log, faults, fault log, downtime, downtimes, \
                 downtime log, storungen"
            }
            Self::Log => {
                "log, logs, history, time log, production log, measurements, measured times, actuals, time study"
            }
            Self::Factors => "time factors, zeitfaktoren",
            Self::Settings => "settings, options, parameters, config, configuration, einstellungen",
            Self::Columns => "columns",
        })
    }

    /// As an answer spells it.
    pub fn name(self) -> &'static str {
        self.names().0.split(", ").next().unwrap_or_default()
    }

    /// The part that a sheet is named as. A sheet of changeovers may have its machine in its name too.
    pub fn named(title: &str) -> Option<Self> {
        // Apple's Numbers exports the sheet Orders as `Orders - Table 1`.
        let is_table = |ending: &str| matches!(&words(ending)[..], [_, number] if is_number(number));
        let title = title.rsplit_once(" - ").filter(|(_, ending)| is_table(ending)).map_or(title, |(name, _)| name);
        let name = Heading::new(title).label;
        let has_changeovers =
            words(&name).iter().any(|word| matches!(&**word, "changeover" | "changeovers" | "setups"));
        let named = Self::ALL.into_iter().find(|part| part.names().rank(&name).is_some());
        named.or(has_changeovers.then_some(Self::Changeovers))
    }

    /// The roles that its columns can have.
    pub fn roles(self) -> Vec<Role> {
        let mut roles = Vec::new();
        for role in vocabulary::entries(self).map(|(role, _)| role).chain([Role::Note, Role::Ignore]) {
            if !roles.contains(&role) {
                roles.push(role);
            }
        }
        roles
    }

    /// Whether a plant may have several such sheets.
    pub(crate) fn may_repeat(self) -> bool {
        matches!(self, Self::Changeovers | Self::Overtime | Self::Stops | Self::Factors)
    }

    /// Whether it is a table of jobs or products, with their times.
    pub(crate) fn has_times(self) -> bool {
        matches!(self, Self::Orders | Self::Products)
    }

    /// The role of the column that names its rows.
    pub(crate) fn naming_role(self) -> Role {
        if self == Self::Products { Role::Product } else { Role::Job }
    }
}
