//! A level that is open: the plan being made for it, and the run of that plan.

use bevy::platform::time::Instant;

use super::placing::Held;
use super::run::Run;
use crate::game::campaign::{LEVELS, endless_key};
use crate::game::{Comparison, Level, Plan, Progress, Record, SavedGame, Score, Sites};
use crate::geometry::Bounds;
use crate::scene::{Action, Event, Scene, SceneError};
use crate::ui::editor::Preview;
use crate::ui::farm::{self, Farm};
use crate::ui::session::work_time;

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Campaign(usize),
    Endless(u64),
    /// A file or a challenge, of which no record is kept.
    Elsewhere,
}

impl Origin {
    pub fn key(self) -> Option<String> {
        match self {
            Self::Campaign(number) => Some(LEVELS[number].0.to_owned()),
            Self::Endless(seed) => Some(endless_key(seed)),
            Self::Elsewhere => None,
        }
    }
}

/// How a run ended.
pub struct Ending {
    pub score: Score,
    /// The level's record before this run.
    pub before: Record,
    pub age_s: f64,
}

pub struct Visit {
    pub origin: Origin,
    pub level: Level,
    pub plan: Plan,
    /// Whether the plan came by a link. It is not saved until the player keeps it.
    pub is_borrowed: bool,
    pub sites: Sites,
    pub held: Option<Held>,
    /// Whether a control is being dragged, so that the plan is not yet worth saving.
    pub is_adjusting: bool,
    pub preview: Preview,
    /// Why the plan cannot be played.
    pub refusal: Option<String>,
    pub run: Option<Run>,
    pub ending: Option<Ending>,
    /// The hint of the last run that missed a star.
    pub advice: Option<String>,
    /// Other plans for the level. They are played while a result is showing, and kept for the next.
    pub comparison: Option<Comparison>,
    scene: Scene,
    previewed: Plan,
    kept: Plan,
}

impl Visit {
    pub fn new(origin: Origin, level: Level, progress: &Progress) -> Self {
        let kept = origin.key().and_then(|key| progress.levels.get(&key)?.plan.clone());
        let plan = kept.filter(|plan| level.check_choices(plan).is_ok()).unwrap_or_else(|| level.start.clone());
        let mut visit = Self {
            origin,
            is_borrowed: false,
            sites: Sites::new(&level),
            held: None,
            is_adjusting: false,
            preview: Preview::default(),
            refusal: None,
            run: None,
            ending: None,
            advice: None,
            comparison: None,
            scene: level.scene(&plan),
            previewed: plan.clone(),
            kept: plan.clone(),
            plan,
            level,
        };
        visit.retry();
        visit
    }

    /// Shows someone else's plan, if the level allows it.
    pub fn borrow_plan(&mut self, plan: Plan) -> Result<(), SceneError> {
        self.level.check_choices(&plan)?;
        (self.is_borrowed, self.plan) = (plan != self.kept && self.origin.key().is_some(), plan);
        Ok(())
    }

    pub fn return_to_own_plan(&mut self) {
        (self.is_borrowed, self.plan, self.held) = (false, self.kept.clone(), None);
    }

    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    pub fn farm(&self) -> Farm<'_> {
        let mud_at_the_start = |event: &Event| match event.action {
            Action::Mud { center, radius_m, .. } if event.at_s == 0.0 => Some((center, radius_m)),
            _ => None,
        };
        let mud = self.scene.events.iter().filter_map(mud_at_the_start);
        self.run.as_ref().map_or_else(|| Farm { mud: mud.collect(), ..self.preview.farm(&self.scene) }, Run::farm)
    }

    pub fn bounds(&self) -> Bounds {
        let ground = farm::bounds(&self.level.farm);
        Bounds::of(self.level.power_line.iter().copied().chain([ground.low, ground.high]))
    }

    pub fn is_under_way(&self) -> bool {
        self.ending.is_none() && self.run.as_ref().is_some_and(|run| run.attempt.simulation().tick() > 0)
    }

    pub fn go(&mut self) {
        self.held = None;
        self.run = Run::new(&self.level, &self.plan).inspect_err(|error| self.refusal = Some(cause(error))).ok();
    }

    /// Back to the plan, or straight to the wheel in a level that has nothing to plan.
    pub fn retry(&mut self) {
        if let Some(Ending { score, .. }) = self.ending.take() {
            self.advice = (score.stars < 3).then_some(score.hint);
        }
        self.run = None;
        self.refresh();
        if self.level.choices.is_empty() {
            self.go();
        }
    }

    pub fn advance(&mut self, frame_s: f64, saved: &mut SavedGame) {
        if self.plan != self.previewed {
            self.refresh();
        }
        let key = self.origin.key();
        if self.plan != self.kept && !self.is_borrowed && !self.is_adjusting && self.refusal.is_none() {
            self.kept = self.plan.clone();
            key.iter().for_each(|key| saved.change(|progress| progress.keep_plan(key, &self.plan)));
        }
        let Some(run) = &mut self.run else { return };
        run.advance(frame_s, saved.progress().settings);
        if let Some(ending) = &mut self.ending {
            ending.age_s += frame_s;
            if ending.age_s >= super::result::SETTLED_S {
                let (began, others) =
                    (Instant::now(), self.comparison.get_or_insert_with(|| Comparison::new(&self.level)));
                others.play_while(|| began.elapsed() < work_time(frame_s));
            }
        } else if run.attempt.is_over() {
            let score = run.attempt.score();
            let before = key.as_ref().and_then(|key| saved.progress().levels.get(key)).cloned().unwrap_or_default();
            key.iter().for_each(|key| saved.change(|progress| progress.keep_score(key, &score)));
            self.ending = Some(Ending { score, before, age_s: 0.0 });
        }
    }

    fn refresh(&mut self) {
        (self.scene, self.previewed) = (self.level.scene(&self.plan), self.plan.clone());
        self.preview = Preview::of(self.scene.clone());
        self.refusal = self.level.check(&self.plan).err().as_ref().map(cause);
    }
}

fn cause(error: &SceneError) -> String {
    let mut letters = error.problems().iter().take(1).flat_map(|problem| problem.message.chars());
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
