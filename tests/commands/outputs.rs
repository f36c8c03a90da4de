use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::{Desk, FARM};

const FIELD: &str = "POLYGON((9 52, 9.0012 52, 9.0012 52.0005, 9 52.0005))";

/// A command for each kind of file, up to the file's name.
const WRITERS: [&str; 13] = [
    "import field.wkt -o",
    "run farm.ron --trace",
    "run farm.ron --svg",
    "run farm.ron --timeline",
    "run farm.ron --geojson",
    "run farm.ron --waypoints",
    "run farm.ron --mcap",
    "plan farm.ron --paths",
    "plan farm.ron --ompl-log",
    "score 2 --save-plan",
    "score 2 --save-level",
    "export farm.ron --robot 0 --format qgc -o",
    "export farm.ron --robot 0 --format wpl -o",
];

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("field.wkt", FIELD);
    desk
}

/// Every file and folder under `folder`, hidden or not, with its contents.
fn snapshot(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut all = BTreeMap::new();
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            all.extend(snapshot(&path));
        }
        all.insert(path.clone(), fs::read(path).unwrap_or_default());
    }
    all
}

#[track_caller]
fn assert_kept(desk: &Desk, command: &str, name: &str) {
    let before = snapshot(desk.0.path());
    desk.refuses(command, &[name, "move or delete it"]);
    assert!(snapshot(desk.0.path()) == before, "{command}");
}

/// Runs a command that may end with status 0 or 1, as a score without a star does.
#[track_caller]
fn assert_writes(desk: &Desk, command: &str) {
    let mut program = std::process::Command::new(env!("CARGO_BIN_EXE_windrow"));
    let ended = program.args(command.split(' ')).current_dir(desk.0.path()).output().unwrap();
    assert!(matches!(ended.status.code(), Some(0 | 1)), "{command}: {}", String::from_utf8_lossy(&ended.stderr));
}

#[test]
fn an_output_replaces_an_empty_file_or_one_of_its_own_kind_and_no_other() {
    let desk = desk();
    for (number, writer) in WRITERS.iter().enumerate() {
        desk.write(&format!("out{number}"), "");
        for _ in 0..2 {
            assert_writes(&desk, &format!("{writer} out{number}"));
        }
    }
    for (own, writer) in WRITERS.iter().enumerate() {
        for name in (0..WRITERS.len()).filter(|&other| other != own).map(|other| format!("out{other}")) {
            assert_kept(&desk, &format!("{writer} {name}"), &name);
        }
    }
    desk.run("plan farm.ron --svg out2", 0);
    desk.run("import field.wkt --robots 5 -o out0", 0);
    assert_eq!(desk.json("check out0", 0)["robots"], 5);
}

#[test]
fn a_users_own_file_in_the_same_format_is_kept() {
    let desk = desk();
    let plan = r#"{"fileType": "Plan", "groundStation": "QGroundControl", "version": 1}"#;
    let mission =
        "QGC WPL 110\n0\t1\t0\t16\t0\t0\t0\t0\t52.0\t9.0\t0.0\t1\n1\t0\t3\t16\t0\t0\t0\t0\t52.1\t9.0\t0.0\t1\n";
    let own: [(&str, &[u8]); 9] = [
        ("run farm.ron --geojson", br#"{"type":"FeatureCollection","name":"North","features":[]}"#),
        ("run farm.ron --trace", b"x_m,y_m\n0,0\n9,0\n9,9\n"),
        ("run farm.ron --svg", br#"<svg xmlns="http://www.w3.org/2000/svg" role="img"><g/></svg>"#),
        ("run farm.ron --svg", b"P5 2 1 255 \x00\xff"),
        ("run farm.ron --mcap", b"\x89MCAP0\r\n\x01\x13\0\0\0\0\0\0\0\x04\0\0\0ros2\x07\0\0\0libmcap"),
        ("export farm.ron --robot 0 --format qgc -o", plan.as_bytes()),
        ("export farm.ron --robot 0 --format wpl -o", mission.as_bytes()),
        ("size farm.ron --deadline-h 9 -o", FARM.as_bytes()),
        ("score 2 --save-replay", FARM.as_bytes()),
    ];
    for (writer, contents) in own {
        desk.write("mine", contents);
        assert_kept(&desk, &format!("{writer} mine"), "mine");
    }
    desk.write("rover.param", "WP_SPEED,1.2\n");
    assert_kept(&desk, "export farm.ron --robot 0 --format qgc -o rover.plan", "rover.param");
}

#[test]
fn a_scene_or_a_plan_is_kept_after_any_edit() {
    let desk = desk();
    for (writer, name) in [("import field.wkt -o", "scene.ron"), ("score 2 --save-plan", "plan.ron")] {
        assert_writes(&desk, &format!("{writer} {name}"));
        let text = desk.read(name);
        let edits = [
            text.replacen("0", "1", 1),
            format!("// Mine.\n{text}"),
            format!("{text}// Mine.\n"),
            text.replacen(",\n", ", // Mine.\n", 1),
            text[..text.rfind("//").unwrap()].to_owned(),
        ];
        for edited in edits {
            desk.write(name, edited);
            assert_kept(&desk, &format!("{writer} {name}"), name);
        }
    }
}

#[test]
fn task_data_that_a_terminal_has_written_is_kept_in_any_letter_case() {
    let desk = desk();
    let export = "export farm.ron --robot 0 --format isoxml -o TASKDATA";
    desk.run(export, 0);
    desk.run(export, 0);
    let ours = desk.read("TASKDATA/TASKDATA.XML");
    fs::remove_file(desk.0.path().join("TASKDATA/TASKDATA.XML")).unwrap();
    let theirs = [
        ours.replace("Windrow", "Farm office"),
        ours.replace(r#"DataTransferOrigin="1""#, r#"DataTransferOrigin="2""#),
        ours.replace("</TSK>", r#"<TLG A="TLG00001"/></TSK>"#),
    ];
    for (name, text) in ["TASKDATA.XML", "TaskData.xml", "taskdata.xml"].into_iter().zip(theirs) {
        desk.write(&format!("TASKDATA/{name}"), text);
        assert_kept(&desk, export, name);
        fs::remove_file(desk.0.path().join("TASKDATA").join(name)).unwrap();
    }
}

#[test]
fn a_users_file_in_a_folder_of_results_is_kept() {
    let desk = desk();
    let batch = "batch farm.ron --seeds 1-2 --sweep chargers.0.power_w=2000,3000 --out study";
    for command in [batch, batch, "report study"] {
        desk.run(command, 0);
    }
    for name in ["runs.csv", "summary.csv", "differences.csv", "report.html"] {
        let (path, ours) = (format!("study/{name}"), desk.read(&format!("study/{name}")));
        desk.write(&path, "mine");
        assert_kept(&desk, "report study", name);
        desk.write(&path, ours);
    }
    fs::create_dir(desk.0.path().join("site")).unwrap();
    desk.write("site/claims.json", "[]");
    assert_kept(&desk, "reproduce --out site", "claims.json");
    for name in ["index.html", "report.html"] {
        desk.write(&format!("site/{name}"), "<!DOCTYPE html>\n<html lang=\"en\">\n</html>");
    }
    assert_kept(&desk, "reproduce --out site", "index.html");
    desk.refuses("batch farm.ron --seeds 1-2 --out site", &["report.html"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_command_that_is_killed_leaves_no_file_and_no_folder() {
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};

    let desk = desk();
    let before = snapshot(desk.0.path());
    let large =
        "farm.ron --set field.boundary=[(0,0),(900,0),(900,900),(0,900)] --set robots.*.battery.capacity_wh=9000";
    for (command, signal) in [
        (format!("run {large} --trace trace.csv --svg map.svg"), libc::SIGTERM),
        (format!("export {large} --robot 0 --format isoxml -o TASKDATA"), libc::SIGKILL),
        ("reproduce --out new/papers".to_owned(), libc::SIGKILL),
    ] {
        let mut program = Command::new(env!("CARGO_BIN_EXE_windrow"));
        let mut child =
            program.args(command.split(' ')).current_dir(desk.0.path()).stdout(Stdio::null()).spawn().unwrap();
        let open_files = PathBuf::from(format!("/proc/{}/fd", child.id()));
        let is_output = |file: PathBuf| file.parent() == Some(desk.0.path()) && !file.ends_with("farm.ron");
        while !open_files.read_dir().unwrap().flatten().any(|open| open.path().read_link().is_ok_and(is_output)) {
            assert!(child.try_wait().unwrap().is_none(), "{command}");
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        // SAFETY: it takes only numbers.
        unsafe { libc::kill(child.id() as i32, signal) };
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert!(snapshot(desk.0.path()) == before, "{command}");
    }
}

#[test]
fn a_failed_command_leaves_every_output_as_it_was() {
    let desk = Desk::new();
    desk.write("kept", "");
    desk.write("cut.geojson", r#"{"type": "Polygon", "coordinates": [[[9, 52], [9.1"#);
    desk.refuses("import cut.geojson -o kept", &["cut.geojson:1"]);
    desk.refuses("run farm.ron --trace kept --set field.headland_m=-1", &["out of range"]);
    desk.refuses("run farm.ron --trace kept --svg nowhere/farm.svg", &["nowhere", "does not exist"]);
    desk.refuses("plan farm.ron --paths kept --svg nowhere/farm.svg", &["nowhere"]);
    if cfg!(target_os = "linux") {
        desk.refuses("run farm.ron --trace kept --waypoints /dev/full", &["/dev/full", "No space"]);
    }
    assert_eq!(desk.read("kept"), "");
    assert_eq!(desk.0.path().read_dir().unwrap().count(), 3);
}

#[cfg(target_os = "linux")]
#[test]
fn an_output_on_standard_output_has_it_to_itself() {
    let desk = Desk::new();
    std::os::unix::fs::symlink("/dev/stdout", desk.0.path().join("link")).unwrap();
    for (command, name) in [("run farm.ron --svg", "/dev/stdout"), ("plan farm.ron --paths", "link")] {
        let file = &command[..3];
        desk.run(&format!("{command} {file}"), 0);
        desk.run(&format!("{command} /dev/null"), 0);
        let ended = desk.run(&format!("{command} {name}"), 0);
        assert!(ended.stdout == desk.read(file) && !ended.stderr.is_empty(), "{command}");
    }
    for command in
        ["run farm.ron --trace", "plan farm.ron --svg", "size farm.ron --deadline-h 9 -o", "score 1 --save-plan"]
    {
        desk.refuses(&format!("{command} /dev/fd/1 --json"), &["standard output", "--json"]);
    }
    desk.refuses("run farm.ron --trace /dev/stdout --svg link", &["two outputs"]);
}

#[test]
fn an_output_never_replaces_an_input_or_another_output() {
    let desk = Desk::new();
    desk.write("poses.csv", "4,4,0");
    desk.refuses("run farm.ron --geojson ./farm.ron", &["another name"]);
    desk.refuses("import farm.ron -o farm.ron", &["another name"]);
    desk.refuses("plan farm.ron --queries poses.csv --paths poses.csv", &["another name"]);
    desk.refuses("run farm.ron --trace out.csv --waypoints ./out.csv", &["two outputs"]);
    assert_eq!((desk.read("farm.ron").as_str(), desk.read("poses.csv").as_str()), (FARM, "4,4,0"));
}
