//! A move in an order, spelt by its jobs and not by their positions, so that it can be made in another order too.
//!
//! A spelling is one of the verbs below, a job that is the **anchor**, and then the jobs that move.

use mombo_model::Job;

const SWAP_WITH: u32 = 0;
const GO_BEFORE: u32 = 1;
const GO_BEHIND: u32 = 2;

/// The swap or the shift of one block that turns `old` into `new`. Nothing if they are the same.
pub(super) fn spell(old: &[Job], new: &[Job]) -> Option<Vec<u32>> {
    let differs = |&position: &usize| old[position] != new[position];
    let changed = (0..old.len()).find(differs)?..(0..old.len()).rfind(differs)? + 1;
    let (old, new) = (&old[changed.clone()], &new[changed]);
    // A shift makes two neighbouring blocks change places. The shorter is taken for the one that moved.
    let (front, back) = old.split_at(old.iter().position(|&job| job == new[0])?);
    let (verb, anchor, jobs) = if !(new.starts_with(back) && new.ends_with(front)) {
        (SWAP_WITH, old[0], &new[..1])
    } else if front.len() <= back.len() {
        (GO_BEHIND, back[back.len() - 1], front)
    } else {
        (GO_BEFORE, front[0], back)
    };
    Some([verb, anchor.into()].into_iter().chain(jobs.iter().map(|&job| job.into())).collect())
}

/// What the move makes of `order`. Nothing if it changes nothing, or is no move in an order of these jobs.
pub(super) fn edited(order: &[Job], spelling: &[u32]) -> Option<Vec<Job>> {
    let position = |order: &[Job], job: u32| order.iter().position(|&other| u32::from(other) == job);
    let mut new = order.to_vec();
    match *spelling {
        [SWAP_WITH, anchor, job] => new.swap(position(order, anchor)?, position(order, job)?),
        [verb @ (GO_BEFORE | GO_BEHIND), anchor, ref jobs @ ..] => {
            let lift = |&job: &u32| position(&new, job).map(|position| new.remove(position));
            let lifted: Vec<Job> = jobs.iter().map(lift).collect::<Option<_>>()?;
            let slot = position(&new, anchor)? + usize::from(verb == GO_BEHIND);
            new.splice(slot..slot, lifted);
        }
        _ => return None,
    }
    (new != order).then_some(new)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn moves_in_different_places_of_one_order_add_up() {
        let old = [0, 1, 2, 3, 4, 5, 6, 7, 8];
        for (new, both) in [
            ([2, 3, 4, 0, 1, 5, 6, 7, 8], [2, 3, 4, 0, 1, 5, 8, 6, 7]),
            ([0, 4, 1, 2, 3, 5, 6, 7, 8], [0, 4, 1, 2, 3, 5, 8, 6, 7]),
            ([3, 1, 2, 0, 4, 5, 6, 7, 8], [3, 1, 2, 0, 4, 5, 8, 6, 7]),
        ] {
            assert_eq!(edited(&[0, 1, 2, 3, 4, 5, 8, 6, 7], &spell(&old, &new).unwrap()).unwrap(), both);
        }
        assert_eq!(spell(&old, &old), None);
    }
}
