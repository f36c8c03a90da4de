//! What the window does only in a web page: links, files that arrive, and telling the page what is not saved.

use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use bevy::prelude::{Local, ResMut};
use bevy_egui::egui::Ui;

use super::document::Source;
use super::link;
use super::studio::Studio;
use crate::browser;

pub fn link_item(ui: &mut Ui, studio: &Studio) {
    if ui.button(format!("Copy a link to this {}", link::subject(studio))).clicked() {
        let (names, texts) = link::files(studio).into_iter().map(|(name, text)| (name.to_owned(), text)).unzip();
        browser::share_link(names, texts);
    }
}

/// Runs in every frame. `told` is the document's revision, and whether it had unsaved work, as the page last heard.
pub fn exchange(mut studio: ResMut<Studio>, mut told: Local<Option<(u64, bool)>>) {
    let Studio { sandbox, notices, files, .. } = &mut *studio;
    browser::take_messages().into_iter().for_each(|message| notices.tell(message));
    match arrived() {
        Ok(path) => path.into_iter().for_each(|path| files.open(Source::at(path))),
        Err(cause) => notices.complain(format!("These files cannot be read: {cause}")),
    }
    let state = (sandbox.document.revision(), sandbox.has_unsaved_work());
    let before = told.replace(state);
    if before.is_none() {
        browser::first_frame();
    }
    if before != Some(state) {
        browser::set_unsaved(state.1.then(|| sandbox.document.to_ron()));
    }
}

/// Files that arrive together, such as a Shapefile's, are read as one archive.
fn arrived() -> zip::result::ZipResult<Option<PathBuf>> {
    let names = browser::take_arrivals();
    let [first, _, ..] = &names[..] else { return Ok(names.first().map(|name| Path::new(".").join(name))) };
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for name in &names {
        let stored = zip::write::SimpleFileOptions::DEFAULT.compression_method(zip::CompressionMethod::Stored);
        archive.start_file(name, stored)?;
        archive.write_all(&browser::read_file(Path::new(name))?)?;
    }
    // Messages quote this name. An archive is known by its contents, so it need not end as one.
    let path = PathBuf::from(format!("{first} and {} more", names.len() - 1));
    browser::hold(&path.to_string_lossy(), &archive.finish()?.into_inner());
    Ok(Some(path))
}
