//! The built-in scenes, each with a small map.

use bevy_egui::egui::{self, Align2, Rect, Sense, Ui, vec2};

use crate::scene::{Scene, builtin};
use crate::ui::camera::Lens;
use crate::ui::chart::{Chart, DAY};
use crate::ui::{theme, widgets, words};

const CARD: egui::Vec2 = vec2(204.0, 168.0);
const COLUMNS: usize = 4;

struct Exhibit {
    name: &'static str,
    title: String,
    facts: String,
    chart: Chart,
}

pub struct Gallery(Vec<Exhibit>);

impl Gallery {
    pub fn new() -> Self {
        let exhibit = |&(name, text): &(&'static str, &str)| {
            let scene = Scene::parse(text, name).ok()?;
            let area = scene.crop_area();
            let fleet = format!(
                "{}, {}",
                words::count(scene.robots.len(), "robot"),
                words::count(scene.chargers.len(), "charger")
            );
            let facts = if area.rings.is_empty() { fleet } else { format!("{}, {fleet}", words::area(area.area_m2)) };
            Some(Exhibit { name, facts, chart: Chart::new(&scene, &scene.obstacles, &area.rings), title: scene.name })
        };
        Self(builtin::SCENES.iter().filter_map(exhibit).collect())
    }

    pub fn name(&self, number: usize) -> &'static str {
        self.0[number].name
    }

    /// Gives the number of the scene that was picked, and whether the gallery was closed.
    pub fn show(&self, ui: &Ui) -> (Option<usize>, bool) {
        let width = (CARD.x + 10.0) * COLUMNS as f32;
        let most_height = ui.ctx().content_rect().height() - 190.0;
        let ((picked, is_closed), is_dismissed) = widgets::dialog(ui, "Built-in scenes", width, |ui| {
            let mut picked = None;
            ui.spacing_mut().item_spacing = vec2(10.0, 10.0);
            egui::ScrollArea::vertical().max_height(most_height).min_scrolled_height(most_height).show(ui, |ui| {
                ui.horizontal_wrapped(|ui| {
                    for (number, exhibit) in self.0.iter().enumerate() {
                        picked = picked.or(exhibit.show(ui).then_some(number));
                    }
                });
            });
            (picked, ui.button("Close").clicked())
        });
        (picked, is_closed || is_dismissed)
    }
}

impl Exhibit {
    /// Tells whether it was clicked.
    fn show(&self, ui: &mut Ui) -> bool {
        let (rect, response) = ui.allocate_exact_size(CARD, Sense::click());
        let painter = ui.painter().with_clip_rect(rect);
        painter.rect_filled(rect, 8.0, if response.hovered() { theme::LINE } else { theme::CARD });
        let picture = Rect::from_min_max(rect.min + vec2(6.0, 6.0), rect.max - vec2(6.0, 46.0));
        painter.rect_filled(picture, 5.0, DAY.outside);
        self.chart.paint(&painter, Lens::fitting(self.chart.bounds, picture, 9.0), DAY);
        let corner = picture.left_bottom();
        widgets::write_within(&painter, corner + vec2(3.0, 13.0), picture.width() - 3.0, &self.title, 14.0);
        widgets::write(&painter, corner + vec2(3.0, 24.0), Align2::LEFT_TOP, &self.facts, 12.0, theme::MUTED);
        widgets::name(&response, &format!("Open {}", self.name));
        response.clicked()
    }
}
