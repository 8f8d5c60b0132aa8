//! A move in an order, told by its jobs and not by their positions, so that it can be made in another order too.

use mombo_model::Job;

#[derive(Debug, PartialEq)]
pub(super) enum OrderEdit {
    Swap(Job, Job),
    /// The jobs go just behind the anchor, or just before it.
    Shift {
        jobs: Vec<Job>,
        anchor: Job,
        is_behind: bool,
    },
}

impl OrderEdit {
    /// The swap or the shift of one block that turns `old` into `new`. Nothing if they are the same.
    pub(super) fn between(old: &[Job], new: &[Job]) -> Option<Self> {
        let differs = |&position: &usize| old[position] != new[position];
        let changed = (0..old.len()).find(differs)?..(0..old.len()).rfind(differs)? + 1;
        let (old, new) = (&old[changed.clone()], &new[changed]);
        // A shift makes two neighbouring blocks change places. The shorter is taken for the one that moved.
        let (front, back) = old.split_at(old.iter().position(|&job| job == new[0])?);
        Some(if !(new.starts_with(back) && new.ends_with(front)) {
            Self::Swap(old[0], new[0])
        } else if front.len() <= back.len() {
            Self::Shift { jobs: front.to_vec(), anchor: back[back.len() - 1], is_behind: true }
        } else {
            Self::Shift { jobs: back.to_vec(), anchor: front[0], is_behind: false }
        })
    }

    pub(super) fn apply(&self, order: &mut Vec<Job>) {
        let position =
            |order: &[Job], job: Job| order.iter().position(|&other| other == job).expect("the order holds every job");
        match *self {
            Self::Swap(one, other) => {
                let (one, other) = (position(order, one), position(order, other));
                order.swap(one, other);
            }
            Self::Shift { ref jobs, anchor, is_behind } => {
                order.retain(|job| !jobs.contains(job));
                let slot = position(order, anchor) + usize::from(is_behind);
                order.splice(slot..slot, jobs.iter().copied());
            }
        }
    }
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
            let mut other = vec![0, 1, 2, 3, 4, 5, 8, 6, 7];
            OrderEdit::between(&old, &new).unwrap().apply(&mut other);
            assert_eq!(other, both);
        }
        assert_eq!(OrderEdit::between(&old, &old), None);
    }
}
