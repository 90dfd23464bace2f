//! The XML form of OpenStreetMap, as its site, Overpass and JOSM save it.

use super::{Extract, Id, Relation, Way, tags::Tags};
use crate::import::geometry::Extent;
use glam::DVec2;
use quick_xml::{
    Reader, XmlVersion,
    events::{BytesStart, Event},
};
use std::str::FromStr;

pub fn is_xml(bytes: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(2048)]);
    start.trim_start_matches('\u{feff}').trim_start().starts_with('<')
        && ["<osm ", "<osm>", "<osm\n"].iter().any(|root| start.contains(root))
}

fn text(element: &BytesStart, key: &str) -> Option<String> {
    Some(element.try_get_attribute(key).ok()??.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

fn number<T: FromStr>(element: &BytesStart, key: &str) -> Result<T, String> {
    text(element, key)
        .and_then(|text| text.trim().parse().ok())
        .ok_or_else(|| format!("`{key}` is missing or is no number"))
}

/// The object whose element is open.
#[derive(Default)]
struct OpenObject {
    id: Id,
    position_deg: DVec2,
    members: Vec<Id>,
    tags: Tags,
    /// An editor keeps what has been deleted in its file, until that is uploaded.
    is_deleted: bool,
}

impl OpenObject {
    fn begin(&mut self, element: &BytesStart, extract: &mut Extract) -> Result<(), String> {
        let position_deg =
            |lon: &str, lat: &str| Ok::<_, String>(DVec2::new(number(element, lon)?, number(element, lat)?));
        let says = |key: &str, value: &str| text(element, key).is_some_and(|text| text == value);
        match element.name().as_ref() {
            name @ ("node" | "way" | "relation") => {
                let is_deleted = says("action", "delete") || says("visible", "false");
                let position_deg =
                    if name == "node" && !is_deleted { position_deg("lon", "lat")? } else { DVec2::ZERO };
                *self = Self { id: number(element, "id")?, position_deg, is_deleted, ..Self::default() };
            }
            "nd" if text(element, "ref").is_some() => self.members.push(number(element, "ref")?),
            "member" if says("type", "way") => self.members.push(number(element, "ref")?),
            "tag" => self.tags.0.push(text(element, "k").zip(text(element, "v")).ok_or("a tag lacks `k` or `v`")?),
            "bounds" if extract.nodes.is_empty() => {
                extract
                    .bounds_deg
                    .push(Extent { min: position_deg("minlon", "minlat")?, max: position_deg("maxlon", "maxlat")? });
            }
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, name: &str, extract: &mut Extract) -> Result<(), String> {
        if !["node", "way", "relation"].contains(&name) || self.is_deleted {
            return Ok(());
        }
        let Self { id, position_deg, members, tags, .. } = std::mem::take(self);
        match name {
            "node" => return extract.add_node(id, position_deg, tags),
            "way" => drop(extract.ways.insert(id, Way { nodes: members, tags })),
            _ => drop(extract.relations.insert(id, Relation { ways: members, tags })),
        }
        extract.check_size()
    }
}

pub fn read(bytes: &[u8], extract: &mut Extract) -> Result<(), String> {
    let mut reader = Reader::from_reader(bytes);
    reader.config_mut().expand_empty_elements = true;
    let mut open = OpenObject::default();
    loop {
        let outcome = match reader.read_event() {
            Ok(Event::Start(element)) => open.begin(&element, extract),
            Ok(Event::End(element)) if element.name().as_ref() == "osm" => return Ok(()),
            Ok(Event::End(element)) => open.end(element.name().as_ref(), extract),
            Ok(Event::Eof) => Err("it ends before </osm>".into()),
            Ok(_) => Ok(()),
            Err(error) => Err(error.to_string()),
        };
        outcome.map_err(|cause| {
            let read = &bytes[..(reader.buffer_position() as usize).min(bytes.len())];
            format!("cannot be read at line {}: {cause}", 1 + read.iter().filter(|&&byte| byte == b'\n').count())
        })?;
    }
}
