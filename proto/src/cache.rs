//! Instances kept in memory between tasks.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tokio::sync::OnceCell;

/// The bytes past which instances that are not in use are dropped.
const CAPACITY: usize = 256 << 20;
/// So many are kept whatever their size, so that two large solves can take turns.
const ALWAYS_KEPT: usize = 2;

/// How long an item that nobody asks for is kept when there is room: a second a megabyte, within bounds.
///
/// Small ones are soon made again, and many of them would be strewn over the heaps of all threads, and pin those.
fn idle_limit(bytes: usize) -> Duration {
    Duration::from_secs((bytes as u64 >> 20).clamp(3, 60))
}

type Slot<T> = Arc<OnceCell<(Arc<T>, usize)>>;

struct Entry<T> {
    hash: String,
    wanted_at: Instant,
    slot: Slot<T>,
}

/// What was made from each instance, by its hash. The least recently wanted goes first.
pub struct InstanceCache<T>(Mutex<VecDeque<Entry<T>>>);

impl<T> Default for InstanceCache<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> InstanceCache<T> {
    /// The item, which `load` makes, with its size in bytes, if it is not there. Callers share one load.
    pub async fn get<E>(&self, hash: &str, load: impl Future<Output = Result<(T, usize), E>>) -> Result<Arc<T>, E> {
        let slot = {
            let mut slots = self.slots();
            let found = slots.iter().rposition(|entry| entry.hash == hash).and_then(|place| slots.remove(place));
            let slot = found.map(|entry| entry.slot).unwrap_or_default();
            slots.push_back(Entry { hash: hash.to_owned(), wanted_at: Instant::now(), slot: Arc::clone(&slot) });
            slot
        };
        let loaded = slot.get_or_try_init(|| async { load.await.map(|(item, bytes)| (Arc::new(item), bytes)) }).await;
        let item = loaded.map(|(item, _)| Arc::clone(item));
        self.evict();
        item
    }

    fn evict(&self) {
        let mut slots = self.slots();
        let size = |slot: &Slot<T>| slot.get().map_or(0, |&(_, bytes)| bytes);
        let mut total: usize = slots.iter().map(|entry| size(&entry.slot)).sum();
        let mut newer = slots.len();
        slots.retain(|Entry { wanted_at, slot, .. }| {
            newer -= 1;
            let in_use = Arc::strong_count(slot) > 1 || slot.get().is_some_and(|(item, _)| Arc::strong_count(item) > 1);
            let has_room = total <= CAPACITY && wanted_at.elapsed() < idle_limit(size(slot));
            let kept = in_use || (slot.initialized() && (has_room || newer < ALWAYS_KEPT));
            total -= if kept { 0 } else { size(slot) };
            kept
        });
    }

    fn slots(&self) -> MutexGuard<'_, VecDeque<Entry<T>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gives the value that is in the cache, or else stores `value` as a third of the capacity and a byte.
    async fn get(cache: &InstanceCache<u32>, hash: &str, value: u32) -> Arc<u32> {
        cache.get(hash, async { Ok::<_, ()>((value, CAPACITY / 3 + 1)) }).await.unwrap()
    }

    #[tokio::test]
    async fn a_full_cache_drops_the_oldest_item_that_is_not_in_use() {
        let cache = InstanceCache::default();
        let _in_use = get(&cache, "a", 1).await;
        for hash in ["b", "c", "d"] {
            get(&cache, hash, 1).await;
        }
        assert_eq!(*get(&cache, "d", 2).await, 1);
        assert_eq!(*get(&cache, "a", 2).await, 1);
        assert_eq!(*get(&cache, "b", 2).await, 2);
    }
}
