//! Islands of one solve on one worker, which report as one. That is what lets a coordinator serve many threads.

use std::collections::BTreeMap;

use mombo_model::Sequencing;
use mombo_proto::{LeaseId, Report, TaskStage, v1};
use mombo_search::migration::emigrants;
use mombo_search::{Archive, Gain, Member};

/// The most members in a merged archive. An island's own has fewer.
const CAPACITY: usize = 256;

#[derive(Debug, Default)]
pub(crate) struct IslandGroup {
    /// The most members that an island receives in one exchange.
    migrants: usize,
    islands: BTreeMap<LeaseId, GroupedIsland>,
    /// Some island has reported twice, so the others are not waited for.
    is_overdue: bool,
    /// The report that is on its way: its lease, and the members that it holds.
    in_flight: Option<(LeaseId, Vec<Member>)>,
    round: u64,
}

#[derive(Debug, Default)]
struct GroupedIsland {
    unsent: Option<Report>,
    /// Its archive, if it asked for migrants in the report that is on its way.
    asking: Option<Vec<Member>>,
    migrants_received: u64,
}

impl IslandGroup {
    pub(crate) fn join(&mut self, lease: LeaseId, migrants: u32) {
        self.migrants = migrants as usize;
        self.islands.insert(lease, GroupedIsland::default());
    }

    /// An island that has ended makes its last report alone.
    pub(crate) fn leave(&mut self, lease: LeaseId) {
        self.islands.remove(&lease);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.islands.is_empty() && self.in_flight.is_none()
    }

    pub(crate) fn on_report(&mut self, mut report: Report) {
        let Some(island) = self.islands.get_mut(&report.lease) else { return };
        self.is_overdue |= island.unsent.is_some();
        report.supersede(island.unsent.take().unwrap_or_default());
        island.unsent = Some(report);
    }

    /// The merged report, once every island has something to say and the last one has been answered.
    pub(crate) fn next_report(&mut self) -> Option<Report> {
        if self.in_flight.is_some() || !(self.is_overdue || self.islands.values().all(|island| island.unsent.is_some()))
        {
            return None;
        }
        let (&lease, _) = self.islands.iter().find(|(_, island)| island.unsent.is_some())?;
        let (mut merged, mut archive) = (Report::bare(lease, TaskStage::Searching), Archive::with_capacity(CAPACITY));
        for island in self.islands.values_mut() {
            let Some(report) = island.unsent.take() else { continue };
            let Report { lease, evaluations, migrants_accepted, .. } = report;
            let migrants_received = island.migrants_received;
            merged.islands.push(v1::IslandCounts { lease, evaluations, migrants_received, migrants_accepted });
            merged.seconds = merged.seconds.max(report.seconds);
            merged.wants_migrants |= report.wants_migrants;
            merged.gains.extend(report.gains);
            archive.extend(report.archive.iter().cloned());
            island.asking = report.wants_migrants.then_some(report.archive);
        }
        Gain::keep_largest(&mut merged.gains);
        merged.archive = archive.into_iter().collect();
        (self.in_flight, self.is_overdue) = (Some((lease, merged.archive.clone())), false);
        Some(merged)
    }

    /// Whether the report that is on its way goes by this lease.
    pub(crate) fn awaits(&self, lease: LeaseId) -> bool {
        self.in_flight.as_ref().is_some_and(|(awaited, _)| *awaited == lease)
    }

    /// Takes the answer, and gives each island that asked its migrants. Those from `afar` are news to all of them;
    /// their neighbours' members get their share of the room by their number.
    pub(crate) fn on_answer(&mut self, afar: &[Sequencing]) -> Vec<(LeaseId, Vec<Sequencing>)> {
        let (_, merged) = self.in_flight.take().unwrap_or_default();
        self.round += 1;
        let deliver = |(&lease, island): (&LeaseId, &mut GroupedIsland)| {
            let own = island.asking.take()?;
            let near = merged.iter().filter(|member| !own.iter().any(|own| own.values.covers(member.values)));
            let news: Vec<&Sequencing> = afar.iter().chain(near.map(|member| &member.order)).collect();
            let migrants: Vec<Sequencing> =
                emigrants(&news, self.migrants, self.round).map(|&order| order.clone()).collect();
            island.migrants_received += migrants.len() as u64;
            Some((lease, migrants))
        };
        self.islands.iter_mut().filter_map(deliver).collect()
    }

    /// No answer will come. Counts are running totals, so the next report makes up for this one.
    pub(crate) fn give_up(&mut self) {
        self.in_flight = None;
    }
}
