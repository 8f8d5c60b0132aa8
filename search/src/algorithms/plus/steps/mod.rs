//! What a bird does on each kind of engine. A new kind is a file with a [`Stepper`](super::flock::Stepper), and a
//! branch in `start_and_anneal`.

mod block_lengths;
mod guessing;
mod order_edit;
mod rearranging;
mod screening;
mod sweeping;
mod trade_offs;

pub(super) use self::guessing::Guessing;
pub(super) use self::rearranging::search_stages;
pub(super) use self::screening::Screening;
pub(super) use self::sweeping::Sweeping;
