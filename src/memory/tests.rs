use super::*;

#[test]
fn a_clone_of_pages_keeps_its_items_whatever_becomes_of_the_original() {
    let mut pages: Pages<usize> = (0..700).collect();
    let clone = pages.clone();
    pages.change_each(250..520, |index, item| *item += index);
    pages[3] = 0;
    pages.push(9);
    let changed = (0..700).map(|index| if index == 3 { 0 } else { index << u8::from((250..520).contains(&index)) });
    assert!(pages.iter().copied().eq(changed.chain([9])));
    assert!(clone.iter().copied().eq(0..700));
    assert_eq!((clone.get(699), clone.get(700)), (Some(&699), None));
}

#[test]
fn the_ledger_agrees_with_the_allocator_and_counts_a_shared_page_once() {
    let (mut ledger, page_bytes) = (Ledger::default(), 256 * 8);
    let mut pages: Pages<u64> = (0..256 * 100).collect();
    let (first, first_receipt) = ledger.enter(|| pages.clone());
    let alone = ledger.bytes();
    (pages[0], pages[9000]) = (1, 1);
    let (second, second_receipt) = ledger.enter(|| pages.clone());
    assert!((100 * page_bytes..105 * page_bytes).contains(&alone));
    assert!((2 * page_bytes..5 * page_bytes).contains(&(ledger.bytes() - alone)));

    let (all, before) = (ledger.bytes(), heap::held_bytes());
    ledger.strike(first_receipt);
    assert_eq!(ledger.bytes(), alone);
    ledger.strike(second_receipt);
    drop((pages, first, second));
    assert_eq!(ledger.bytes(), 0);
    assert!(before.wrapping_sub(heap::held_bytes()).abs_diff(all) < page_bytes);
}
