use super::*;

#[test]
fn the_page_and_the_list_give_each_claim_the_same_verdict() {
    let desk = Desk::new();
    desk.run("reproduce --out new/papers --seeds 3", 0);
    let claims: Vec<Value> = serde_json::from_str(&desk.read("new/papers/claims.json")).unwrap();
    let page = desk.read("new/papers/index.html");
    let verdicts: Vec<bool> = page.split("<b>").skip(1).map(|rest| rest.starts_with("Holds")).collect();
    assert_eq!(verdicts, claims.iter().map(|claim| claim["holds"].as_bool().unwrap()).collect::<Vec<_>>());
    assert!(page.matches("<svg").count() > 20 && !page.contains("NaN"));

    // Even three seeds settle these, and none of them rests on a clock.
    for (paper, begins, holds) in [
        ("Chitre", "Later trees are smaller", true),
        ("Chitre", "Algorithm 5 sends the robot to charge", true),
        ("Raj", "A lower radius gives a shorter path (abstract), if the neighbour", false),
        ("Oum", "The velocity cannot follow a jump", true),
    ] {
        let claim = claims.iter().find(|claim| claim["claim"].as_str().unwrap().starts_with(begins)).unwrap();
        assert!(claim["paper"].as_str().unwrap().starts_with(paper) && claim["holds"] == holds, "{claim}");
    }
}

#[test]
fn a_folder_that_cannot_be_made_and_too_few_seeds_are_refused() {
    let desk = Desk::new();
    desk.refuses("reproduce --out farm.ron", &["farm.ron"]);
    desk.refuses("reproduce --out papers --seeds 1", &["--seeds"]);
    assert_eq!(desk.read("farm.ron"), FARM);
}

#[test]
fn the_papers_scenes_run_as_they_are() {
    let desk = Desk::new();
    for scene in ["wall", "mission", "obstacles", "lobby"] {
        assert_eq!(desk.json(&format!("run papers/{scene}"), 0)["collisions"], 0, "{scene}");
    }
}
