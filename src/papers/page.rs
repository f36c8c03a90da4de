//! The page of `windrow reproduce`.

use super::{Claim, Paper};
use crate::report::page::Page;
use crate::scene::builtin;

pub fn page(papers: &[Paper], seeds: u64) -> String {
    let mut page = Page::new("Three papers, reproduced");
    let claims: Vec<&Claim> = papers.iter().flat_map(Paper::claims).collect();
    let held = claims.iter().filter(|claim| claim.holds).count();
    page.finding(&format!("{held} of {} claims hold in Windrow {}.", claims.len(), env!("CARGO_PKG_VERSION")));
    page.paragraph(&format!(
        "Each experiment ran on the seeds 1 to {seeds}. Brackets and whiskers are 95% intervals over the seeds, and \
         ratios are geometric means of pairs with one seed. A claim holds only if its whole interval bears it out; \
         \"similar\" means within 10%. One that does not hold here may still hold with the values that its paper \
         leaves out. Times depend on the computer, and each is the lesser of two runs. Every other figure repeats exactly."
    ));
    let row = |paper: &Paper| {
        let (held, failed): (Vec<&Claim>, Vec<&Claim>) = paper.claims().partition(|claim| claim.holds);
        vec![paper.authors.to_owned(), paper.title.to_owned(), held.len().to_string(), failed.len().to_string()]
    };
    page.table(&["Authors", "Paper", "Hold", "Do not"], &papers.iter().map(row).collect::<Vec<_>>(), 2);
    let mut shown_scene = None;
    for paper in papers {
        page.heading(paper.authors);
        for experiment in &paper.experiments {
            page.subheading(experiment.title);
            page.paragraph(&experiment.method);
            experiment.claims.iter().for_each(|claim| page.verdict(claim.holds, claim.claim, &claim.measured));
            experiment.figures.iter().for_each(|row| page.figures(row));
            page.table(&["Value", "Size", "From"], &experiment.values, 3);
            if shown_scene.replace(experiment.scene) != Some(experiment.scene) {
                let label = format!("The scene: windrow run {}", experiment.scene);
                page.folded_code(&label, builtin::text(experiment.scene).unwrap_or_default());
            }
        }
    }
    page.finish()
}
