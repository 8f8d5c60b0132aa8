//! Who exchanges which orders with whom. It knows neither the algorithm nor the transport.
//!
//! A migrant joins the archive of its new island if nothing there is as good, and each algorithm decides what
//! it does with those that did.

/// Which islands send to which.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Topology {
    /// Each sends to the next.
    Ring,
    /// Each sends to every other.
    AllToAll,
}

/// Up to `count` members, spread evenly along a front. They shift from round to round, so that each gets its turn.
pub fn emigrants<M>(front: &[M], count: usize, round: u64) -> impl Iterator<Item = &M> {
    let count = count.min(front.len());
    (0..count).map(move |part| {
        let members = &front[part * front.len() / count..(part + 1) * front.len() / count];
        &members[(round % members.len() as u64) as usize]
    })
}
