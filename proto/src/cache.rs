//! Instances kept in memory between tasks, within a limit that is kept before anything is loaded.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use mombo_model::option;
use mombo_search::mib_needed;
use tokio::sync::OnceCell;
use tonic::{Code, Status};

use crate::error::refusal;

/// The bytes past which instances that are not in use are dropped, though nothing needs their room.
const IDLE_BYTES: u64 = 256 << 20;
/// So many are kept beyond that, so that two large solves can take turns.
const ALWAYS_KEPT: usize = 2;
const RETRY: Duration = Duration::from_millis(20);

/// How long an item that nobody asks for is kept when there is room: a second a megabyte, within bounds.
///
/// Small ones are soon made again, and many of them would be strewn over the heaps of all threads, and pin those.
fn idle_limit(bytes: u64) -> Duration {
    Duration::from_secs((bytes >> 20).clamp(3, 60))
}

/// Bytes of a cache's limit, which go back to it when this is dropped.
pub struct Reservation {
    bytes: u64,
    used: Arc<AtomicU64>,
}

impl Reservation {
    /// How many they are.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.used.fetch_sub(self.bytes, Ordering::Relaxed);
    }
}

/// An item, and the memory that it holds for as long as anyone has it.
pub type Cached<T> = Arc<(T, Reservation)>;

struct Entry<T> {
    key: String,
    wanted_at: Instant,
    slot: Arc<OnceCell<Cached<T>>>,
}

impl<T> Entry<T> {
    fn bytes(&self) -> u64 {
        self.slot.get().map_or(0, |item| item.1.bytes)
    }

    fn is_in_use(&self) -> bool {
        Arc::strong_count(&self.slot) > 1 || self.slot.get().is_some_and(|item| Arc::strong_count(item) > 1)
    }
}

/// What was made from each instance. The least recently wanted goes first.
pub struct InstanceCache<T> {
    entries: Mutex<VecDeque<Entry<T>>>,
    limit: u64,
    used: Arc<AtomicU64>,
    /// Whose memory it is, for messages.
    owner: &'static str,
}

impl<T> InstanceCache<T> {
    /// A cache whose items and reservations never pass `limit` bytes together.
    pub fn new(limit: u64, owner: &'static str) -> Self {
        Self { entries: Mutex::default(), limit, used: Arc::default(), owner }
    }

    /// The bytes that it has in all.
    pub fn limit(&self) -> u64 {
        self.limit
    }

    /// Refuses what could not fit even alone.
    pub fn check_fits(&self, bytes: u64) -> Result<(), Status> {
        if bytes <= self.limit {
            return Ok(());
        }
        let (owner, needed) = (self.owner, mib_needed(bytes));
        Err(refusal(
            Code::ResourceExhausted,
            format!("the instance needs {needed} MiB of memory in {owner}, which has {}", mib_needed(self.limit)),
            format!("use fewer scenarios, or give {owner} more memory and check its {}", option("memory-mib")),
        ))
    }

    /// Waits until `bytes` are free, and drops items that are not in use to free them.
    pub async fn reserve(&self, bytes: u64) -> Result<Reservation, Status> {
        self.check_fits(bytes)?;
        loop {
            {
                // Only the holder of this lock adds to what is used.
                let mut entries = self.entries();
                let is_short = || self.limit - self.used.load(Ordering::Relaxed) < bytes;
                while is_short()
                    && let Some(idle) = entries.iter().position(|entry| !entry.is_in_use())
                {
                    entries.remove(idle);
                }
                if !is_short() {
                    self.used.fetch_add(bytes, Ordering::Relaxed);
                    return Ok(Reservation { bytes, used: Arc::clone(&self.used) });
                }
            }
            tokio::time::sleep(RETRY).await;
        }
    }

    /// The item of `key`. If it is not there, `load` makes it once its `bytes` are free. Callers share one load.
    pub async fn get<F>(&self, key: &str, bytes: u64, load: impl FnOnce(Reservation) -> F) -> Result<Cached<T>, Status>
    where
        F: Future<Output = Result<(T, Reservation), Status>>,
    {
        let slot = {
            let mut entries = self.entries();
            let found = entries.iter().rposition(|entry| entry.key == key).and_then(|place| entries.remove(place));
            let slot = found.map(|entry| entry.slot).unwrap_or_default();
            entries.push_back(Entry { key: key.to_owned(), wanted_at: Instant::now(), slot: Arc::clone(&slot) });
            slot
        };
        let load = || async { load(self.reserve(bytes).await?).await.map(Arc::new) };
        let item = slot.get_or_try_init(load).await.cloned();
        self.drop_idle();
        item
    }

    fn drop_idle(&self) {
        let mut entries = self.entries();
        let mut total: u64 = entries.iter().map(Entry::bytes).sum();
        let mut newer = entries.len();
        entries.retain(|entry| {
            newer -= 1;
            let has_room = total <= IDLE_BYTES && entry.wanted_at.elapsed() < idle_limit(entry.bytes());
            let kept = entry.is_in_use() || (entry.slot.initialized() && (has_room || newer < ALWAYS_KEPT));
            total -= if kept { 0 } else { entry.bytes() };
            kept
        });
    }

    fn entries(&self) -> MutexGuard<'_, VecDeque<Entry<T>>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gives the value that is in the cache, or else stores `value` as 10 bytes.
    async fn get(cache: &InstanceCache<u32>, key: &str, value: u32) -> Cached<u32> {
        cache.get(key, 10, |room| async move { Ok((value, room)) }).await.unwrap()
    }

    #[tokio::test]
    async fn a_full_cache_drops_the_oldest_item_that_is_not_in_use() {
        let cache = InstanceCache::new(35, "a test");
        let _in_use = get(&cache, "a", 1).await;
        for key in ["b", "c", "d"] {
            get(&cache, key, 1).await;
        }
        for (key, value) in [("c", 1), ("d", 1), ("a", 1), ("b", 2)] {
            assert_eq!(get(&cache, key, 2).await.0, value, "{key}");
        }
    }

    #[tokio::test]
    async fn a_load_waits_for_memory_that_is_in_use_and_one_that_can_never_fit_is_refused() {
        let cache = InstanceCache::new(15, "a test");
        let in_use = get(&cache, "a", 1).await;
        assert!(tokio::time::timeout(3 * RETRY, get(&cache, "b", 1)).await.is_err());
        drop(in_use);
        assert_eq!(get(&cache, "b", 2).await.0, 2);
        assert_eq!(cache.reserve(16).await.err().unwrap().code(), Code::ResourceExhausted);
    }
}
