//! What lets many clones of a run fit in memory, and tells how much they take.

mod copy_on_write;
mod heap;
mod ledger;
mod pages;
#[cfg(test)]
mod tests;

pub use copy_on_write::CopyOnWrite;
pub use heap::CountingAllocator;
pub use ledger::{Ledger, Receipt};
pub use pages::Pages;
