//! Puts an extract's objects on the map. Where there is a chart, the water and what stands in it are left to that.

use super::{Extract, Id, coastline, meaning, seamarks, tags::Tags};
use crate::import::{
    features::{
        Bridge, BridgeKind, Coverage, Features, Footprint, Height, LandCover, Landmark, LandmarkKind, Road, RoadKind,
        Runway, RunwayEnd, Shore, Work,
    },
    geometry::{Extent, Line, Polygon, Region, join_chains, middle_m},
    projection::Projection,
    report::Report,
};
use glam::DVec2;
use std::collections::BTreeMap;

const IN_CHART: &str = "mapped seamarks, piers and bridges where a chart rules the water";
/// Two mapped marks this near are taken as one, such as a lighthouse and the light in it.
const SAME_MARK_M: f64 = 8.0;

struct MapReader<'a> {
    extract: &'a Extract,
    projection: &'a Projection,
    features: &'a mut Features,
    report: &'a mut Report,
    /// The parts of runways, by their `ref`.
    runways: BTreeMap<String, Vec<Runway>>,
}

/// What an object's nodes make.
enum Shape {
    Point(DVec2),
    Line(Line),
    /// A closed way is a line too.
    Area(Vec<Polygon>, Option<Line>),
}

impl Shape {
    fn at_m(&self) -> Option<DVec2> {
        match self {
            Self::Point(at_m) => Some(*at_m),
            Self::Line(line) => line.get(line.len() / 2).copied(),
            Self::Area(polygons, _) => polygons.first().map(|polygon| middle_m(&polygon[0])),
        }
    }

    fn line(&self) -> Option<&Line> {
        match self {
            Self::Line(line) | Self::Area(_, Some(line)) => Some(line),
            _ => None,
        }
    }

    fn polygons(&self) -> Vec<Polygon> {
        if let Self::Area(polygons, _) = self { polygons.clone() } else { Vec::new() }
    }
}

impl MapReader<'_> {
    /// Nodes that the extract lacks are passed over.
    fn line(&self, nodes: &[Id]) -> Line {
        let mut line: Line =
            nodes.iter().filter_map(|id| self.extract.nodes.get(id)).map(|&at| self.projection.point(at)).collect();
        line.dedup();
        line
    }

    fn add_runway(&mut self, tags: &Tags, line: &[DVec2]) {
        let end = |at_m: DVec2| RunwayEnd { at_m, elevation_m: None, displaced_m: 0.0, designator: String::new() };
        self.runways.entry(tags.get("ref").into()).or_default().push(Runway {
            name: tags.get("ref").into(),
            ends: [line[0], line[line.len() - 1]].map(end),
            width_m: tags.length_m("width").unwrap_or(45.0),
            is_lit: tags.get("lit") != "no",
        });
    }

    fn add_way(&mut self, tags: &Tags, line: &Line, is_charted: bool) {
        if tags.get("aeroway") == "runway" && line.first() != line.last() {
            self.add_runway(tags, line);
        }
        if tags.get("man_made") == "quay" && !is_charted {
            self.features.shores.push((line.clone(), Shore::Wall));
        }
        let Some((kind, width_m)) = meaning::road(tags) else { return };
        if tags.is_set("bridge") && kind != RoadKind::Taxiway {
            if is_charted {
                return self.report.left_out.count(IN_CHART);
            }
            let kind =
                if tags.get("bridge:structure") == "suspension" { BridgeKind::Suspension } else { BridgeKind::Girder };
            let underside_m = tags.length_m("seamark:bridge:clearance_height").map(|m| m + self.features.high_water_m);
            self.features.bridges.push(Bridge {
                footprint: Footprint::Line(line.clone(), width_m + 1.5),
                kind,
                underside_m,
            });
        } else {
            let is_usually_lit = matches!(kind, RoadKind::Main | RoadKind::Street | RoadKind::Taxiway);
            let is_lit = if tags.get("lit").is_empty() { is_usually_lit } else { tags.is_set("lit") };
            self.features.roads.push(Road { line: line.clone(), kind, width_m, is_lit });
        }
    }

    /// Returns whether it is a mark.
    fn add_mark(&mut self, tags: &Tags, at_m: DVec2) -> bool {
        self.features.buoyage = self.features.buoyage.or_else(|| seamarks::buoyage(tags));
        let Some(mark) = seamarks::mark(tags, at_m, self.report) else { return false };
        let marks = &mut self.features.marks;
        if self.features.charted.contains(at_m) {
            self.report.left_out.count(IN_CHART);
        } else if mark.lights.is_empty()
            && mark.kind.is_none()
            && let Some(same) = marks.iter_mut().find(|other| other.at_m.distance(at_m) < SAME_MARK_M)
        {
            same.shape = same.shape.or(mark.shape.filter(|_| same.mounting == mark.mounting));
        } else {
            marks.push(mark);
        }
        true
    }

    fn add(&mut self, tags: &Tags, shape: &Shape) {
        let Some(at_m) = shape.at_m().filter(|_| !meaning::is_underground(tags)) else { return };
        if self.add_mark(tags, at_m) {
            return;
        }
        let chart = self.features.coverages.iter().rfind(|coverage| coverage.area.contains(at_m));
        let is_charted = chart.is_some_and(|chart| !chart.land.contains(at_m));
        let features = &mut *self.features;
        if let (Shape::Point(_), "peak" | "hill") | (_, "aerodrome") =
            (shape, [tags.get("natural"), tags.get("aeroway")].concat().as_str())
        {
            features.spot_heights.extend(tags.length_m("ele").map(|height_m| at_m.extend(height_m)));
        }
        if let Some(kind) =
            meaning::landmark(tags).filter(|&kind| kind != LandmarkKind::Tower || !tags.is_set("building"))
        {
            let height = tags.length_m("height").map(Height::AboveGround);
            features.landmarks.extend((!is_charted).then_some(Landmark { at_m, kind, height, colour: None }));
        } else if meaning::is_building(tags) {
            features.buildings.extend(shape.polygons().into_iter().map(|footprint| meaning::building(tags, footprint)));
        } else if let Some((work, usual_m)) = meaning::work(tags) {
            let width_m = tags.length_m("width").filter(|width_m| (1.0..=60.0).contains(width_m)).unwrap_or(usual_m);
            match shape {
                _ if is_charted => self.report.left_out.count(IN_CHART),
                Shape::Area(polygons, line)
                    if line.is_none() || (work != Work::Rampart && tags.get("area") != "no") =>
                {
                    features.works.extend(polygons.iter().map(|area| (work, Footprint::Area(area.clone()))));
                }
                _ => features.works.extend(shape.line().map(|line| (work, Footprint::Line(line.clone(), width_m)))),
            }
        } else if meaning::is_inland_water(tags) {
            features.lakes.extend(shape.polygons());
        } else if let Some(line) = shape.line().filter(|_| meaning::land_cover(tags).is_none()) {
            self.add_way(tags, line, is_charted);
        } else if let Some(cover) = meaning::land_cover(tags) {
            features.land_covers.extend(shape.polygons().into_iter().map(|area| (cover, area)));
            if cover == LandCover::Sand && !features.charted.contains(at_m) {
                features.shores.extend(shape.line().map(|line| (line.clone(), Shore::Beach)));
            }
        } else if tags.is_set("seamark:type") {
            self.report.left_out.count("mapped seamarks of kinds that are not drawn, such as wrecks and berths");
        }
    }

    fn add_objects(&mut self, bounds: &[Extent]) {
        let extract = self.extract;
        let is_inside = |line: &[DVec2]| bounds.iter().any(|bounds| bounds.expanded(100.0).overlaps(&Extent::of(line)));
        for (id, tags) in &extract.node_tags {
            let point = self.line(&[*id]);
            if is_inside(&point) {
                self.add(tags, &Shape::Point(point[0]));
            }
        }
        for way in extract.ways.values().filter(|way| !way.tags.0.is_empty()) {
            let line = self.line(&way.nodes);
            let is_whole = way.nodes.iter().all(|id| extract.nodes.contains_key(id));
            if line.len() < 2 || (!is_whole && meaning::is_building(&way.tags)) {
                self.report.left_out.count("mapped ways whose nodes are not in the extract");
            } else if !is_inside(&line) {
                self.report.left_out.count("mapped ways outside the extract's bounds");
            } else if way.nodes.first() == way.nodes.last() {
                self.add(&way.tags, &Shape::Area(Region::polygons_of(std::slice::from_ref(&line)), Some(line)));
            } else {
                self.add(&way.tags, &Shape::Line(line));
            }
        }
        for relation in extract.relations.values().filter(|relation| relation.tags.get("type") == "multipolygon") {
            let pieces = relation.ways.iter().filter_map(|id| extract.ways.get(id)).map(|way| way.nodes.clone());
            let (rings, open): (Vec<_>, Vec<_>) =
                join_chains(pieces.collect(), true).into_iter().partition(|chain| chain.first() == chain.last());
            if open.len() > 1 || (rings.is_empty() && open.is_empty()) {
                self.report.left_out.count("mapped areas whose outlines are not whole in the extract");
                continue;
            }
            // One gap is where the extract's edge cut it, and is closed by a straight line.
            let rings: Vec<Line> = rings.iter().chain(&open).map(|chain| self.line(chain)).collect();
            if is_inside(&rings.concat()) {
                self.add(&relation.tags, &Shape::Area(Region::polygons_of(&rings), None));
            }
        }
    }

    /// An extract with no coastline says nothing of where the sea is.
    fn add_coastline(&mut self, bounds: &Extent) {
        let ways = self.extract.ways.values().filter(|way| way.tags.get("natural") == "coastline");
        let chains = join_chains(ways.map(|way| way.nodes.clone()).collect(), false);
        let lines = |is_closed: bool| -> Vec<Line> {
            let chains = chains.iter().filter(|chain| (chain.first() == chain.last()) == is_closed);
            chains.map(|chain| self.line(chain)).filter(|line| line.len() > 1).collect()
        };
        let roads = &self.features.roads;
        let is_inland =
            |islands: &Region| 2 * roads.iter().filter(|road| islands.contains(road.line[0])).count() < roads.len();
        if let Some(land) = coastline::land(&lines(true), lines(false), bounds, is_inland) {
            let area = Region::union_of(&[vec![bounds.corners().into()]]);
            self.features.coverages.insert(0, Coverage { area, land });
        }
    }
}

/// Joins the parts of one runway, which mappers split at its thresholds, and gives its ends their designators.
fn whole_runways(mut parts: Vec<Runway>) -> Vec<Runway> {
    const MAX_GAP_M: f64 = 30.0;
    let mut runways = Vec::new();
    while let Some(mut runway) = parts.pop() {
        let joint = |part: &Runway| {
            let pairs = [[0, 0], [0, 1], [1, 0], [1, 1]].into_iter();
            pairs.into_iter().find(|&[own, other]| runway.ends[own].at_m.distance(part.ends[other].at_m) < MAX_GAP_M)
        };
        if let Some((index, [own, other])) =
            parts.iter().enumerate().find_map(|(index, part)| Some((index, joint(part)?)))
        {
            runway.ends[own] = parts.swap_remove(index).ends[1 - other].clone();
            parts.push(runway);
            continue;
        }
        let bearing_deg = crate::geo::bearing_deg(runway.ends[1].at_m - runway.ends[0].at_m);
        for designator in runway.name.split('/') {
            let Ok(number) = designator.trim().trim_end_matches(char::is_alphabetic).parse::<f64>() else { continue };
            let is_reverse = crate::geo::signed_deg(10.0 * number - bearing_deg).abs() > 90.0;
            runway.ends[usize::from(is_reverse)].designator = designator.trim().into();
        }
        runways.push(runway);
    }
    runways
}

/// Call it after the charts have been added. Returns the bounds of each of its files on the map.
pub fn add_map(
    extract: &Extract,
    projection: &Projection,
    features: &mut Features,
    report: &mut Report,
) -> Vec<Extent> {
    let on_map = |bounds_deg: &Extent| {
        // This is the largest rectangle on the map that lies within the bounds.
        let [south_west, south_east, north_east, north_west] =
            bounds_deg.corners().map(|corner| projection.point(corner));
        Extent::around([
            DVec2::new(south_west.x.max(north_west.x), south_west.y.max(south_east.y)),
            DVec2::new(south_east.x.min(north_east.x), north_west.y.min(north_east.y)),
        ])
    };
    let bounds: Vec<Extent> = extract.bounds_deg.iter().map(on_map).collect();
    let mut reader = MapReader { extract, projection, features, report, runways: BTreeMap::new() };
    reader.add_objects(&bounds);
    bounds.iter().for_each(|bounds| reader.add_coastline(bounds));
    reader.features.runways.extend(reader.runways.into_values().flat_map(whole_runways));
    bounds
}
