//! What tags say that an object is.

use super::tags::Tags;
use crate::{
    import::{
        features::{Building, BuildingUse, Height, LandCover, LandmarkKind, RoadKind, Work},
        geometry::Polygon,
    },
    scenery::buildings::STOREY_M,
};

pub fn is_underground(tags: &Tags) -> bool {
    tags.is_set("tunnel") || tags.get("location") == "underground" || tags.get("parking") == "underground"
}

pub fn is_building(tags: &Tags) -> bool {
    let is_below = tags.number("layer").is_some_and(|layer| layer < 0.0) && !tags.is_set("building:levels");
    let is_tank = ["storage_tank", "silo", "gasometer"].contains(&tags.get("man_made"));
    (tags.is_set("building") || is_tank) && !is_below && !["ruins", "bridge"].contains(&tags.get("building"))
}

pub fn building(tags: &Tags, footprint: Polygon) -> Building {
    let used_as = match tags.get("building") {
        _ if ["storage_tank", "silo", "gasometer"].contains(&tags.get("man_made")) => BuildingUse::Tank,
        "church" | "cathedral" | "chapel" | "mosque" | "temple" => BuildingUse::Church,
        _ if tags.get("amenity") == "place_of_worship" => BuildingUse::Church,
        "storage_tank" | "silo" => BuildingUse::Tank,
        "house" | "detached" | "semidetached_house" | "terrace" | "bungalow" | "farm" | "villa" => BuildingUse::House,
        "shed" | "garage" | "garages" | "hut" | "roof" | "kiosk" | "carport" | "greenhouse" | "boathouse" => {
            BuildingUse::Shed
        }
        "industrial" | "warehouse" | "hangar" | "factory" | "manufacture" | "barn" => BuildingUse::Industrial,
        _ if tags.get("aeroway") == "hangar" => BuildingUse::Industrial,
        _ => BuildingUse::Unknown,
    };
    let of_levels_m = tags.number("building:levels").map(|levels| f64::from(STOREY_M) * levels + 1.0);
    let height_m = tags.length_m("height").or(of_levels_m).filter(|height_m| (1.5..=900.0).contains(height_m));
    Building {
        has_pitched_roof: tags.is_set("roof:shape").then(|| tags.get("roof:shape") != "flat"),
        wall_rgb: tags.rgb("building:colour"),
        roof_rgb: tags.rgb("roof:colour"),
        ..Building::new(footprint, used_as, height_m.map(Height::AboveGround), false)
    }
}

pub fn landmark(tags: &Tags) -> Option<LandmarkKind> {
    use LandmarkKind::*;
    Some(match (tags.get("man_made"), tags.get("tower:type")) {
        ("chimney", _) => Chimney,
        ("mast" | "communications_tower", _) | ("tower", "communication" | "lighting") => Mast,
        ("tower", "bell_tower" | "minaret") | ("campanile", _) => Spire,
        ("tower", _) => Tower,
        ("water_tower", _) => WaterTower,
        ("flagpole", _) => Flagstaff,
        ("obelisk", _) => Monument,
        ("crane", _) if tags.get("crane:type").contains("gantry") || tags.get("crane:type").contains("container") => {
            GantryCrane
        }
        ("crane", _) => Crane,
        _ if tags.get("generator:source") == "wind" => WindTurbine,
        _ if tags.get("natural") == "tree" => Tree,
        _ if tags.get("seamark:type") == "pile" => Pile,
        _ if tags.get("seamark:mooring:category") == "dolphin" => Dolphin,
        _ => return None,
    })
}

/// The kind of work, and its usual width where it is mapped as a line.
pub fn work(tags: &Tags) -> Option<(Work, f64)> {
    match tags.get("man_made") {
        "pier" if tags.is_set("floating") => Some((Work::Pontoon, 2.5)),
        _ if tags.get("seamark:type") == "pontoon" => Some((Work::Pontoon, 2.5)),
        "pier" => Some((Work::Pier, 3.0)),
        "breakwater" | "groyne" => Some((Work::Breakwater, 9.0)),
        _ if tags.get("barrier") == "city_wall" || tags.get("historic") == "citywalls" => Some((Work::Rampart, 5.0)),
        _ => None,
    }
}

pub fn is_inland_water(tags: &Tags) -> bool {
    tags.get("natural") == "water"
        || tags.get("landuse") == "reservoir"
        || ["riverbank", "dock"].contains(&tags.get("waterway"))
}

pub fn land_cover(tags: &Tags) -> Option<LandCover> {
    use LandCover::*;
    let of_value = |value: &str| match value {
        "forest" | "wood" => Some(Woods),
        "farmland" | "farm" | "orchard" | "vineyard" | "allotments" | "farmyard" => Some(Farmland),
        "scrub" | "heath" | "wetland" | "greenfield" => Some(Scrub),
        "grass" | "meadow" | "grassland" | "park" | "garden" | "pitch" | "golf_course" | "village_green"
        | "recreation_ground" | "cemetery" => Some(Grass),
        "residential" => Some(Housing),
        "industrial" | "commercial" | "retail" | "port" | "harbour" | "railway" | "construction" => Some(Industry),
        "bare_rock" | "scree" | "quarry" => Some(Rock),
        "beach" | "sand" => Some(Sand),
        "aerodrome" => Some(Airfield),
        "apron" => Some(Apron),
        "helipad" | "parking" => Some(Paving),
        "swimming_pool" => Some(Pond),
        _ => None,
    };
    ["aeroway", "natural", "landuse", "leisure", "amenity"].into_iter().find_map(|key| of_value(tags.get(key)))
}

/// The kind of road, and its width.
pub fn road(tags: &Tags) -> Option<(RoadKind, f64)> {
    let (kind, usual_m) = match tags.get("highway").trim_end_matches("_link") {
        "motorway" | "trunk" | "primary" => (RoadKind::Main, 10.0),
        "secondary" | "tertiary" => (RoadKind::Main, 8.0),
        "residential" | "living_street" | "pedestrian" => (RoadKind::Street, 6.5),
        "unclassified" | "service" | "road" => (RoadKind::Lane, 4.5),
        "track" | "footway" | "cycleway" | "path" => (RoadKind::Path, 2.0),
        _ if ["rail", "light_rail"].contains(&tags.get("railway")) => (RoadKind::Railway, 4.0),
        _ if ["taxiway", "taxilane"].contains(&tags.get("aeroway")) => (RoadKind::Taxiway, 20.0),
        _ => return None,
    };
    Some((kind, tags.length_m("width").filter(|width_m| (1.0..=80.0).contains(width_m)).unwrap_or(usual_m)))
}
