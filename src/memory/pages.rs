//! A list whose clones share each page until one of them changes it.

use std::ops::{Index, IndexMut, Range};

use super::CopyOnWrite;

/// Smaller pages suit a list that is changed in many places at once.
#[derive(Debug)]
pub struct Pages<T, const PAGE_ITEMS: usize = 256> {
    /// The last is padded with items that mean nothing.
    pages: Vec<CopyOnWrite<[T; PAGE_ITEMS]>>,
    len: usize,
}

impl<T: Clone + Send + Sync + 'static, const PAGE_ITEMS: usize> Pages<T, PAGE_ITEMS> {
    /// Takes one page of memory until it is changed.
    pub fn filled(item: T, len: usize) -> Self {
        Self { pages: vec![page_of(&item); len.div_ceil(PAGE_ITEMS)], len }
    }

    pub fn fill(&mut self, item: T) {
        *self = Self::filled(item, self.len);
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn get(&self, index: usize) -> Option<&T> {
        (index < self.len).then(|| &self[index])
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.pages.iter().flat_map(|page| page.iter()).take(self.len)
    }

    pub fn push(&mut self, item: T) {
        let index = self.len;
        self.len += 1;
        if index.is_multiple_of(PAGE_ITEMS) { self.pages.push(page_of(&item)) } else { self[index] = item }
    }

    /// Quicker than indexing each item, which asks every time whether its page is shared.
    pub fn change_each(&mut self, mut indices: Range<usize>, mut change: impl FnMut(usize, &mut T)) {
        while !indices.is_empty() {
            let page = indices.start / PAGE_ITEMS;
            let (items, end) = (&mut *self.pages[page], indices.end.min((page + 1) * PAGE_ITEMS));
            for index in indices.start..end {
                change(index, &mut items[index % PAGE_ITEMS]);
            }
            indices.start = end;
        }
    }
}

fn page_of<T: Clone, const PAGE_ITEMS: usize>(item: &T) -> CopyOnWrite<[T; PAGE_ITEMS]> {
    std::array::from_fn(|_| item.clone()).into()
}

impl<T, const PAGE_ITEMS: usize> Default for Pages<T, PAGE_ITEMS> {
    fn default() -> Self {
        Self { pages: Vec::new(), len: 0 }
    }
}

impl<T: Clone + Send + Sync + 'static, const PAGE_ITEMS: usize> Clone for Pages<T, PAGE_ITEMS> {
    fn clone(&self) -> Self {
        Self { pages: self.pages.clone(), len: self.len }
    }
}

impl<T: Clone + Send + Sync + 'static, const PAGE_ITEMS: usize> FromIterator<T> for Pages<T, PAGE_ITEMS> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut pages = Self::default();
        items.into_iter().for_each(|item| pages.push(item));
        pages
    }
}

impl<T, const PAGE_ITEMS: usize> Index<usize> for Pages<T, PAGE_ITEMS> {
    type Output = T;
    fn index(&self, index: usize) -> &T {
        debug_assert!(index < self.len);
        &self.pages[index / PAGE_ITEMS][index % PAGE_ITEMS]
    }
}

impl<T: Clone, const PAGE_ITEMS: usize> IndexMut<usize> for Pages<T, PAGE_ITEMS> {
    fn index_mut(&mut self, index: usize) -> &mut T {
        debug_assert!(index < self.len);
        &mut self.pages[index / PAGE_ITEMS][index % PAGE_ITEMS]
    }
}
