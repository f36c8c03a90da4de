//! The separate patches that standing crop forms on a field's threads.

use super::Span;

/// Spans that touch from thread to thread.
pub struct Cluster {
    /// Their lengths, added up.
    pub length_m: f64,
    /// The longest of them, and its thread.
    pub longest: (Span, usize),
}

/// Labels the connected components, by union–find. Each thread's spans are sorted and separate.
pub fn clusters<'a>(threads: impl Iterator<Item = &'a Vec<Span>>) -> Vec<Cluster> {
    let (mut spans, mut parents) = (Vec::<(Span, usize)>::new(), Vec::new());
    let mut below = 0..0;
    for (thread, own) in threads.enumerate() {
        let first = spans.len();
        for span in own {
            let number = spans.len();
            spans.push((*span, thread));
            parents.push(number);
            below.start += spans[below.clone()].partition_point(|other| other.0.high_m < span.low_m);
            for other in below.clone().take_while(|&other| spans[other].0.low_m <= span.high_m) {
                let root = root_of(&mut parents, other);
                parents[root] = number;
            }
        }
        below = first..spans.len();
    }
    let mut clusters: Vec<Cluster> = spans.iter().map(|&longest| Cluster { length_m: 0.0, longest }).collect();
    for (number, &(span, thread)) in spans.iter().enumerate() {
        let cluster = &mut clusters[root_of(&mut parents, number)];
        cluster.length_m += span.length_m();
        if span.length_m() > cluster.longest.0.length_m() {
            cluster.longest = (span, thread);
        }
    }
    clusters.retain(|cluster| cluster.length_m > 0.0);
    clusters
}

fn root_of(parents: &mut [usize], mut number: usize) -> usize {
    while parents[number] != number {
        parents[number] = parents[parents[number]];
        number = parents[number];
    }
    number
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arms_of_a_u_are_one_patch_and_an_island_is_another() {
        let threads = [
            vec![(0.0, 1.0), (4.0, 5.0), (8.0, 8.5)],
            vec![(0.0, 1.0), (4.0, 5.0)],
            vec![(0.5, 4.5)],
            vec![],
            vec![(0.0, 2.0)],
        ]
        .map(|spans| spans.into_iter().map(|(low_m, high_m)| Span { low_m, high_m }).collect());
        let found: Vec<_> = clusters(threads.iter()).iter().map(|each| (each.length_m, each.longest.1)).collect();
        assert_eq!(found, [(0.5, 0), (8.0, 2), (2.0, 4)]);
    }
}
