//! The memory that a set of copies takes together. What several of them share counts once.

use std::collections::HashMap;
use std::sync::Arc;

use super::copy_on_write::{Block, noting_shared};
use super::heap;

#[derive(Default)]
pub struct Ledger {
    bytes: usize,
    /// By address: how often a block is held, and its bytes.
    blocks: HashMap<usize, (usize, usize)>,
}

/// What one copy holds.
pub struct Receipt {
    own_bytes: usize,
    shared: Vec<Arc<dyn Block>>,
}

impl Ledger {
    /// Zero in a program without the [`CountingAllocator`](super::CountingAllocator).
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn enter<T>(&mut self, copy: impl FnOnce() -> T) -> (T, Receipt) {
        let ((made, shared), own_bytes) = heap::measured(|| noting_shared(copy));
        self.bytes += own_bytes;
        for block in &shared {
            let (holders, bytes) = self.blocks.entry(address(block)).or_insert_with(|| (0, Block::bytes(&**block)));
            self.bytes += if *holders == 0 { *bytes } else { 0 };
            *holders += 1;
        }
        (made, Receipt { own_bytes, shared })
    }

    pub fn strike(&mut self, receipt: Receipt) {
        self.bytes -= receipt.own_bytes;
        for address in receipt.shared.iter().map(address) {
            if let Some((holders, bytes)) = self.blocks.get_mut(&address) {
                *holders -= 1;
                if *holders == 0 {
                    self.bytes -= *bytes;
                    self.blocks.remove(&address);
                }
            }
        }
    }
}

fn address(block: &Arc<dyn Block>) -> usize {
    Arc::as_ptr(block).addr()
}
