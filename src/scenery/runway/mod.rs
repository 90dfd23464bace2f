//! A runway: its paving, its designators and its lights, after ICAO Annex 14. `paving.frag` paints the other markings.

mod designator;
mod fittings;
mod lighting;
mod piece;
mod taxiway;
mod verge;
pub mod windsock;

pub use piece::Piece;
pub use taxiway::Taxiway;

use super::{
    Geometry, Scenery, Shading, Vertex,
    land::Strip,
    lights::{Circuit, Colour, Light},
    map::LocalMap,
    mesh_builder::MeshBuilder,
    paint::Paint,
};
use crate::geo::{EARTH_DIAMETER_M, bearing_deg};
use glam::{DVec2, Vec2, Vec3, vec2, vec3};

pub const ASPHALT: Paint = Paint { shading: Shading::Paving, ..Paint::matt(0x5e5e5e) };
const MARKING: Paint = Paint { shading: Shading::Paving, ..Paint::matt(0xd8d8d4) };
/// How far the paving goes on beside the edge lines and before a threshold.
const SHOULDER_M: f32 = 4.0;
const WINDSOCK_FROM_THRESHOLD_M: f32 = 150.0;

/// A threshold, and the aids for landing over it.
#[derive(Clone, Copy)]
pub struct RunwayEnd {
    pub map_m: DVec2,
    pub elevation_m: f64,
    /// The designator, from 1 to 36.
    pub number: u32,
    /// How far its approach lights reach; 0 for none.
    pub approach_m: f32,
    /// The angle of its PAPI; 0 for none.
    pub glide_slope_deg: f32,
    /// How much paving lies before the threshold.
    pub displaced_m: f32,
    /// `L`, `C` or `R`, for one of several parallel runways.
    pub letter: Option<char>,
}

impl RunwayEnd {
    /// One with a PAPI at 3 degrees, and its threshold at the end of the paving.
    pub fn new(map_m: DVec2, elevation_m: f64, number: u32, approach_m: f32) -> Self {
        Self { map_m, elevation_m, number, approach_m, glide_slope_deg: 3.0, displaced_m: 0.0, letter: None }
    }

    fn designator(&self) -> String {
        format!("{:02}", self.number).chars().chain(self.letter).collect()
    }
}

pub struct Runway {
    pub ends: [RunwayEnd; 2],
    pub width_m: f32,
    pub is_lit: bool,
}

/// A runway as it is seen from one threshold, with x along it.
struct RunwayDirection {
    end: RunwayEnd,
    length_m: f32,
    half_width_m: f32,
    rise_m: f32,
}

impl Runway {
    /// The ground that is levelled for it.
    pub fn strip(&self) -> Strip {
        self.strip_reaching(60.0, 80.0)
    }

    pub fn paving(&self) -> Strip {
        self.strip_reaching(SHOULDER_M.into(), SHOULDER_M.into())
    }

    /// Its centreline.
    fn axis(&self) -> Strip {
        self.strip_reaching(-0.5 * f64::from(self.width_m), 0.0)
    }

    /// How far from the centreline an aircraft holds, by the runway's length (Annex 14, table 3-2).
    fn holding_m(&self) -> f64 {
        match self.ends[0].map_m.distance(self.ends[1].map_m) {
            1200.0.. => 75.0,
            800.0.. => 40.0,
            _ => 30.0,
        }
    }

    fn strip_reaching(&self, beside_m: f64, beyond_m: f64) -> Strip {
        let [first, last] = self.ends;
        Strip::new(
            [first.map_m.extend(first.elevation_m), last.map_m.extend(last.elevation_m)],
            0.5 * f64::from(self.width_m) + beside_m,
            f64::from(first.displaced_m.max(last.displaced_m)) + beyond_m,
        )
    }

    pub fn add_to(&self, scenery: &mut Scenery, map: &LocalMap) {
        for (end, other) in [(self.ends[0], self.ends[1]), (self.ends[1], self.ends[0])] {
            let along_m = other.map_m - end.map_m;
            let rise_m = (other.elevation_m - end.elevation_m) as f32;
            let direction =
                RunwayDirection { end, length_m: along_m.length() as f32, half_width_m: 0.5 * self.width_m, rise_m };
            let place = map.place(end.map_m, end.elevation_m, bearing_deg(along_m));
            let ground_m = |at_m: Vec2| {
                let map_m = end.map_m + along_m.normalize().rotate(at_m.as_dvec2());
                let ground = scenery.land.as_ref().and_then(|land| land.ground.point(map_m));
                let foot_m = ground.map_or(0.0, |ground| if ground.is_clear_of(-2.0) { ground.height_m } else { -2.0 });
                (foot_m - end.elevation_m) as f32
            };
            let posts: Vec<Vec3> =
                direction.approach_bars().map(|x_m| vec3(x_m, 0.0, ground_m(vec2(x_m, 0.0)))).collect();
            let model = MeshBuilder::model(&mut scenery.geometry, &[0.0, 0.2, 0.4], |builder| {
                direction.pave(builder);
                direction.mark_displaced_threshold(builder);
                if self.is_lit {
                    direction.light_runway(builder, other.displaced_m);
                    direction.house_lights(builder);
                }
                direction.light_approach(builder, &posts);
                direction.add_papi(builder);
            });
            let model = scenery.add_model(model);
            scenery.add_static(model, place);

            // It stands to the left, short of the PAPI, where the ground is still level.
            let sock_m = vec2((0.1 * direction.length_m).min(WINDSOCK_FROM_THRESHOLD_M), direction.half_width_m + 50.0);
            let windsock = scenery.built_in("windsock", windsock::model);
            let alt_m = end.elevation_m + f64::from(direction.rise_m * sock_m.x / direction.length_m);
            scenery.add_static(
                windsock,
                map.place(end.map_m + along_m.normalize().rotate(sock_m.as_dvec2()), alt_m, 90.0),
            );
        }
    }
}

/// A taxiway's edge light, which is switched and dimmed with the runway's.
pub fn taxiway_light() -> Light {
    Light::new(Circuit::Runway, Vec3::ZERO, Colour::Blue, 60.0)
}

/// Adds taxiways to a scenery that has its land, and the runways' verges unless the land is baked and has them already.
pub fn add_surroundings(scenery: &mut Scenery, runways: &[Runway], taxiways: &[Taxiway]) {
    let Some(land) = &scenery.land else { return };
    let map = land.map;
    let dry_m = |map_m: DVec2| {
        let ground = land.ground.point(map_m).filter(|ground| ground.is_clear_of(0.0) && !ground.is_water());
        ground.map(|ground| ground.height_m)
    };
    let ground_m = |map_m: DVec2| dry_m(map_m).unwrap_or(0.0);
    let mut pieces: Vec<Piece> = taxiways.iter().flat_map(|taxiway| taxiway.pieces(runways, &ground_m)).collect();
    if land.baked.is_none() {
        pieces.extend(verges(runways, taxiways, &dry_m));
    }
    pieces.into_iter().for_each(|piece| piece.add_to(scenery, &map));
}

/// The verges of all the runways, clear of all the paving. `open_m` gives the height of ground that may have grass.
pub fn verges(runways: &[Runway], taxiways: &[Taxiway], open_m: &dyn Fn(DVec2) -> Option<f64>) -> Vec<Piece> {
    let of_taxiways = taxiways.iter().flat_map(|taxiway| taxiway.strips(2.0));
    let pavings: Vec<Strip> = runways.iter().map(Runway::paving).chain(of_taxiways).collect();
    let grass_m = |map_m: DVec2| open_m(map_m).filter(|_| pavings.iter().all(|paving| paving.nearest(map_m).0 > 0.0));
    runways.iter().flat_map(|runway| runway.verge(&grass_m)).collect()
}

impl RunwayDirection {
    /// A point `up_m` above the runway's surface, which follows the curve of the Earth.
    fn at(&self, x_m: f32, y_m: f32, up_m: f32) -> Vec3 {
        vec3(x_m, y_m, self.rise_m * (x_m / self.length_m).clamp(0.0, 1.0) - x_m * x_m / EARTH_DIAMETER_M as f32 + up_m)
    }

    /// Paves the nearer half, with what lies before the threshold; the other direction paves the rest.
    fn pave(&self, builder: &mut MeshBuilder) {
        let before_m = self.end.displaced_m + SHOULDER_M;
        let steps = (self.length_m / 200.0).ceil() as u32 + 1;
        let mut mesh = Geometry::default();
        builder.paint(ASPHALT);
        for step in 0..=steps {
            let x_m = if step == 0 { -before_m } else { 0.5 * self.length_m * (step - 1) as f32 / (steps - 1) as f32 };
            for y_m in [1.0, -1.0].map(|side| side * (self.half_width_m + SHOULDER_M)) {
                // The last byte of the material tells the shader how wide the runway is.
                mesh.vertices.push(Vertex {
                    material: [230, 0, 0, (2.0 * self.half_width_m) as u8],
                    ..builder.vertex(self.at(x_m, y_m, 0.0), vec2(x_m, y_m))
                });
            }
            if step < steps {
                mesh.indices.extend([0, 1, 3, 0, 3, 2].map(|corner| 2 * step + corner));
            }
        }
        builder.add(mesh);
        if builder.shows(0.3) {
            self.paint_designator(builder);
        }
    }

    /// Paints the arrows before a displaced threshold, and the bar across it.
    fn mark_displaced_threshold(&self, builder: &mut MeshBuilder) {
        let displaced_m = self.end.displaced_m;
        if displaced_m <= SHOULDER_M {
            return;
        }
        let mut face = |corners: &[(f32, f32)]| {
            builder.paint(MARKING).face(&corners.iter().map(|&(x_m, y_m)| self.at(x_m, y_m, 0.03)).collect::<Vec<_>>());
        };
        let across = |near_m: f32, far_m: f32, y_m: f32| [(near_m, -y_m), (far_m, -y_m), (far_m, y_m), (near_m, y_m)];
        face(&across(-1.8, 0.0, self.half_width_m));
        for tip_m in (1..=(displaced_m / 50.0) as u32).map(|arrow| 30.0 - 50.0 * arrow as f32) {
            face(&across(tip_m - 30.0, tip_m - 10.0, 0.45));
            face(&[(tip_m - 10.0, -1.75), (tip_m, 0.0), (tip_m - 10.0, 1.75)]);
        }
    }

    /// A letter lies nearer the threshold than the number.
    fn paint_designator(&self, builder: &mut MeshBuilder) {
        const FIRST_M: f32 = 48.0;
        const ROWS_APART_M: f32 = 15.0;
        let rows = self.end.letter.map(String::from).into_iter().chain([format!("{:02}", self.end.number)]);
        builder.paint(MARKING);
        for (row, text) in rows.enumerate() {
            let start_m = FIRST_M + ROWS_APART_M * row as f32;
            for stroke in designator::row(&text) {
                let corners = stroke.map(|corner| self.at(start_m + corner.x, corner.y, 0.03));
                // With the runway's own uv, the paint is as worn as the other markings.
                let vertices = corners.map(|corner| builder.vertex(corner, corner.truncate())).into();
                builder.add(Geometry { vertices, indices: vec![0, 1, 2, 0, 2, 3] });
            }
        }
    }
}
