//! Keeping a few of many.

/// At most so many of `items`, evenly spaced from the first to the last.
pub fn evenly<T: Clone>(items: &[T], most: usize) -> Vec<T> {
    let kept = items.len().min(most);
    (0..kept).map(|rank| items[rank * (items.len() - 1) / (kept - 1).max(1)].clone()).collect()
}
