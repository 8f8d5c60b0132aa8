//! What a planner has changed in her shop without leaving the app: cells of the workbook, and suggestions on trial.

use mombo_model::{Error, Family, Instance, printable};
use mombo_plan::{Improvement, LineChange, Overtime};
use mombo_present::{Places, capitalised};
use mombo_sheets::WorkbookChange;
use serde::{Deserialize, Serialize};

/// Each costs a reading of the workbook, whenever that is read.
const MOST_ADJUSTMENTS: usize = 50;
const LONGEST_JSON: usize = 8192;

/// One thing that is planned otherwise than her file says.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(crate) enum Adjustment {
    /// One that the workbook can be downloaded with.
    Workbook(#[cfg_attr(test, ts(type = "object"))] WorkbookChange),
    /// One that is made in the shop as it was read, such as half the breakdowns.
    Shop(#[cfg_attr(test, ts(type = "object"))] ShopChange),
}

/// A suggestion, by names, since a later adjustment may give machines and families other numbers.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct ShopChange {
    change: LineChange,
    machine: Option<String>,
    family: Option<String>,
    label: String,
}

/// A plan's adjustments, in the order in which they are made.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Adjustments(Vec<Adjustment>);

impl Adjustment {
    /// The suggestion that `label` names, for `instance`.
    pub(crate) fn of(improvement: &Improvement, instance: &Instance, label: String) -> Self {
        let family = match &improvement.change {
            LineChange::Family(new) => Some(Places::new(instance).family(new.family)),
            _ => None,
        };
        let machine = improvement.machine.map(|machine| instance.machine_names()[machine].clone());
        Self::Shop(ShopChange { change: improvement.change.clone(), machine, family, label })
    }

    /// Overtime as a row of the workbook, between two moments such as `2027-03-01 22:00`.
    pub(crate) fn of_overtime(overtime: &Overtime, instance: &Instance, [from, to]: [String; 2]) -> Option<Self> {
        let ((date, from), (_, to)) = (from.split_once(' ')?, to.split_once(' ')?);
        let machines = overtime.machines.iter().map(|&machine| instance.machine_names()[machine].clone()).collect();
        Some(Self::Workbook(WorkbookChange::Overtime { date: date.into(), from: from.into(), to: to.into(), machines }))
    }

    /// What it does, in a planner's words. She takes it back by these.
    pub(crate) fn label(&self) -> String {
        match self {
            Self::Workbook(change) => capitalised(&change.to_string()),
            Self::Shop(change) => printable(&change.label),
        }
    }

    /// The order that it brings in, if it does.
    pub(crate) fn new_order(&self) -> Option<&str> {
        if let Self::Workbook(WorkbookChange::NewOrder { order, .. }) = self { Some(order.trim()) } else { None }
    }

    /// The order whose date, quantity or state it changes, if it does.
    pub(crate) fn changed_order(&self) -> Option<&str> {
        use WorkbookChange::{Due, Quantity, Status};
        match self {
            Self::Workbook(Due { order, .. } | Quantity { order, .. } | Status { order, .. }) => Some(order),
            _ => None,
        }
    }

    fn setting(&self) -> Option<&str> {
        if let Self::Workbook(WorkbookChange::Setting { name, .. }) = self { Some(name) } else { None }
    }

    /// Whether both give one cell a value.
    fn replaces(&self, earlier: &Self) -> bool {
        let (Self::Workbook(own), Self::Workbook(other)) = (self, earlier) else { return false };
        let subjects = [self, earlier].map(|each| each.changed_order().or(each.setting()));
        std::mem::discriminant(own) == std::mem::discriminant(other)
            && subjects[0].is_some()
            && subjects[0] == subjects[1]
    }
}

impl ShopChange {
    fn apply(&self, instance: &Instance) -> Result<Instance, Error> {
        let row = |name: &String| instance.machine_names().iter().position(|known| known == name);
        let mut change = self.change.clone();
        if let LineChange::Family(new) = &mut change {
            let (shop, places) = (instance.shop(), Places::new(instance));
            let mut families = (0..).take(shop.jobs()).map(|job| shop.rules().family_of(job));
            let is_it = |family: &Family| Some(places.family(*family)) == self.family;
            // With no order of that family left, there is nothing for the machine to learn.
            let Some(family) = families.find(is_it) else { return Ok(instance.clone()) };
            new.family = family;
        }
        change.apply(instance, self.machine.as_ref().and_then(row)).map_err(|_| {
            Error::new(format!("“{}” no longer fits this shop", printable(&self.label)), "take that change back first")
        })
    }
}

impl Adjustments {
    pub(crate) fn iter(&self) -> impl Iterator<Item = &Adjustment> {
        self.0.iter()
    }

    /// These and then `more`. A second date for an order takes the place of the first, and so on.
    pub(crate) fn with(mut self, more: &[Adjustment]) -> Result<Self, Error> {
        for adjustment in more {
            if crate::plans::json(adjustment).len() > LONGEST_JSON {
                return Err(Error::new("this change is too long", "use shorter names"));
            }
            self.0.retain(|earlier| !adjustment.replaces(earlier));
            self.0.push(adjustment.clone());
            if self.0.len() > MOST_ADJUSTMENTS {
                let cause = format!("a plan takes up to {MOST_ADJUSTMENTS} changes");
                return Err(Error::new(cause, "download the workbook with them, and bring that as the updated one"));
            }
        }
        Ok(self)
    }

    /// These without the last one of this label. A new order takes the changes to it along.
    pub(crate) fn without(mut self, label: &str) -> Result<Self, Error> {
        let place = self.0.iter().rposition(|adjustment| adjustment.label() == label);
        let gone = || Error::new("this change has been taken back already", "look at the list of changes again");
        if let Some(order) = self.0.remove(place.ok_or_else(gone)?).new_order() {
            self.0.retain(|other| other.changed_order() != Some(order));
        }
        Ok(self)
    }

    /// Those that `is_kept` keeps.
    pub(crate) fn only(&self, mut is_kept: impl FnMut(&Adjustment) -> bool) -> Self {
        Self(self.0.iter().filter(|adjustment| is_kept(adjustment)).cloned().collect())
    }

    /// Without the settings that she has since given in the form, which they would overrule.
    pub(crate) fn yielding_to(&self, is_given: impl Fn(&str) -> bool) -> Self {
        self.only(|adjustment| !adjustment.setting().is_some_and(&is_given))
    }

    /// What the reader is to make of them.
    pub(crate) fn of_the_workbook(&self) -> Vec<WorkbookChange> {
        let change = |adjustment: &Adjustment| match adjustment {
            Adjustment::Workbook(change) => Some(change.clone()),
            Adjustment::Shop(_) => None,
        };
        self.0.iter().filter_map(change).collect()
    }

    /// Makes the others in the shop that was read, and adds a note for each, since no file states them.
    pub(crate) fn apply_to(&self, instance: &mut Instance, notes: &mut Vec<String>) -> Result<(), Error> {
        for adjustment in &self.0 {
            if let Adjustment::Shop(change) = adjustment {
                *instance = change.apply(instance)?;
                notes.push(format!("on trial, and not in the workbook: {}", adjustment.label()));
            }
        }
        Ok(())
    }
}
