//! The `seamark:*` tags, which follow S-57's objects with words in the place of its codes.

use super::tags::Tags;
use crate::{
    import::{
        features::{Height, Mark, MarkLight, Mounting},
        light_list::ListedLight,
        report::Report,
    },
    scenery::{
        Buoy,
        marks::{MarkColour, MarkShape, Topmark},
        seamarks::IalaRegion,
    },
};
use glam::DVec2;

const MAX_SECTORS: u32 = 32;

fn colours(text: &str) -> Vec<MarkColour> {
    text.split([';', '-']).filter_map(|name| MarkColour::named(&name.trim().replace("gray", "grey"))).collect()
}

fn topmark(shape: &str) -> Topmark {
    match shape.replace([',', '(', ')'], "").as_str() {
        "" => Topmark::None,
        "cone point up" => Topmark::ConeUp,
        "cone point down" => Topmark::ConeDown,
        "sphere" => Topmark::Sphere,
        "2 spheres" => Topmark::Spheres,
        "cylinder" => Topmark::Can,
        "x-shape" | "saltire" => Topmark::X,
        "cross" | "upright cross" => Topmark::Cross,
        "2 cones up" => Topmark::ConesUp,
        "2 cones down" => Topmark::ConesDown,
        "2 cones base together" => Topmark::ConesBaseToBase,
        "2 cones point together" => Topmark::ConesPointToPoint,
        "rhombus" => Topmark::Diamond,
        "triangle point up" => Topmark::TriangleUp,
        "triangle point down" => Topmark::TriangleDown,
        "rectangle vertical" => Topmark::Rectangle,
        "circle" => Topmark::Circle,
        _ => Topmark::Square,
    }
}

fn shape(name: &str, mounting: Mounting) -> Option<MarkShape> {
    let name = match name {
        "conical" => "cone",
        "spherical" => "sphere",
        "super-buoy" => "super",
        "pole" | "perch" | "post" | "withy" => "stake",
        name => name,
    };
    let shapes: &[(&str, MarkShape)] =
        if mounting == Mounting::Buoy { &MarkShape::OF_BUOYS } else { &MarkShape::OF_BEACONS };
    shapes.iter().find(|(known, _)| *known == name).map(|&(_, shape)| shape)
}

/// `prefix` is `seamark:light:`, or that of one sector, such as `seamark:light:2:`.
fn light(tags: &Tags, prefix: &str, report: &mut Report) -> Option<MarkLight> {
    // What all the sectors share may be given once.
    let key = |name: &str| {
        Some(format!("{prefix}{name}")).filter(|key| tags.is_set(key)).unwrap_or(format!("seamark:light:{name}"))
    };
    if !["character", "colour"].iter().any(|name| tags.is_set(&format!("{prefix}{name}"))) {
        return None;
    }
    if ["day", "fog"].contains(&tags.get(&key("exhibition"))) {
        report.left_out.count("daytime, fog and emergency lights, and obscured sectors");
        return None;
    }
    let category = tags.get(&key("category"));
    // Some mappers write the group into the character.
    let character = tags.get(&key("character"));
    let (class, group) = match character.split(['(', ')']).collect::<Vec<_>>()[..] {
        [start, group, end] => (format!("{start}{end}"), group),
        _ => (character.into(), tags.get(&key("group"))),
    };
    let listed = ListedLight {
        class: &class,
        group,
        colours: colours(tags.get(&key("colour"))),
        period_s: tags.number(&key("period")),
        sequence: Some(tags.get(&key("sequence"))).filter(|sequence| !sequence.is_empty()),
        range_nm: tags.number(&key("range")),
        height_m: tags.length_m(&key("height")),
        sector_deg: ["sector_start", "sector_end"].map(|limit| tags.number(&key(limit))),
        bearing_deg: tags.number(&key("orientation")),
        is_leading: ["leading", "front", "rear", "lower", "upper"].contains(&category),
        is_rear: ["rear", "upper"].contains(&category),
        lanterns: tags.number(&key("multiple")).unwrap_or(1.0) as u32,
        is_horizontal: category == "horizontal",
    };
    Some(listed.to_light(report))
}

pub fn buoyage(tags: &Tags) -> Option<IalaRegion> {
    match tags.get(&format!("seamark:{}:system", tags.get("seamark:type"))) {
        "iala-a" => Some(IalaRegion::A),
        "iala-b" => Some(IalaRegion::B),
        _ => None,
    }
}

/// It is `None` for what is no buoy, beacon or light.
pub fn mark(tags: &Tags, at_m: DVec2, report: &mut Report) -> Option<Mark> {
    let kind = tags.get("seamark:type");
    let is_lighthouse = kind == "light_major" || tags.get("man_made") == "lighthouse";
    if kind.is_empty() && !is_lighthouse {
        return None;
    }
    let own = |name: &str| tags.get(&format!("seamark:{kind}:{name}"));
    let sectors = (1..=MAX_SECTORS).filter_map(|sector| light(tags, &format!("seamark:light:{sector}:"), report));
    let mut lights: Vec<MarkLight> = sectors.collect();
    if lights.is_empty() {
        lights.extend(light(tags, "seamark:light:", report));
    }
    let mounting = match kind {
        "light_float" | "light_vessel" => Mounting::Buoy,
        _ if kind.starts_with("buoy_") || (kind == "mooring" && own("category") == "buoy") => Mounting::Buoy,
        _ if kind.starts_with("beacon_") || is_lighthouse => Mounting::Beacon,
        _ if lights.is_empty() => return None,
        _ => Mounting::Beacon,
    };
    let role = match own("category") {
        "preferred_channel_starboard" => "port".into(),
        "preferred_channel_port" => "starboard".into(),
        category if kind.ends_with("_lateral") || kind.ends_with("_cardinal") => category.into(),
        _ => kind.split_once('_').map_or("", |(_, role)| role).replace('_', "-"),
    };
    let top = if tags.is_set("seamark:topmark:shape") { "topmark" } else { "daymark" };
    let name = if tags.is_set("seamark:name") { tags.get("seamark:name") } else { tags.get("name") };
    Some(Mark {
        kind: Buoy::NAMES.into_iter().find(|(name, _)| *name == role).map(|(_, kind)| kind),
        shape: shape(own("shape"), mounting)
            .or(is_lighthouse.then_some(MarkShape::Tower).filter(|_| mounting != Mounting::Buoy)),
        colours: colours(own("colour")),
        has_upright_stripes: own("colour_pattern") == "vertical",
        topmark: topmark(tags.get(&format!("seamark:{top}:shape"))),
        topmark_colours: colours(tags.get(&format!("seamark:{top}:colour"))),
        height: tags.length_m("height").map(Height::AboveGround),
        lights,
        ..Mark::new(name, at_m, mounting)
    })
}
