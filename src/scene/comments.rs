//! Carries a file's comments over to the text that replaces it. Each stays with the value that it was written for.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::outline::Outline;

/// `new` with the comments of `old`. One whose value is gone moves to the value around that.
pub fn carried_over(old: &str, new: &str) -> String {
    let ((before, comments), after) = (Outline::with_comments(old), Outline::of(new));
    let mut values = Vec::new();
    pair_up(&before, &after, &mut values);
    // For each line of the new text, by its start: the comments above it, and those at its end.
    let mut placed: BTreeMap<usize, [Vec<&str>; 2]> = BTreeMap::new();
    let (old_lines, new_lines) = (line_starts(old), line_starts(new));
    let start_of = |lines: &[usize], offset: usize| lines[lines.partition_point(|&start| start <= offset) - 1];
    for Range { start, end } in comments {
        let line = start_of(&old_lines, start);
        let trails = !old[line..start].trim_start().is_empty();
        let subject = values.get(values.partition_point(|value| value.0 < if trails { line } else { end }));
        let place = subject.map_or(new.len(), |value| start_of(&new_lines, value.1));
        placed.entry(place).or_default()[usize::from(trails && subject.is_some())].push(old[start..end].trim_end());
    }
    let mut text = String::with_capacity(new.len());
    for (start, line) in new_lines.into_iter().zip(new.split('\n')) {
        let [mut above, mut beside] = placed.remove(&start).unwrap_or_default();
        // A line has room for one comment at its end.
        let last = beside.pop().map(|comment| format!(" {comment}")).unwrap_or_default();
        above.extend(beside);
        let indent = &line[..line.len() - line.trim_start().len()];
        text.extend(above.into_iter().flat_map(|comment| [indent, comment, "\n"]));
        text.extend([line, &last, if start < new.len() { "\n" } else { "" }]);
    }
    text
}

fn line_starts(text: &str) -> Vec<usize> {
    [0].into_iter().chain(text.match_indices('\n').map(|(end, _)| end + 1)).collect()
}

/// Where each old value starts, in order, and where the new one that stands for it does.
fn pair_up(old: &Outline, new: &Outline, values: &mut Vec<(usize, usize)>) {
    values.push((old.start(), new.start()));
    // An item of a list is known by its name or its place on the farm, since those before it may have been removed.
    let marks: BTreeMap<_, _> = new.children.iter().filter_map(|item| Some((mark(item)?, item))).collect();
    let old_marks: BTreeSet<_> = old.children.iter().filter_map(mark).collect();
    let is_unclaimed = |item: &&Outline| mark(item).is_none_or(|mark| !old_marks.contains(&mark));
    for (index, child) in old.children.iter().enumerate() {
        let same = match child.key {
            Some(key) => new.child(key),
            None => {
                let by_order = new.children.get(index).filter(|_| new.children.len() >= old.children.len());
                match mark(child) {
                    Some(mark) => marks.get(&mark).copied().or(by_order.filter(is_unclaimed)),
                    None => by_order,
                }
            }
        };
        match same {
            Some(same) => pair_up(child, same, values),
            None => orphan(child, new.start(), values),
        }
    }
}

fn orphan(old: &Outline, place: usize, values: &mut Vec<(usize, usize)>) {
    values.push((old.start(), place));
    old.children.iter().for_each(|child| orphan(child, place, values));
}

fn mark(item: &Outline) -> Option<String> {
    let name = item.child("name").map(|name| name.head).filter(|&name| name != "\"\"");
    let place = ["at", "center", "from"].into_iter().find_map(|key| item.child(key)).unwrap_or(item);
    let numbers = place.children.iter().map(|number| number.head.parse::<f64>().ok().map(|number| number.to_string()));
    let place = || Some(numbers.collect::<Option<Vec<_>>>()?.join(" ")).filter(|place| !place.is_empty());
    name.map(str::to_owned).or_else(place)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Scene, builtin};

    const FARM: &str = r#"// Surveyed in May.
Scene(
    version: 1,
    name: "No // comment",
    field: (
        boundary: [(0, 0), (60, 0), (60, 40), (0, 40)],
        headland_m: 8, // the ditch /* is */ deep
    ),
    /* On the /* old */ mast. */
    chargers: [(at: (30, 2))],
    robots: [
        // Sold.
        (name: "Ada", at: (10, 3)),
        // Leased.
        (name: "Bo", at: (50, 3)),
    ],
)
// The end."#;

    #[test]
    fn each_comment_stays_with_its_value_when_values_change_or_go() {
        let mut scene = Scene::parse(FARM, "farm").unwrap();
        scene.robots.remove(0);
        scene.set("field.headland_m", "9").unwrap();
        let text = carried_over(FARM, &scene.to_ron());
        assert_eq!(Scene::parse(&text, "saved").unwrap(), scene);
        let lines: Vec<&str> = text.lines().map(str::trim).collect();
        let after = |comment: &str| {
            lines.iter().skip_while(|line| **line != comment).skip(1).take(2).copied().collect::<String>()
        };
        assert!(after("// Surveyed in May.").starts_with("Scene("), "{text}");
        assert!(after("/* On the /* old */ mast. */").starts_with("chargers"), "{text}");
        assert!(after("// Sold.").starts_with("robots") && after("// Leased.").contains("\"Bo\""), "{text}");
        assert!(lines.iter().any(|line| line.contains("headland_m: 9") && line.ends_with("/* is */ deep")), "{text}");
        assert_eq!((lines.last(), text.matches("// comment").count()), (Some(&"// The end."), 1));
        assert_eq!(carried_over(&text, &scene.to_ron()).matches("//").count(), text.matches("//").count());
    }

    #[test]
    fn a_comment_may_stand_anywhere() {
        let plain = builtin::text("bad-day").unwrap();
        let scene = Scene::parse(plain, "scene").unwrap();
        let body = &plain[plain.find("Scene(").unwrap()..];
        let old = body.replace(": (", "/* a */: // b\n(/* c\n*/").replace("),\n", ") // d\n,\n");
        assert_eq!(Scene::parse(&old, "old").unwrap(), scene);
        let text = carried_over(&old, &scene.to_ron());
        assert_eq!(Scene::parse(&text, "new").unwrap(), scene);
        assert_eq!(
            ["/* a", "// b", "/* c", "// d"].map(|mark| text.matches(mark).count() == old.matches(mark).count()),
            [true; 4]
        );
    }
}
