//! Listed scenarios, in which a time is a number or a list with one for each sublot.

use std::fmt;
use std::io::{self, Write};

use mombo_model::message::counted;
use mombo_model::{Error, Job, Sample, Shop, limits};
use serde::de::{self, DeserializeSeed, Deserializer, SeqAccess, Visitor};

use super::lists::{Entries, Entry, Taken};
use super::values::Time;

/// The times in the order of the file, in the vector that the sample will keep.
#[derive(Default)]
pub(super) struct Listed {
    times: Vec<f64>,
    /// For each entry up to the last that is a list: that list's length, or 0 for a number.
    lengths: Vec<u32>,
    entries: usize,
}

impl Entries for Listed {
    fn take<'de, A: SeqAccess<'de>>(&mut self, list: &mut A) -> Result<Option<Taken>, A::Error> {
        let taken = list.next_element_seed(&mut *self)?;
        self.entries += usize::from(taken.is_some());
        Ok(taken)
    }
}

impl<'de> DeserializeSeed<'de> for &mut Listed {
    type Value = Taken;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Listed {
    type Value = Taken;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, a list with one for each sublot, or null")
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        self.times.push(0.0);
        Ok(Ok(Entry::Barred))
    }

    fn visit_f64<E>(self, time: f64) -> Result<Self::Value, E> {
        self.times.push(time);
        Ok(limits::check_time(time).map(|()| Entry::Time))
    }

    fn visit_u64<E: de::Error>(self, time: u64) -> Result<Self::Value, E> {
        self.visit_f64(time as f64)
    }

    fn visit_i64<E: de::Error>(self, time: i64) -> Result<Self::Value, E> {
        self.visit_f64(time as f64)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let (start, mut checked) = (self.times.len(), Ok(()));
        while let Some(Time(time)) = list.next_element()? {
            if self.times.len() - start == limits::SUBLOTS as usize || self.times.len() >= limits::TIMES {
                let limits = format_args!("the limit of {} sublots, or of {} times", limits::SUBLOTS, limits::TIMES);
                return Err(de::Error::custom(format_args!("the list is past {limits}")));
            }
            checked = checked.and(limits::check_time(time));
            self.times.push(time);
        }
        self.lengths.resize(self.entries, 0);
        self.lengths.push((self.times.len() - start) as u32);
        let is_empty = self.times.len() == start;
        Ok(if is_empty {
            Err(Error::new("the list is empty", "give a time for each sublot"))
        } else {
            checked.map(|()| Entry::Time)
        })
    }
}

impl Listed {
    /// A job that has a list anywhere gets a time for each sublot everywhere.
    pub(super) fn into_sample(mut self, shop: Shop) -> Result<Sample, Error> {
        if self.lengths.is_empty() {
            return Sample::new(shop, self.times);
        }
        let (jobs, machines, sublots) = (shop.jobs(), shop.machines(), shop.sublots());
        let mut is_split = vec![false; jobs];
        self.lengths.resize(self.entries, 0);
        for (entry, &length) in self.lengths.iter().enumerate().filter(|(_, length)| **length > 0) {
            let job = entry / machines % jobs;
            if length != sublots[job] {
                let (scenario, machine) = (entry / machines / jobs, entry % machines);
                let place = format!("scenario {}, job {}, machine {}", scenario + 1, job + 1, machine + 1);
                let cause =
                    format!("{} for {}", counted(length as usize, "time"), counted(sublots[job] as usize, "sublot"));
                return Err(Error::new(cause, "give one number, or one for each sublot").within(place));
            }
            is_split[job] = true;
        }
        let height = |job: usize| if is_split[job] { sublots[job] as usize } else { 1 };
        limits::check_visits((0..jobs).map(|job| height(job) as u64).sum(), machines)?;
        let (rows, scenarios) = ((0..jobs).map(height).sum::<usize>() * machines, self.entries / shop.operations());
        limits::check_times(rows, scenarios)?;

        // From the back, so that no time is overwritten before it has been moved.
        let (mut read, mut written, mut own) = (self.times.len(), rows * scenarios, Vec::new());
        self.times.resize(written, 0.0);
        for (place, lengths) in self.lengths.chunks(machines).enumerate().rev() {
            let end = read;
            read -= lengths.iter().map(|&length| length.max(1) as usize).sum::<usize>();
            written -= height(place % jobs) * machines;
            own.clear();
            own.extend_from_slice(&self.times[read..end]);
            let mut own = own.as_slice();
            for (machine, &length) in lengths.iter().enumerate() {
                let times = own.split_off(..length.max(1) as usize).unwrap_or_default();
                for (sublot, &time) in times.iter().cycle().take(height(place % jobs)).enumerate() {
                    self.times[written + sublot * machines + machine] = time;
                }
            }
        }
        Sample::by_sublot(shop, &is_split, self.times)
    }
}

/// Writes a line for each scenario.
pub(super) fn write(sample: &Sample, out: &mut dyn Write) -> io::Result<()> {
    let (machines, mut line, mut times) = (sample.shop().machines(), Vec::new(), Vec::new());
    for scenario in 0..sample.scenarios() {
        line.clear();
        line.extend(if scenario == 0 { "\n    [" } else { ",\n    [" }.bytes());
        times.clear();
        times.extend(sample.scenario(scenario).map(Time));
        for job in 0..sample.shop().jobs() {
            line.extend((job > 0).then_some(b','));
            let own = &times[sample.rows_of(job as Job)];
            let may_use = |machine| sample.shop().rules().may_use(job as Job, machine);
            if own.len() == machines {
                let on = |machine| may_use(machine).then_some(own[machine]);
                serde_json::to_writer(&mut line, &(0..machines).map(on).collect::<Vec<_>>())?;
            } else {
                let on =
                    |machine| may_use(machine).then(|| own.iter().skip(machine).step_by(machines).collect::<Vec<_>>());
                serde_json::to_writer(&mut line, &(0..machines).map(on).collect::<Vec<_>>())?;
            }
        }
        line.push(b']');
        out.write_all(&line)?;
    }
    Ok(())
}
