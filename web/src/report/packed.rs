//! Long lists of whole numbers as short text. `assets/report/data.js` unpacks them.

/// A character holds five bits, and a sixth that says whether more follow.
const ALPHABET: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

/// Whole numbers, of which those near 0 take one character.
#[derive(Default)]
pub(super) struct Packed(pub(super) String);

impl Packed {
    pub(super) fn push(&mut self, number: i64) {
        let mut rest = ((number << 1) ^ (number >> 63)) as u64;
        while rest >= 32 {
            self.0.push(ALPHABET[32 + (rest % 32) as usize].into());
            rest /= 32;
        }
        self.0.push(ALPHABET[rest as usize].into());
    }

    /// Each of `times` as the ticks since the one before it, beginning `from` a time that the reader knows.
    pub(super) fn push_times(&mut self, tick: f64, mut from: f64, times: impl IntoIterator<Item = f64>) {
        let ticks = |time: f64| (time / tick).round().clamp(-1e15, 1e15) as i64;
        for time in times {
            self.push(ticks(time) - ticks(from));
            from = time;
        }
    }

    pub(super) fn of_times(tick: f64, times: impl IntoIterator<Item = f64>) -> String {
        let mut packed = Self::default();
        packed.push_times(tick, 0.0, times);
        packed.0
    }
}
