//! XML as a small tree. Only XML's own five entities and character codes are expanded, and nothing is fetched.

use std::borrow::Cow;

use encoding_rs::Encoding;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::Result;
use super::feature::too_many;
use crate::scene::limits::{MOST_FILE_ITEMS, MOST_NESTING};
use crate::scene::{Problem, SceneError, numbers, printable};

pub struct Element<'a> {
    tag: BytesStart<'a>,
    text: Cow<'a, str>,
    pub children: Vec<Self>,
    /// The document up to here, for counting lines when something is wrong.
    before: &'a str,
}

impl<'a> Element<'a> {
    /// Without any namespace prefix.
    pub fn name(&self) -> &str {
        self.tag.local_name().into_inner()
    }

    pub fn is(&self, name: &str) -> bool {
        self.name().eq_ignore_ascii_case(name)
    }

    pub fn is_any(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.is(name))
    }

    pub fn text(&self) -> &str {
        self.text.trim()
    }

    pub fn attribute(&self, name: &str) -> Option<String> {
        let mut attributes = self.tag.attributes();
        let mut attributes = attributes.with_checks(false).map_while(|attribute| attribute.ok());
        let found = attributes.find(|attribute| attribute.key.local_name().into_inner().eq_ignore_ascii_case(name))?;
        Some(found.normalized_value(XmlVersion::Implicit1_0).unwrap_or(found.value.clone()).trim().to_owned())
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.is(name))
    }

    /// The outermost elements under this one that have one of `names`, in the document's order.
    pub fn find_all(&self, names: &[&str]) -> Vec<&Self> {
        self.children
            .iter()
            .flat_map(|child| if child.is_any(names) { vec![child] } else { child.find_all(names) })
            .collect()
    }

    /// A number that stands in this element.
    pub fn number(&self, text: &str) -> Result<f64> {
        numbers::number(text).ok_or_else(|| self.fault(format!("`{}` is not a number", printable(text))))
    }

    pub fn fault(&self, message: impl Into<String>) -> SceneError {
        Problem::new(self.name(), message).on_line(line_after(self.before)).into()
    }

    fn append(&mut self, text: Cow<'a, str>) {
        if self.text.is_empty() && text.trim().is_empty() {
            return;
        }
        if self.text.is_empty() { self.text = text } else { self.text.to_mut().push_str(&text) }
    }
}

/// The root element.
pub fn parse(text: &str) -> Result<Element<'_>> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().allow_dangling_amp = true;
    let mut open: Vec<Element> = Vec::new();
    let mut count = 0;
    loop {
        let before = &text[..text.floor_char_boundary(reader.buffer_position() as usize)];
        let broken = |cause: &str| Problem::new("", format!("the XML is broken: {cause}")).on_line(line_after(before));
        let content = match reader.read_event().map_err(|error| broken(&printable(&error.to_string())))? {
            Event::Start(_) if open.len() >= MOST_NESTING => {
                return Err(broken(&format!("it nests over {MOST_NESTING} deep")).into());
            }
            Event::Start(_) if count >= MOST_FILE_ITEMS => return Err(too_many(MOST_FILE_ITEMS, "XML elements")),
            Event::Start(tag) => {
                count += 1;
                open.push(Element { tag, text: Cow::default(), children: Vec::new(), before });
                continue;
            }
            Event::End(_) => {
                let mut element = open.pop().ok_or_else(|| broken("an element is closed that was not open"))?;
                element.children.shrink_to_fit();
                let Some(parent) = open.last_mut() else { return Ok(element) };
                parent.children.push(element);
                continue;
            }
            Event::Text(content) => content.into_inner(),
            Event::CData(content) => content.into_inner(),
            Event::GeneralRef(reference) => expanded(&reference).into(),
            Event::Eof => {
                return Err(broken("it ends before its elements are closed, so the file may be cut short").into());
            }
            _ => continue,
        };
        if let Some(element) = open.last_mut() {
            element.append(content);
        }
    }
}

/// Any other entity stays as it is written, and so is refused where a number is needed.
fn expanded(reference: &BytesRef) -> String {
    let name: &str = reference;
    let character = reference.resolve_char_ref().ok().flatten().map(String::from);
    character.or_else(|| resolve_predefined_entity(name).map(str::to_owned)).unwrap_or_else(|| format!("&{name};"))
}

fn line_after(before: &str) -> usize {
    before.matches('\n').count() + 1
}

/// What an XML declaration at the start of `bytes` says that they are in.
pub fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    match Reader::from_str(start.trim_start()).read_event().ok()? {
        Event::Decl(declaration) => Encoding::for_label(declaration.encoding()?.ok()?.as_bytes()),
        _ => None,
    }
}
