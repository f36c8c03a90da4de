//! A value that its clones share until one of them changes it.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use super::heap;

thread_local! {
    /// Some while [`noting_shared`] runs.
    static NOTED: RefCell<Option<Vec<Arc<dyn Block>>>> = const { RefCell::new(None) };
}

/// A shared value of any type.
pub trait Block: Send + Sync {
    fn bytes(&self) -> usize;
}

impl<T: Clone + Send + Sync> Block for T {
    fn bytes(&self) -> usize {
        heap::measured(|| Arc::new(self.clone())).1
    }
}

#[derive(Debug, Default)]
pub struct CopyOnWrite<T>(Arc<T>);

impl<T> From<T> for CopyOnWrite<T> {
    fn from(value: T) -> Self {
        Self(Arc::new(value))
    }
}

impl<T: Clone + Send + Sync + 'static> Clone for CopyOnWrite<T> {
    fn clone(&self) -> Self {
        NOTED.with_borrow_mut(|noted| noted.iter_mut().for_each(|noted| noted.push(self.0.clone())));
        Self(Arc::clone(&self.0))
    }
}

impl<T> Deref for CopyOnWrite<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Clone> DerefMut for CopyOnWrite<T> {
    fn deref_mut(&mut self) -> &mut T {
        Arc::make_mut(&mut self.0)
    }
}

/// What `copy` gives, and the values that it shared rather than copied.
pub fn noting_shared<T>(copy: impl FnOnce() -> T) -> (T, Vec<Arc<dyn Block>>) {
    NOTED.set(Some(Vec::new()));
    (copy(), NOTED.take().unwrap_or_default())
}
