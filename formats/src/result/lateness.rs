//! Where a job's time goes, and the overtime that would help.

use mombo_model::Instance;
use mombo_notation::Clock;
use mombo_plan::{Delay, Improvement, LineChange};
use serde::Serialize;

use super::point::EstimateKeys;

#[derive(Serialize)]
pub(super) struct DelayKeys<'a> {
    cause: &'static str,
    /// Of the machine or the job that is waited for.
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    time: f64,
}

#[derive(Serialize)]
pub(super) struct OvertimeKeys<'a> {
    from: f64,
    to: f64,
    /// The same by the clock, if the start is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    clock: Option<[String; 2]>,
    hours: f64,
    is_shift: bool,
    machines: Vec<&'a str>,
    criterion: String,
    gain: EstimateKeys,
    gain_per_hour: f64,
    share: f64,
}

impl<'a> DelayKeys<'a> {
    pub(super) fn of(instance: &'a Instance, delay: &Delay) -> Self {
        Self { cause: delay.cause.word(), name: delay.cause.name(instance), time: delay.time }
    }
}

impl<'a> OvertimeKeys<'a> {
    /// None unless it is overtime.
    pub(super) fn of(instance: &'a Instance, improvement: &Improvement) -> Option<Self> {
        let LineChange::Overtime(overtime) = &improvement.change else { return None };
        let by_clock = |clock: Clock| Some([clock.stamp(overtime.from)?, clock.stamp(overtime.to)?]);
        let machines = overtime.open_machines(instance.shop()).into_iter();
        Some(Self {
            from: overtime.from,
            to: overtime.to,
            clock: Clock::of(instance, None).ok().and_then(by_clock),
            hours: overtime.hours,
            is_shift: overtime.is_shift,
            machines: machines.map(|machine| instance.machine_names()[machine].as_str()).collect(),
            criterion: improvement.criterion.to_string(),
            gain: improvement.gain.into(),
            gain_per_hour: improvement.gain_per_hour()?,
            share: improvement.share,
        })
    }
}
