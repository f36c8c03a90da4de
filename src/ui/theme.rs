//! The colours, type sizes and spacing of every panel.

use bevy_egui::egui::{self, Color32, CornerRadius, FontId, Frame, Margin, Shadow, Stroke, TextStyle, vec2};

pub const fn hex(rgb: u32) -> Color32 {
    Color32::from_rgb((rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8)
}

pub const NIGHT: Color32 = hex(0x12_1714);
pub const PANEL: Color32 = hex(0x1b_221e);
pub const CARD: Color32 = hex(0x26_2f2a);
pub const RAISED: Color32 = hex(0x33_3f38);
pub const LINE: Color32 = hex(0x47_564d);
pub const TEXT: Color32 = hex(0xf1_eee2);
pub const MUTED: Color32 = hex(0xa9_b5a9);
pub const WHEAT: Color32 = hex(0xf2_c14e);
pub const GOOD: Color32 = hex(0x6f_d6a0);
pub const BAD: Color32 = hex(0xff_7a66);
pub const SKY: Color32 = hex(0x7c_c6f2);

/// Okabe and Ito's colours, which colour-blind eyes can tell apart, in the order of the reports' pictures.
const ROBOTS: [u32; 7] = [0x00_72b2, 0xd5_5e00, 0x00_9e73, 0xcc_79a7, 0x56_b4e9, 0xf5_f5f5, 0xe6_9f00];

pub fn robot_colour(robot: usize) -> Color32 {
    hex(ROBOTS[robot % ROBOTS.len()])
}

/// The robot's colour, light enough for a thin line on a dark panel.
pub fn robot_tint(robot: usize) -> Color32 {
    robot_colour(robot).lerp_to_gamma(Color32::WHITE, 0.22)
}

pub fn charge_colour(share: f64) -> Color32 {
    match share {
        ..0.15 => BAD,
        ..0.35 => WHEAT,
        _ => GOOD,
    }
}

/// From near (0) to far (1). Lightness falls all the way, so the order shows without colour too.
pub fn heat(share: f32) -> Color32 {
    const STOPS: [u32; 5] = [0xfd_f6b2, 0x6f_d6a0, 0x2a_9db5, 0x3b_56a6, 0x44_1a66];
    let place = share.clamp(0.0, 0.999) * (STOPS.len() - 1) as f32;
    hex(STOPS[place as usize]).lerp_to_gamma(hex(STOPS[place as usize + 1]), place.fract())
}

pub fn bar() -> Frame {
    Frame::new().fill(PANEL).inner_margin(Margin::symmetric(12, 8))
}

pub fn card() -> Frame {
    Frame::new().fill(CARD).corner_radius(8).inner_margin(10)
}

/// For what floats over the field.
pub fn floating() -> Frame {
    let shadow = Shadow { offset: [0, 2], blur: 10, spread: 0, color: Color32::from_black_alpha(70) };
    Frame::new().fill(PANEL).corner_radius(10).inner_margin(8).shadow(shadow)
}

pub fn dialog() -> Frame {
    floating().inner_margin(20).corner_radius(14).stroke(Stroke::new(1.0, RAISED))
}

pub fn apply(ctx: &egui::Context) {
    ctx.set_theme(egui::Theme::Dark);
    ctx.options_mut(|options| options.zoom_with_keyboard = false);
    ctx.global_style_mut(|style| {
        style.text_styles = [
            (TextStyle::Small, FontId::proportional(12.0)),
            (TextStyle::Body, FontId::proportional(14.0)),
            (TextStyle::Button, FontId::proportional(14.0)),
            (TextStyle::Heading, FontId::proportional(20.0)),
            (TextStyle::Monospace, FontId::monospace(12.5)),
        ]
        .into();
        style.spacing.item_spacing = vec2(6.0, 6.0);
        style.spacing.button_padding = vec2(9.0, 4.0);
        style.spacing.interact_size = vec2(40.0, 24.0);
        (style.spacing.icon_width, style.spacing.icon_width_inner) = (17.0, 9.0);
        style.spacing.tooltip_width = 320.0;
        style.spacing.menu_margin = Margin::same(8);
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.25;
        colour(&mut style.visuals);
    });
}

fn colour(visuals: &mut egui::Visuals) {
    visuals.panel_fill = PANEL;
    visuals.window_fill = PANEL;
    visuals.window_stroke = Stroke::new(1.0, RAISED);
    visuals.window_corner_radius = CornerRadius::same(12);
    visuals.menu_corner_radius = CornerRadius::same(8);
    visuals.window_highlight_topmost = false;
    visuals.extreme_bg_color = NIGHT;
    visuals.faint_bg_color = CARD;
    visuals.weak_text_color = Some(MUTED);
    visuals.hyperlink_color = SKY;
    visuals.warn_fg_color = WHEAT;
    visuals.error_fg_color = BAD;
    visuals.selection.bg_fill = hex(0x5a_4c22);
    visuals.selection.stroke = Stroke::new(1.0, hex(0xff_dd88));
    visuals.slider_trailing_fill = true;
    visuals.indent_has_left_vline = false;
    let widgets = &mut visuals.widgets;
    for (look, fill) in [
        (&mut widgets.noninteractive, PANEL),
        (&mut widgets.inactive, RAISED),
        (&mut widgets.hovered, LINE),
        (&mut widgets.active, LINE),
        (&mut widgets.open, LINE),
    ] {
        (look.bg_fill, look.weak_bg_fill) = (fill, fill);
        look.bg_stroke = Stroke::NONE;
        look.fg_stroke = Stroke::new(1.5, TEXT);
        look.corner_radius = CornerRadius::same(5);
        look.expansion = 0.0;
    }
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, RAISED);
}
