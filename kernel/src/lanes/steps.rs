//! The inner loops. Each is one generic body, compiled for every instruction set and lane width.

use mombo_model::Job;
use mombo_model::rows::{Row, Time};

use super::strips::{IN_FLIGHT, Lane, STRIP};
use crate::completions::Completions;
use crate::engine::SKIM;
use crate::moments::Moments;
use crate::vector::{Token, Vectors, prefetch};

type Rows<T> = [Row<T, STRIP>];
/// The vectors that are in flight together: a whole row on the widest registers, a part of it on others.
type Group<K, T, const G: usize = IN_FLIGHT> = [<K as Vectors<T>>::Vector; G];

/// Defines a function whose body is compiled for the instructions of its first argument.
macro_rules! vectorised {
    ($(#[$meta:meta])* fn $name:ident[$($generics:tt)*]($token:ident: K $(, $argument:ident: $kind:ty)* $(,)?) $(-> $result:ty)? $body:block) => {
        $(#[$meta])*
        #[inline(always)]
        pub(super) fn $name<$($generics)*>($token: K $(, $argument: $kind)*) $(-> $result)? {
            $token.vectorised(#[inline(always)] move || $body)
        }
    };
}

/// Where each group of a row begins.
#[inline(always)]
fn groups<K: Vectors<T>, T, const G: usize>() -> impl Iterator<Item = usize> {
    (0..STRIP / (G * K::LANES)).map(|group| group * G * K::LANES)
}

#[inline(always)]
fn load<K: Vectors<T>, T, const G: usize>(k: K, row: &Row<T, STRIP>, at: usize) -> Group<K, T, G> {
    let mut group = [k.load(&row[at..]); G];
    for (index, vector) in group.iter_mut().enumerate() {
        *vector = k.load(&row[at + index * K::LANES..]);
    }
    group
}

#[inline(always)]
fn store<K: Vectors<T>, T, const G: usize>(k: K, group: Group<K, T, G>, row: &mut Row<T, STRIP>, at: usize) {
    for (index, vector) in group.into_iter().enumerate() {
        k.store(vector, &mut row[at + index * K::LANES..]);
    }
}

macro_rules! lanewise {
    ($($name:ident = $operation:ident),*) => {$(
        #[inline(always)]
        fn $name<K: Vectors<T>, T, const G: usize>(k: K, mut a: Group<K, T, G>, b: Group<K, T, G>) -> Group<K, T, G> {
            for index in 0..G {
                a[index] = k.$operation(a[index], b[index]);
            }
            a
        }
    )*};
}
lanewise!(plus = add, minus = sub, later = max);

vectorised! {
    /// Runs `W` ≤ machines sublots of one job, `G` vectors at a time, from the departures `from` to those in `to`.
    ///
    /// Each sublot trails the one before it by a machine, so the departure that it waits for is still in a register.
    /// Meanwhile the rows `next` are fetched into the cache. Three sublots on four machines are at these machines:
    ///
    /// ```text
    /// step        0 1 | 2 | 3 4 5
    /// sublot 0    0 1 | 2 | 3
    /// sublot 1      0 | 1 | 2 3
    /// sublot 2        | 0 | 1 2 3
    /// ```
    ///
    /// A sublot leaves machine `t` once the one ahead has left `t + 1`, which is just above it in the same column. Only
    /// the first sublot loads departures, and only the last stores them. The bars part the three loops below.
    fn wave[K: Token + Vectors<T>, T: Lane, const W: usize, const G: usize, const MIRRORED: bool](
        k: K, from: &Rows<T>, times: &Rows<T>, to: &mut Rows<T>, next: &Rows<T>,
    ) {
        let machines = times.len();
        assert!(W <= machines && from.len() == machines && to.len() == machines);
        // With registers to spare, a time is loaded once and handed from sublot to sublot.
        let (last, is_roomy) = (machines - 1, 2 * W * G < K::REGISTERS);
        let time = |machine: usize| &times[if MIRRORED { last - machine } else { machine }];
        for at in groups::<K, T, G>() {
            let mut clocks: [Group<K, T, G>; W] = [load(k, &from[0], at); W];
            // The sublots enter the line one by one...
            for lead in 0..W - 1 {
                for sublot in 0..=lead {
                    let free = if sublot == 0 { load(k, &from[lead + 1], at) } else { clocks[sublot - 1] };
                    clocks[sublot] = later(k, plus(k, clocks[sublot], load(k, time(lead - sublot), at)), free);
                }
                clocks[lead + 1] = clocks[lead];
            }
            // ...move down it together...
            let mut held = clocks;
            for sublot in 1..W {
                held[sublot - 1] = load(k, time(W - 1 - sublot), at);
            }
            for lead in W - 1..last {
                let mut free = load(k, &from[lead + 1], at);
                for sublot in (0..W).rev() {
                    held[sublot] = if is_roomy && sublot > 0 { held[sublot - 1] } else { load(k, time(lead - sublot), at) };
                }
                for (clock, time) in clocks.iter_mut().zip(held) {
                    *clock = later(k, plus(k, *clock, time), free);
                    free = *clock;
                }
                if let Some(row) = next.get(lead + 1 - W) {
                    row[at..at + G * K::LANES].iter().step_by(64 / size_of::<T>()).for_each(prefetch);
                }
                store(k, free, &mut to[lead + 1 - W], at);
            }
            // ...and leave it one by one. Nothing blocks the last machine.
            for done in 0..W {
                clocks[done] = plus(k, clocks[done], load(k, time(last), at));
                for sublot in done + 1..W {
                    let finish = plus(k, clocks[sublot], load(k, time(last + done - sublot), at));
                    clocks[sublot] = later(k, finish, clocks[sublot - 1]);
                }
                store(k, clocks[W - 1], &mut to[last + done + 1 - W], at);
            }
        }
    }
}

vectorised! {
    /// Writes `leave` less its first row to `offsets`.
    fn rebase[K: Token + Vectors<T>, T: Lane](k: K, leave: &Rows<T>, offsets: &mut Rows<T>) {
        for at in groups::<K, T, IN_FLIGHT>() {
            let first: Group<K, T> = load(k, &leave[0], at);
            for (leave, offsets) in leave.iter().zip(&mut *offsets) {
                store(k, minus(k, load(k, leave, at), first), offsets, at);
            }
        }
    }
}

vectorised! {
    /// Like [`rebase`], and tells whether the offsets changed. The last machine is the last to forget.
    fn update[K: Token + Vectors<T>, T: Lane](k: K, leave: &Rows<T>, offsets: &mut Rows<T>) -> bool {
        let first = &leave[0];
        for machine in (1..leave.len()).rev() {
            let (now, was) = (&leave[machine], &offsets[machine]);
            let mut differs = false;
            for lane in 0..STRIP {
                differs |= now[lane] - first[lane] != was[lane];
            }
            if differs {
                for at in groups::<K, T, IN_FLIGHT>() {
                    let first: Group<K, T> = load(k, first, at);
                    for (leave, offsets) in leave[1..=machine].iter().zip(&mut offsets[1..]) {
                        store(k, minus(k, load(k, leave, at), first), offsets, at);
                    }
                }
                return true;
            }
        }
        false
    }
}

vectorised! {
    /// The longest path through a head and a tail. The tail is the mirrored shop's head, so its rows run backwards.
    fn join[K: Token + Vectors<T>, T: Lane](k: K, head: &Rows<T>, tail: &Rows<T>) -> Row<T, STRIP> {
        let mut joined = [T::default(); STRIP];
        for at in groups::<K, T, IN_FLIGHT>() {
            let mut longest = [k.splat(T::default()); IN_FLIGHT];
            for (head, tail) in head.iter().zip(tail.iter().rev()) {
                longest = later(k, longest, plus(k, load(k, head, at), load(k, tail, at)));
            }
            store(k, longest, &mut joined, at);
        }
        joined
    }
}

/// How much longer the path through `tail` is from `leave` than from `head`.
#[inline(always)]
pub(super) fn delay<K: Token + Vectors<T>, T: Lane>(
    k: K,
    head: &Rows<T>,
    leave: &Rows<T>,
    tail: &Rows<T>,
) -> Row<T, STRIP> {
    delay_less(k, head, leave, tail, &T::ZEROS)
}

vectorised! {
    /// [`delay`] less `saved`.
    fn delay_less[K: Token + Vectors<T>, T: Lane](
        k: K, head: &Rows<T>, leave: &Rows<T>, tail: &Rows<T>, saved: &Row<T, STRIP>,
    ) -> Row<T, STRIP> {
        let mut delays = [T::default(); STRIP];
        for at in groups::<K, T, IN_FLIGHT>() {
            let [mut without, mut with] = [[k.splat(T::default()); IN_FLIGHT]; 2];
            for ((head, leave), tail) in head.iter().zip(leave).zip(tail.iter().rev()) {
                let tail = load(k, tail, at);
                without = later(k, without, plus(k, load(k, head, at), tail));
                with = later(k, with, plus(k, load(k, leave, at), tail));
            }
            store(k, minus(k, minus(k, with, without), load(k, saved, at)), &mut delays, at);
        }
        delays
    }
}

vectorised! {
    /// Adds the makespans `base + more` to `moments`. A guessed one may fall below zero, and then counts as zero.
    fn tally[K: Token, T: Lane](k: K, moments: &mut Moments, base: &Row<T::Sum, STRIP>, more: &Row<T, STRIP>, is_short: bool) {
        let makespan = |lane: usize| (base[lane] + more[lane].into()).later(T::Sum::default()).into() as u64;
        if is_short {
            // Every CPU multiplies 32 bits by 32 into 64 in vectors, and none has vectors of 128-bit sums.
            let (mut sum, mut squares) = (0, 0);
            for lane in 0..STRIP {
                let makespan = u64::from(makespan(lane) as u32);
                sum += makespan;
                squares += makespan * makespan;
            }
            moments.sum += sum;
            moments.squares += u128::from(squares);
        } else {
            (0..STRIP).for_each(|lane| moments.add(makespan(lane)));
        }
    }
}

vectorised! {
    /// Writes `base + offsets` as a job's completions, from the scenario `first` on.
    fn write[K: Token, T: Lane](
        k: K, completions: &mut Completions<'_>, job: Job, first: usize, base: &Row<T::Sum, STRIP>, offsets: &Row<T, STRIP>,
    ) {
        let ticks = base.iter().zip(offsets).map(|(&base, &offset)| (base + offset.into()).into() as f64);
        completions.write(job, first, ticks);
    }
}

vectorised! {
    fn add[K: Token, T: Lane](k: K, total: &mut Row<T::Sum, STRIP>, row: &Row<T, STRIP>) {
        for lane in 0..STRIP {
            total[lane] = total[lane] + row[lane].into();
        }
    }
}

vectorised! {
    fn subtract[K: Token, T: Lane](k: K, total: &mut Row<T::Sum, STRIP>, row: &Row<T, STRIP>) {
        for lane in 0..STRIP {
            total[lane] = total[lane] - row[lane].into();
        }
    }
}

vectorised! {
    /// Replaces one of the terms of `total`.
    fn replace[K: Token, T: Lane](k: K, total: &mut Row<T::Sum, STRIP>, term: &mut Row<T, STRIP>, new: &Row<T, STRIP>) {
        for lane in 0..STRIP {
            total[lane] = total[lane] + (new[lane] - term[lane]).into();
            term[lane] = new[lane];
        }
    }
}

vectorised! {
    /// Lays the first scenarios of five strips side by side.
    fn gather[K: Token, T: Lane](k: K, from: [&Rows<T>; STRIP / SKIM], to: &mut Rows<T>) {
        assert!(from.iter().all(|rows| rows.len() == to.len()));
        for (machine, row) in to.iter_mut().enumerate() {
            for (part, from) in row.as_chunks_mut::<SKIM>().0.iter_mut().zip(from) {
                part.copy_from_slice(&from[machine][..SKIM]);
            }
        }
    }
}

vectorised! {
    /// The sum over each of the parts that [`gather`] laid side by side.
    fn sum_parts[K: Token, T: Lane](k: K, row: &Row<T, STRIP>) -> [T::Sum; STRIP / SKIM] {
        let mut sums = [T::Sum::default(); STRIP / SKIM];
        for (sum, part) in sums.iter_mut().zip(row.as_chunks::<SKIM>().0) {
            for &lane in part {
                *sum = *sum + lane.into();
            }
        }
        sums
    }
}
