//! The 64-bit FNV-1a hash, which unlike the standard library's is the same in every release. It is part of the format.

/// A hash in the making. It shows damage, and is no proof against forgery.
#[derive(Clone, Copy)]
pub(crate) struct Checksum(u64);

impl Checksum {
    pub(crate) const EMPTY: Self = Self(0xcbf2_9ce4_8422_2325);

    /// Adds a line of text.
    pub(crate) fn line(self, text: &str) -> Self {
        self.bytes(text.as_bytes()).bytes(b"\n")
    }

    pub(crate) fn count(self, count: u64) -> Self {
        self.bytes(&count.to_le_bytes())
    }

    pub(crate) fn numbers(self, numbers: &[f64]) -> Self {
        numbers.iter().fold(self.count(numbers.len() as u64), |sum, number| sum.count(number.to_bits()))
    }

    pub(crate) fn hex(self) -> String {
        format!("{:016x}", self.0)
    }

    fn bytes(self, bytes: &[u8]) -> Self {
        Self(bytes.iter().fold(self.0, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)))
    }
}
