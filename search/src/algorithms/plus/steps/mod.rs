//! What a bird does on each kind of engine. A new kind is a file with a [`Stepper`](super::flock::Stepper), and a
//! branch in `start_and_anneal`.

mod block_lengths;
mod guessing;
mod screening;
mod sweeping;

pub(super) use self::guessing::Guessing;
pub(super) use self::screening::Screening;
pub(super) use self::sweeping::Sweeping;
