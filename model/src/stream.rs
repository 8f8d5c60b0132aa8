//! Random streams that are the same in every release.

use rand_pcg::Pcg64Mcg;

/// The generator behind every random choice.
pub type Stream = Pcg64Mcg;

/// A stream of its own for each list of keys.
pub fn stream(keys: &[u64]) -> Stream {
    let low = keys.iter().fold(0, |hash, &key| mix(hash ^ key));
    Pcg64Mcg::new(u128::from(mix(low)) << 64 | u128::from(low))
}

/// One step of SplitMix64 (Steele, Lea and Flood 2014).
fn mix(state: u64) -> u64 {
    let z = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}
