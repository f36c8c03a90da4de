//! A control for every parameter of a scene, made from the one table that describes them.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::LazyLock;

use bevy_egui::egui::{self, Align, DragValue, Layout, Response, RichText, Ui};

use super::icons::Icon;
use super::typing::{self, Quantity};
use super::{theme, widgets, words};
use crate::fleet::Bay;
use crate::geometry::Point;
use crate::scene::{Kind, PARAMETERS, Parameter, Scene, from_ron, is_live, to_line};
use crate::sim::Simulation;
use crate::vehicle::{Drive, Hopper};

/// A robot's sections, the most often changed first.
const ROBOT_PARTS: [&str; 11] =
    ["battery", "policy", "planner", "speed", "drive", "body", "cutter", "hopper", "tracker", "slip", "task"];
const UNIT_SUFFIXES: [&str; 16] = [
    "_kg_per_m2",
    "_kg_per_s",
    "_kg",
    "_wh_per_m",
    "_deg_per_s",
    "_per_mps",
    "_per_h",
    "_mps2",
    "_mps",
    "_deg",
    "_wh",
    "_m",
    "_w",
    "_s",
    "_h",
    "_hz",
];
const MOST_EVENTS_SHOWN: usize = 40;
const CONTROL_WIDTH: f32 = 124.0;

static DEFAULTS: LazyLock<BTreeMap<&str, String>> = LazyLock::new(|| {
    PARAMETERS.iter().filter_map(|parameter| Some((parameter.path, parameter.default_value()?))).collect()
});

/// What a control gives once the user has settled on something: the value as RON, or why it is refused.
type Answer = Option<Result<String, String>>;

/// A part of the scene that can be selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Thing {
    Field,
    Robot(usize),
    Charger(usize),
    Depot(usize),
    Obstacle(usize),
}

impl Thing {
    /// Every charger and depot, with its place.
    pub fn bays(scene: &Scene) -> impl DoubleEndedIterator<Item = (Self, Point)> + '_ {
        let chargers = scene.chargers.iter().enumerate().map(|(number, charger)| (Self::Charger(number), charger.at));
        chargers.chain(scene.depots.iter().enumerate().map(|(number, depot)| (Self::Depot(number), depot.at)))
    }

    /// The bay of a charger or a depot.
    pub fn bay(self, simulation: &Simulation) -> Option<&Bay> {
        match self {
            Self::Charger(charger) => simulation.bays().nth(charger).map(|view| view.bay),
            Self::Depot(depot) => simulation.depots().get(depot),
            _ => None,
        }
    }

    /// That of a charger, or of a depot.
    pub fn icon(self) -> Icon {
        if matches!(self, Self::Depot(_)) { Icon::Depot } else { Icon::Bolt }
    }

    pub fn is_in(self, scene: &Scene) -> bool {
        match self {
            Self::Field => true,
            Self::Robot(robot) => robot < scene.robots.len(),
            Self::Charger(charger) => charger < scene.chargers.len(),
            Self::Depot(depot) => depot < scene.depots.len(),
            Self::Obstacle(obstacle) => obstacle < scene.obstacles.len(),
        }
    }

    /// The thing that a parameter belongs to.
    pub fn of(path: &str) -> Self {
        let mut names = path.split('.');
        match (names.next(), names.next().and_then(|number| number.parse().ok())) {
            (Some("robots"), Some(robot)) => Self::Robot(robot),
            (Some("chargers"), Some(charger)) => Self::Charger(charger),
            (Some("depots"), Some(depot)) => Self::Depot(depot),
            (Some("obstacles"), Some(obstacle)) => Self::Obstacle(obstacle),
            _ => Self::Field,
        }
    }

    pub fn name(self, scene: &Scene) -> String {
        match self {
            Self::Field => "Field and scene".to_owned(),
            Self::Robot(robot) => words::short(&scene.robot_name(robot)),
            Self::Charger(charger) => words::short(&scene.charger_name(charger)),
            Self::Depot(depot) => words::short(&scene.depot_name(depot)),
            Self::Obstacle(obstacle) => format!("obstacle {obstacle}"),
        }
    }
}

/// A change that the user asked for, as `--set` would give it.
#[derive(Clone, Debug, PartialEq)]
pub struct Edit {
    pub path: String,
    pub value: String,
}

impl Edit {
    /// Such as `Barley, battery capacity: 200 Wh`.
    pub fn in_words(&self, scene: &Scene) -> String {
        let Some(parameter) = Parameter::at(&self.path) else { return self.value.clone() };
        let (names, (scale, unit)): (Vec<_>, _) = (self.path.split('.').collect(), scale_and_unit(parameter));
        let owner = if names.contains(&"*") { format!("All {}", names[0]) } else { Thing::of(&self.path).name(scene) };
        let part = if names.len() > 3 { format!("{} ", names[2]) } else { String::new() };
        let value = match self.value.parse::<f64>() {
            Ok(number) => typing::with_unit(number * scale, unit),
            Err(_) => self.value.replace("None", "not set"),
        };
        format!("{owner}, {part}{}: {value}", label(parameter).to_lowercase())
    }
}

pub struct Inspector<'a> {
    scene: &'a Scene,
    /// The scene that the run in view stands for. A value that differs from it waits for a restart.
    running: Option<&'a Scene>,
    /// That scene after its own timed events so far, which may have set live parameters.
    pub after_events: Option<&'a Scene>,
    /// The list, such as `robots.2`, whose edits go to every member.
    for_all: Option<String>,
    /// What a running robot's `charge` shows, in place of the charge that it started with.
    pub charge_now: Option<f64>,
    edit: Option<Edit>,
}

impl<'a> Inspector<'a> {
    pub fn new(scene: &'a Scene, running: Option<&'a Scene>) -> Self {
        Self { scene, running, after_events: None, for_all: None, charge_now: None, edit: None }
    }

    pub fn show(mut self, ui: &mut Ui, thing: Thing) -> Option<Edit> {
        ui.spacing_mut().indent = 14.0;
        match thing {
            Thing::Field => self.field(ui),
            Thing::Robot(robot) => self.robot(ui, robot),
            Thing::Charger(charger) => {
                self.scope(ui, "chargers", charger, self.scene.chargers.len());
                self.rows(ui, &format!("chargers.{charger}"));
            }
            Thing::Depot(depot) => self.rows(ui, &format!("depots.{depot}")),
            Thing::Obstacle(obstacle) => self.rows(ui, &format!("obstacles.{obstacle}")),
        }
        self.edit
    }

    /// The parameters directly under a path such as `spread`.
    pub fn show_group(mut self, ui: &mut Ui, group: &str) -> Option<Edit> {
        self.rows(ui, group);
        self.edit
    }

    fn field(&mut self, ui: &mut Ui) {
        self.section(ui, "Field", "field", true);
        for field in 0..self.scene.fields.len() {
            self.section(ui, &format!("Field {field}"), &format!("fields.{field}"), field == 0);
        }
        self.section(ui, "Scene", "", true);
        self.section(ui, "What the seed varies", "spread", false);
        self.section(ui, "Place on Earth", "origin", false);
        if !self.scene.events.is_empty() {
            egui::CollapsingHeader::new("Events").show(ui, |ui| self.events(ui));
        }
    }

    fn events(&mut self, ui: &mut Ui) {
        for (number, event) in self.scene.events.iter().enumerate().take(MOST_EVENTS_SHOWN) {
            let action: String = format!("{:?}", event.action).chars().take_while(char::is_ascii_alphabetic).collect();
            let header = egui::CollapsingHeader::new(format!("{action} at {}", words::clock(event.at_s)));
            header.id_salt(number).show(ui, |ui| {
                for part in ["", ".action", ".action.obstacle"] {
                    self.rows(ui, &format!("events.{number}{part}"));
                }
            });
        }
    }

    fn robot(&mut self, ui: &mut Ui, robot: usize) {
        self.scope(ui, "robots", robot, self.scene.robots.len());
        for part in ROBOT_PARTS {
            self.section(ui, &words::title(part), &format!("robots.{robot}.{part}"), part == "battery");
        }
        self.section(ui, "Name and start", &format!("robots.{robot}"), false);
    }

    /// Lets the user choose between editing one member of a list and all of them.
    fn scope(&mut self, ui: &mut Ui, list: &str, member: usize, count: usize) {
        let id = egui::Id::new(("edit all", list));
        let mut is_for_all = ui.data(|data| data.get_temp(id)).unwrap_or(false);
        if count > 1 {
            ui.checkbox(&mut is_for_all, format!("Change all {count} {list}"));
            ui.data_mut(|data| data.insert_temp(id, is_for_all));
        }
        self.for_all = is_for_all.then(|| format!("{list}.{member}."));
    }

    fn section(&mut self, ui: &mut Ui, title: &str, group: &str, starts_open: bool) {
        let robot_of = |part: &str| group.strip_suffix(part)?.strip_prefix("robots.")?.parse::<usize>().ok();
        if self.values(group).next().is_none() && robot_of(".cutter").or(robot_of(".hopper")).is_none() {
            return;
        }
        egui::CollapsingHeader::new(title).default_open(starts_open).show(ui, |ui| {
            robot_of(".drive").into_iter().for_each(|robot| self.drive_kind(ui, robot));
            robot_of(".cutter").into_iter().for_each(|robot| self.cutter_kind(ui, robot));
            robot_of(".hopper").into_iter().for_each(|robot| self.hopper_kind(ui, robot));
            self.rows(ui, group);
            if robot_of(".hopper").is_some() && self.values(&format!("{group}.spout")).next().is_some() {
                widgets::caption(ui, "Spout");
                self.rows(ui, &format!("{group}.spout"));
            }
        });
    }

    fn drive_kind(&mut self, ui: &mut Ui, robot: usize) {
        let is_car = matches!(self.scene.robots[robot].drive, Drive::Car { .. });
        let choices =
            [("Car", is_car), ("Differential", !is_car)].map(|(name, is_on)| (name, is_on, format!("{name}()")));
        self.tabs(ui, &format!("robots.{robot}.drive"), choices);
    }

    fn cutter_kind(&mut self, ui: &mut Ui, robot: usize) {
        let own = &self.scene.robots[robot];
        let width_m =
            self.scene.fields().iter().map(|field| field.row_width_m).reduce(f64::max).unwrap_or(own.body.width_m);
        let header = format!("(ahead_m: {:?}, width_m: {width_m:?})", own.body.ahead_m);
        let choices =
            [("On the axle", own.cutter.is_none(), "None".to_owned()), ("Its own", own.cutter.is_some(), header)];
        self.tabs(ui, &format!("robots.{robot}.cutter"), choices);
    }

    fn hopper_kind(&mut self, ui: &mut Ui, robot: usize) {
        let own = &self.scene.robots[robot];
        let (hopper, has_spout) = (own.hopper_to_suit(), own.hopper.map(|hopper| hopper.spout.is_some()));
        let choices = [
            ("None", has_spout.is_none(), "None".to_owned()),
            ("Tank", has_spout == Some(false), to_line(&Hopper { spout: None, ..hopper })),
            ("With a spout", has_spout == Some(true), to_line(&hopper)),
        ];
        if !own.is_cart() {
            self.tabs(ui, &format!("robots.{robot}.hopper"), choices);
        }
    }

    /// Each choice has a name, whether it holds, and the value that it gives `path`.
    fn tabs<const N: usize>(&mut self, ui: &mut Ui, path: &str, choices: [(&str, bool, String); N]) {
        ui.horizontal(|ui| {
            for (name, is_on, value) in choices {
                if widgets::tab(ui, name, is_on).clicked() && !is_on {
                    self.ask(path.to_owned(), value);
                }
            }
        });
    }

    /// The parameters directly under `group` that this scene has, each with its path and value.
    fn values<'b>(&self, group: &'b str) -> impl Iterator<Item = (&'static Parameter, String, String)> + use<'a, 'b> {
        let Self { scene, running, after_events, charge_now, .. } = *self;
        PARAMETERS.iter().filter_map(move |parameter| {
            let path =
                if group.is_empty() { parameter.name().to_owned() } else { format!("{group}.{}", parameter.name()) };
            let value = parameter.matches(&path).then(|| scene.get(&path).ok())??;
            let is_running = || running.is_some_and(|running| running.get(&path).as_ref() == Ok(&value));
            let timed = after_events.filter(|_| is_live(&path) && is_running()).and_then(|now| now.get(&path).ok());
            let value = timed.unwrap_or(value);
            let level =
                charge_now.filter(|_| parameter.name() == "charge").map(|share| (share * 100.0).round() / 100.0);
            Some((parameter, path, level.map_or(value, |share| format!("{share:?}"))))
        })
    }

    fn rows(&mut self, ui: &mut Ui, group: &str) {
        for (parameter, path, value) in self.values(group) {
            let row = ui.push_id(&path, |ui| {
                let refusal_id = ui.id().with("refusal");
                let answer = ui.horizontal(|ui| self.row(ui, parameter, &path, &value)).inner;
                // A refusal stays for as long as the value that it left in place.
                let kept = ui.data(|data| data.get_temp::<(String, String)>(refusal_id)).filter(|kept| kept.0 == value);
                let refusal = answer.clone().map_or(kept, |answer| Some((value.clone(), answer.err()?)));
                if let Some((_, reason)) = &refusal {
                    ui.label(RichText::new(reason).size(12.5).color(theme::BAD));
                }
                keep_between_frames(ui, refusal_id, refusal);
                answer?.ok().filter(|new| *new != value)
            });
            row.inner.into_iter().for_each(|value| self.ask(path.clone(), value));
        }
    }

    fn row(&self, ui: &mut Ui, parameter: &Parameter, path: &str, value: &str) -> Answer {
        let is_level = self.charge_now.is_some() && parameter.name() == "charge";
        let is_waiting = !is_level && self.running.is_some_and(|running| running.get(path) != self.scene.get(path));
        let needs_restart = is_waiting || (self.running.is_some() && !is_live(path));
        let name = if is_level { "Charge now".to_owned() } else { label(parameter) };
        let default = DEFAULTS.get(parameter.path);
        let text = RichText::new(name).size(13.0).color(if is_waiting { theme::WHEAT } else { theme::MUTED });
        ui.label(text).on_hover_ui(|ui| explain(ui, parameter, path, needs_restart));
        let controls = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            let reset = default.filter(|default| *default != value);
            let is_reset = match reset {
                Some(_) => {
                    widgets::sized_icon_button(ui, Icon::Undo, &format!("Reset {}", parameter.name()), false, 22.0)
                        .clicked()
                }
                None => ui.allocate_exact_size(egui::vec2(22.0, 22.0), egui::Sense::hover()).1.clicked(),
            };
            let (response, changed) = control(ui, parameter, value);
            widgets::label(&response, format!("{path} = {value}"));
            response.on_hover_ui(|ui| explain(ui, parameter, path, needs_restart));
            reset.filter(|_| is_reset).cloned().map(Ok).or(changed)
        };
        ui.with_layout(Layout::right_to_left(Align::Center), controls).inner
    }

    fn ask(&mut self, path: String, value: String) {
        let shared =
            self.for_all.as_ref().and_then(|member| Some((member.split('.').next()?, path.strip_prefix(member)?)));
        let path = match shared {
            Some((list, rest)) if rest != "name" => format!("{list}.*.{rest}"),
            _ => path,
        };
        self.edit = Some(Edit { path, value });
    }
}

pub fn label(parameter: &Parameter) -> String {
    let name = parameter.name();
    let bare = UNIT_SUFFIXES.iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name);
    words::title(bare) + if name.ends_with("_per_s") { " rate" } else { "" }
}

/// Shares are shown in percent.
fn scale_and_unit(parameter: &Parameter) -> (f64, &'static str) {
    match (parameter.kind, parameter.unit) {
        (Kind::Number(least, most), "") if least >= 0.0 && most <= 1.0 => (100.0, "%"),
        (_, unit) => (1.0, unit.trim_start_matches('1')),
    }
}

fn quantity(parameter: &Parameter) -> Option<Quantity<'static>> {
    let ((least, most), (scale, unit)) = (parameter.range()?, scale_and_unit(parameter));
    let is_whole = matches!(parameter.kind, Kind::Integer(..));
    Some(Quantity { unit, least: least * scale, most: most * scale, is_whole })
}

fn explain(ui: &mut Ui, parameter: &Parameter, path: &str, needs_restart: bool) {
    ui.label(parameter.help().replace('`', ""));
    if let Some(quantity) = quantity(parameter) {
        widgets::note(ui, format!("Takes numbers {}", quantity.range()));
    }
    if needs_restart {
        ui.colored_label(theme::WHEAT, "Takes effect at the next restart.");
    }
    ui.label(RichText::new(path).monospace().color(theme::MUTED));
}

fn control(ui: &mut Ui, parameter: &Parameter, value: &str) -> (Response, Answer) {
    let value = value.strip_prefix("Some(").and_then(|inner| inner.strip_suffix(')')).unwrap_or(value);
    let (response, changed) = match (quantity(parameter), parameter.kind) {
        (Some(quantity), _) => return number(ui, parameter, quantity, value),
        (_, Kind::Bool) => {
            let mut is_on = value == "true";
            let response = ui.checkbox(&mut is_on, "");
            let changed = response.changed().then(|| is_on.to_string());
            (response, changed)
        }
        (_, Kind::Choice(names)) => choice(ui, &names(), value),
        _ => text(ui, value),
    };
    (response, changed.map(Ok))
}

fn number(ui: &mut Ui, parameter: &Parameter, quantity: Quantity, value: &str) -> (Response, Answer) {
    let (least, most) = parameter.range().unwrap_or_default();
    let ((scale, unit), is_whole) = (scale_and_unit(parameter), quantity.is_whole);
    let Ok(current) = value.parse::<f64>() else {
        let response =
            ui.add_sized([CONTROL_WIDTH, 22.0], egui::Button::new(RichText::new("not set").color(theme::MUTED)));
        let first =
            if least > 0.0 { if parameter.unit == "°/s" { 45.0 } else { 5f64 }.clamp(least, most) } else { 0.0 };
        let changed = response.clicked().then(|| Ok(first.to_string()));
        return (response, changed);
    };
    // A drag is one edit, made when it ends.
    let id = ui.id().with("dragged");
    let mut shown = ui.data(|data| data.get_temp(id)).unwrap_or(current * scale);
    let write = |number: f64| if is_whole { number.round() } else { (number * 1e4).round() / 1e4 }.to_string();
    let typed = Cell::new(None);
    let drag = DragValue::new(&mut shown)
        .range(quantity.least..=quantity.most)
        .clamp_existing_to_range(false)
        .speed(if scale > 1.0 || unit == "°" {
            0.5
        } else {
            (current.abs() / 200.0).max(if is_whole { 0.1 } else { 0.005 })
        })
        .custom_formatter(|number, _| write(number))
        .custom_parser(|text| {
            typed.set(Some(text.to_owned()));
            None
        })
        .suffix(typing::suffix(unit))
        .update_while_editing(false);
    let response = ui.add_sized([CONTROL_WIDTH, 22.0], drag);
    keep_between_frames(ui, id, response.dragged().then_some(shown));
    let is_settled = !response.dragged() && (response.changed() || response.drag_stopped());
    let moved = (is_settled && (shown - current * scale).abs() > 5e-5).then_some(Ok(shown));
    let settled =
        typed.take().filter(|typed| *typed != write(current * scale)).map(|typed| quantity.read(&typed)).or(moved);
    let as_ron = |shown: f64| match is_whole {
        true => (shown.round() as u64).to_string(),
        false => ((shown / scale * 1e9).round() / 1e9).clamp(least, most).to_string(),
    };
    (response, settled.map(|settled| settled.map(as_ron)))
}

pub fn choice(ui: &mut Ui, names: &[String], value: &str) -> (Response, Option<String>) {
    let is_chosen = |name: &String| name.replace('-', "").eq_ignore_ascii_case(&value.replace('-', ""));
    let chosen = names.iter().find(|name| is_chosen(name)).map_or(value, String::as_str);
    let menu = egui::ComboBox::from_id_salt("choice").selected_text(chosen).width(CONTROL_WIDTH).height(400.0);
    let shown = menu.show_ui(ui, |ui| {
        let picked = names.iter().filter(|name| ui.selectable_label(is_chosen(name), *name).clicked());
        picked.fold(None, |_, name| Some(name.clone()))
    });
    (shown.response, shown.inner.flatten().filter(|name| !is_chosen(name)))
}

fn text(ui: &mut Ui, value: &str) -> (Response, Option<String>) {
    let current: String = from_ron(value).unwrap_or_default();
    let id = ui.id().with("typed");
    let mut typed = ui.data(|data| data.get_temp(id)).unwrap_or_else(|| current.clone());
    let response = ui.add_sized([CONTROL_WIDTH, 22.0], egui::TextEdit::singleline(&mut typed).char_limit(200));
    keep_between_frames(ui, id, response.has_focus().then(|| typed.clone()));
    let changed = (response.lost_focus() && typed != current).then(|| ron::to_string(&typed).ok()).flatten();
    (response, changed)
}

/// Holds a value that the user is still changing, or forgets it.
fn keep_between_frames<T: Clone + Send + Sync + 'static>(ui: &Ui, id: egui::Id, value: Option<T>) {
    ui.data_mut(|data| match value {
        Some(value) => _ = data.insert_temp(id, value),
        None => data.remove::<T>(id),
    });
}
