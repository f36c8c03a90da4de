//! Fonts for names in scripts that egui's own, which have Latin, Greek and Cyrillic, lack.

use std::sync::Arc;

use bevy_egui::egui::{Context, FontData, FontDefinitions};

/// Where systems keep them. Of each list, the first that is there is used.
const FALLBACKS: [&[&str]; 2] = [
    &[
        "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
        "/usr/share/fonts/dejavu-sans-fonts/DejaVuSans.ttf",
        "/usr/share/fonts/TTF/DejaVuSans.ttf",
        "C:/Windows/Fonts/segoeui.ttf",
    ],
    &[
        "/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc",
        "/usr/share/fonts/noto-cjk/NotoSansCJK-Regular.ttc",
        "/usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf",
        "/System/Library/Fonts/Supplemental/Arial Unicode.ttf",
        "C:/Windows/Fonts/msyh.ttc",
    ],
];

pub fn add_fallbacks(ctx: &Context) {
    let mut fonts = FontDefinitions::default();
    let found = |paths: &[&'static str]| paths.iter().find_map(|&path| Some((path, std::fs::read(path).ok()?)));
    for (path, bytes) in FALLBACKS.into_iter().filter_map(found) {
        fonts.font_data.insert(path.to_owned(), Arc::new(FontData::from_owned(bytes)));
        fonts.families.values_mut().for_each(|family| family.push(path.to_owned()));
    }
    ctx.set_fonts(fonts);
}
