//! A queue that gives the cheapest entry first, and of equal ones the earliest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Debug)]
pub struct Queue<T> {
    /// The cost's bits above the entry's number: floats that are not negative sort as their bits do.
    keys: BinaryHeap<Reverse<u64>>,
    entries: Vec<T>,
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Self { keys: BinaryHeap::new(), entries: Vec::new() }
    }
}

/// A clone leaves out the entries that have been taken.
impl<T: Clone> Clone for Queue<T> {
    fn clone(&self) -> Self {
        let mut keys: Vec<u64> = self.keys.iter().map(|key| key.0).collect();
        keys.sort_unstable_by_key(|&key| key as u32);
        Self {
            entries: keys.iter().map(|&key| self.entries[key as u32 as usize].clone()).collect(),
            keys: keys.iter().zip(0..).map(|(key, entry)| Reverse(key >> 32 << 32 | entry)).collect(),
        }
    }
}

impl<T: Copy> Queue<T> {
    pub fn push(&mut self, cost: f64, entry: T) {
        self.keys.push(Reverse(u64::from((cost as f32).abs().to_bits()) << 32 | self.entries.len() as u64));
        self.entries.push(entry);
    }

    pub fn pop(&mut self) -> Option<T> {
        self.keys.pop().map(|Reverse(key)| self.entries[key as u32 as usize])
    }

    pub fn least_cost(&self) -> Option<f64> {
        self.keys.peek().map(|Reverse(key)| f64::from(f32::from_bits((key >> 32) as u32)))
    }

    pub fn clear(&mut self) {
        self.keys.clear();
        self.entries.clear();
    }
}
