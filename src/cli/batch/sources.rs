//! From the paths on the command line to a batch's scenes, each with the arguments that open it in `windrow run`.

use std::collections::BTreeSet;
use std::path::Path;

use clap::ValueEnum;

use super::Args;
use crate::batch::{MOST_SETTINGS, Source, Sweep, collection, parallel};
use crate::cli::{Failure, Overrides, SceneArgs, note};
use crate::scene::{Draft, import, printable};

pub fn read(args: &Args, sweeps: &[Sweep]) -> Result<Vec<Source>, Failure> {
    let mut scenes = Vec::new();
    for given in &args.scenes {
        let (paths, warning) = match args.overrides.field.is_none() && collection::is_collection(given) {
            true => collection::members(given).map_err(Failure)?,
            false => (vec![given.clone()], None),
        };
        warning.inspect(|warning| note(format_args!("warning: {warning}")));
        for path in paths {
            let scene = SceneArgs { scene: path, overrides: args.overrides.clone() };
            scenes.extend(if args.all_fields { each_field(scene) } else { vec![scene] });
        }
        if scenes.len() > MOST_SETTINGS {
            return Err(Failure(format!("that is more than the limit of {MOST_SETTINGS} scenes")));
        }
    }
    let labelled: Vec<(&SceneArgs, String)> = scenes.iter().zip(labels(&scenes)?).collect();
    let opened = parallel::map(&labelled, args.jobs.count(), |(scene, label)| open(scene, label, sweeps));
    let with_warnings_told = |opened: Result<(Source, Vec<String>), Failure>| {
        let (source, warnings) = opened?;
        warnings.iter().for_each(|warning| note(format_args!("warning: {}: {warning}", printable(&source.label))));
        Ok(source)
    };
    opened.into_iter().map(with_warnings_told).collect()
}

/// Tries the first setting while the file's lines are still known, so that an error can point at one.
fn open(scene: &SceneArgs, label: &str, sweeps: &[Sweep]) -> Result<(Source, Vec<String>), Failure> {
    let mut draft = scene.draft()?;
    let arguments = [vec![argument(&scene.scene)], options(&scene.overrides)].concat();
    let source = Source::new(label, arguments, &draft);
    for sweep in sweeps {
        sweep.apply(&sweep.values[0], &mut draft).map_err(Failure)?;
    }
    Ok((source, draft.finish()?.warnings))
}

fn each_field(file: SceneArgs) -> Vec<SceneArgs> {
    let Overrides { crs, swap_axes, .. } = file.overrides.clone();
    let refusal = Draft::open(&file.scene, &import::Options { crs, swap_axes, ..Default::default() }).err();
    let field = |index: usize| {
        let overrides = Overrides { field: Some(index.to_string()), ..file.overrides.clone() };
        SceneArgs { scene: file.scene.clone(), overrides }
    };
    match refusal.map_or(0, |refusal| refusal.fields().len()) {
        0 => vec![file],
        count => (0..count).map(field).collect(),
    }
}

/// The files' bare names, or their whole paths if that is what tells them apart.
fn labels(scenes: &[SceneArgs]) -> Result<Vec<String>, Failure> {
    let labels_by = |name: fn(&Path) -> &Path| {
        let mut taken = BTreeSet::new();
        let label = |scene: &SceneArgs| {
            let field = scene.overrides.field.as_ref().map(|field| format!(" #{field}")).unwrap_or_default();
            let label = format!("{}{field}", name(&scene.scene).display());
            if taken.insert(label.clone()) { Ok(label) } else { Err(Failure(format!("{label} is given twice"))) }
        };
        scenes.iter().map(label).collect::<Result<Vec<_>, _>>()
    };
    labels_by(|path| path.file_stem().map_or(path, Path::new)).or_else(|_| labels_by(|path| path))
}

/// The path as a word that no command takes for an option.
pub fn argument(path: &Path) -> String {
    let text = path.to_string_lossy();
    if text.starts_with('-') { format!("./{text}") } else { text.into_owned() }
}

/// The overrides as they would be typed.
pub fn options(overrides: &Overrides) -> Vec<String> {
    let Overrides { field, crs, swap_axes, machine, gate, carts, planner, policy, set } = overrides;
    let choices = [
        ("--planner", planner.and_then(|kind| kind.to_possible_value())),
        ("--policy", policy.and_then(|kind| kind.to_possible_value())),
    ];
    let mut words = Vec::from_iter(swap_axes.then(|| "--swap-axes".to_owned()));
    words.extend(field.iter().map(|field| format!("--field={field}")));
    words.extend(crs.iter().map(|crs| format!("--crs={crs}")));
    words.extend(carts.iter().map(|carts| format!("--carts={carts}")));
    words.extend(gate.iter().map(|gate| format!("--gate={},{}", gate.x, gate.y)));
    words.extend(machine.iter().flat_map(|machine| ["--machine", machine.name()].map(String::from)));
    for (option, choice) in choices {
        words.extend(choice.iter().flat_map(|choice| [option, choice.get_name()].map(String::from)));
    }
    words.extend(set.iter().flat_map(|(path, value)| ["--set".to_owned(), format!("{path}={value}")]));
    words
}
