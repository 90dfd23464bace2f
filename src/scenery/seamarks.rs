//! Seamarks: IALA buoys, beacons and a lighthouse, and the lights that a charted character gives them.

use super::{
    Geometry, Model, ModelId, Place, Scenery, StaticObject, buildings,
    charted::ChartedLight,
    lights::{Beam, Character, Circuit, Colour, Light, nominal_intensity_cd},
    mesh_builder::MeshBuilder,
    paint::{BLACK, GREEN, Paint, RED, STEEL, WHITE, YELLOW},
};
use crate::geo::Geodetic;
use glam::{Vec2, Vec3, vec3};

pub const BUOY_LIGHT_HEIGHT_M: f32 = 3.9;
/// A beacon's topmark and light stand this much higher than a buoy's.
const PILE_RISE_M: f32 = 3.0;
const BUOY_RANGE_NM: f32 = 4.0;
/// No light is rated for more, and the intensity that a longer range needs would overflow.
pub const MAX_RANGE_NM: f32 = 40.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Buoy {
    Port,
    Starboard,
    North,
    East,
    South,
    West,
    IsolatedDanger,
    SafeWater,
    Special,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum IalaRegion {
    /// Red marks lie to port of a ship that comes in from the sea.
    #[default]
    A,
    /// Red marks lie to starboard.
    B,
}

impl Buoy {
    pub const NAMES: [(&str, Self); 9] = [
        ("port", Self::Port),
        ("starboard", Self::Starboard),
        ("north", Self::North),
        ("east", Self::East),
        ("south", Self::South),
        ("west", Self::West),
        ("isolated-danger", Self::IsolatedDanger),
        ("safe-water", Self::SafeWater),
        ("special", Self::Special),
    ];

    /// The colours of its three bands from the water up, and the default character of its light.
    fn markings(self, region: IalaRegion) -> ([Paint; 3], &'static str) {
        match self {
            Self::Port | Self::Starboard if (self == Self::Port) == (region == IalaRegion::A) => ([RED; 3], "Fl.R.4s"),
            Self::Port | Self::Starboard => ([GREEN; 3], "Fl.G.4s"),
            Self::North => ([YELLOW, BLACK, BLACK], "Q"),
            Self::East => ([BLACK, YELLOW, BLACK], "Q(3)10s"),
            Self::South => ([BLACK, YELLOW, YELLOW], "Q(6)+LFl.15s"),
            Self::West => ([YELLOW, BLACK, YELLOW], "Q(9)15s"),
            Self::IsolatedDanger => ([BLACK, RED, BLACK], "Fl(2)5s"),
            Self::SafeWater => ([WHITE; 3], "LFl.10s"),
            Self::Special => ([YELLOW; 3], "Fl.Y.5s"),
        }
    }

    pub fn usual_character(self, region: IalaRegion) -> Option<Character> {
        Character::parse(self.markings(region).1).ok()
    }

    fn draw(self, builder: &mut MeshBuilder, region: IalaRegion) {
        let up = |z_m: f32| z_m * Vec3::Z;
        let ([float, waist, head], _) = self.markings(region);
        builder.paint(float).cylinder(up(-1.0), up(0.7), [1.3; 2]).cylinder(up(0.7), up(1.4), [0.8, 0.7]);
        builder.paint(waist).cylinder(up(1.4), up(2.5), [0.7, 0.55]).paint(head).cylinder(
            up(2.5),
            up(3.6),
            [0.55, 0.4],
        );
        if self == Self::SafeWater {
            for turn_deg in [0.0, 90.0, 180.0, 270.0] {
                let stripe =
                    [vec3(0.84, -0.3, 0.7), vec3(0.84, 0.3, 0.7), vec3(0.44, 0.17, 3.6), vec3(0.44, -0.17, 3.6)];
                builder.at(Vec3::ZERO, turn_deg, |builder| _ = builder.paint(RED).face(&stripe));
            }
        }
        self.draw_topmark(builder, head);
    }

    /// The same mark on a pile that stands in the sea bed.
    fn draw_on_pile(self, builder: &mut MeshBuilder, region: IalaRegion) {
        let up = |z_m: f32| z_m * Vec3::Z;
        let ([foot, waist, head], _) = self.markings(region);
        let waist = if self == Self::SafeWater { RED } else { waist };
        for (paint, from_m, to_m) in [(foot, -12.0, 2.5), (waist, 2.5, 4.5), (head, 4.5, 3.6 + PILE_RISE_M)] {
            builder.paint(paint).cylinder(up(from_m), up(to_m), [0.4; 2]);
        }
        builder.at(up(PILE_RISE_M), 0.0, |builder| self.draw_topmark(builder, head));
    }

    /// A whole mark with its usual light, for one that is not part of the scenery.
    pub(super) fn lit_model(self, geometry: &mut Geometry, region: IalaRegion, is_afloat: bool) -> Model {
        let light_height_m = BUOY_LIGHT_HEIGHT_M + if is_afloat { 0.0 } else { PILE_RISE_M };
        MeshBuilder::model(geometry, &[0.0, 0.3], |builder| {
            if is_afloat {
                self.draw(builder, region)
            } else {
                self.draw_on_pile(builder, region)
            }
            for light in literal_lights(self.markings(region).1, light_height_m * Vec3::Z, BUOY_RANGE_NM) {
                builder.light(light);
            }
        })
    }

    /// Its staff begins 3.6 m up.
    fn draw_topmark(self, builder: &mut MeshBuilder, head: Paint) {
        let up = |z_m: f32| z_m * Vec3::Z;
        builder.paint(STEEL).spar(up(3.6), up(5.0), 0.12);
        let cones = |builder: &mut MeshBuilder, points_up: [bool; 2]| {
            for (foot_m, point_up) in [4.3, 5.3].into_iter().zip(points_up) {
                builder.paint(BLACK).cylinder(
                    up(foot_m),
                    up(foot_m + 0.85),
                    if point_up { [0.5, 0.0] } else { [0.0, 0.5] },
                );
            }
        };
        match self {
            Self::Port => _ = builder.paint(head).cylinder(up(4.3), up(5.4), [0.45; 2]),
            Self::Starboard => _ = builder.paint(head).cylinder(up(4.3), up(5.5), [0.62, 0.0]),
            Self::North => cones(builder, [true, true]),
            Self::East => cones(builder, [false, true]),
            Self::South => cones(builder, [false, false]),
            Self::West => cones(builder, [true, false]),
            Self::IsolatedDanger => _ = builder.paint(BLACK).sphere(up(4.7), 0.42).sphere(up(5.7), 0.42),
            Self::SafeWater => _ = builder.paint(RED).sphere(up(4.9), 0.5),
            Self::Special => {
                builder
                    .paint(head)
                    .both_sides(|builder| _ = builder.spar(vec3(0.0, -0.45, 4.4), vec3(0.0, 0.45, 5.3), 0.16));
            }
        }
    }
}

/// The lights of a charted character, or of one sector of it.
pub fn charted_lights(
    character: &Character,
    colour: Colour,
    position_m: Vec3,
    intensity_cd: f32,
    delay_s: f64,
) -> Vec<Light> {
    let emissions = character.emissions.iter().map(|emission| {
        let colour = emission.colour.unwrap_or(colour);
        Light::new(Circuit::Marks, position_m + emission.offset_m, colour, intensity_cd * emission.intensity_share)
            .with_rhythm(emission.rhythm.clone().delayed(delay_s))
    });
    emissions.collect()
}

/// The lights of a character that is a literal in this program. One that does not parse gives none.
pub fn literal_lights(character: &str, position_m: Vec3, range_nm: f32) -> Vec<Light> {
    Character::parse(character).map_or(Vec::new(), |parsed| {
        charted_lights(&parsed, parsed.sector_colours[0], position_m, nominal_intensity_cd(range_nm), 0.0)
    })
}

impl Scenery {
    /// Whether a buoy, a moored craft or a charted light lies within `reach_m`, at any height.
    pub fn has_mark_near(&self, position: Geodetic, reach_m: f64) -> bool {
        const MAX_HEIGHT_M: f64 = 1000.0;
        let point_m = position.to_ecef();
        let up = position.enu_to_ecef().z_axis;
        self.static_objects.iter().any(|object| {
            let offset_m = object.place.ecef_m - point_m;
            let is_lit = || self.models[object.model].lights.iter().any(|light| light.circuit == Circuit::Marks);
            offset_m.reject_from_normalized(up).length() < reach_m
                && offset_m.dot(up).abs() < MAX_HEIGHT_M
                && (object.afloat || is_lit())
        })
    }

    pub fn add_buoy(&mut self, place: Place, buoy: Buoy, region: IalaRegion, character: Option<Character>) {
        let lights = self.buoy_light(character.or_else(|| buoy.usual_character(region)), BUOY_LIGHT_HEIGHT_M);
        let body = self.usual_buoy_body(buoy, region);
        self.add_mark(body, place, lights.map_or(Vec::new(), |(lights, _)| lights)).afloat = true;
    }

    pub fn usual_buoy_body(&mut self, buoy: Buoy, region: IalaRegion) -> ModelId {
        self.built_in(&format!("{buoy:?} {region:?}"), |geometry| {
            MeshBuilder::model(geometry, &[0.0, 0.3], |builder| buoy.draw(builder, region))
        })
    }

    /// The light of the buoy that is added next, and how it is charted.
    pub fn buoy_light(
        &self,
        character: Option<Character>,
        height_m: f32,
    ) -> Option<(Vec<Light>, Option<ChartedLight>)> {
        let character = character?;
        let colour = character.sector_colours[0];
        let intensity_cd = nominal_intensity_cd(character.range_nm(colour).unwrap_or(BUOY_RANGE_NM).min(MAX_RANGE_NM));
        // Real buoys are not synchronised, so each gets a phase of its own.
        let delay_s = 1.37 * self.static_objects.len() as f64;
        let lights = charted_lights(&character, colour, height_m * Vec3::Z, intensity_cd, delay_s);
        let charted = ChartedLight::new("", &character, colour, intensity_cd, &Beam::ALL_ROUND);
        Some((lights, charted.map(|light| ChartedLight { rhythm: light.rhythm.delayed(delay_s), ..light })))
    }

    /// Marks that look alike share the triangles of one `body`.
    pub fn add_mark(&mut self, body: ModelId, place: Place, lights: Vec<Light>) -> &mut StaticObject {
        let model = self.add_model(Model::new(self.models[body].parts.clone(), lights));
        self.add_static(model, place)
    }
}

/// A small tower for a pier's head, with its light 9 m up.
pub fn beacon(builder: &mut MeshBuilder, paint: Paint) {
    let up = |z_m: f32| z_m * Vec3::Z;
    builder.paint(WHITE).cylinder(up(-2.0), up(3.0), [1.6, 1.4]);
    builder.paint(paint).cylinder(up(3.0), up(8.0), [1.4, 1.1]).cylinder(up(8.0), up(8.3), [1.8; 2]);
    builder.paint(STEEL).spar(up(8.3), up(8.9), 0.4);
}

/// The height of the lighthouse's light above its base.
pub const LANTERN_M: f32 = 30.0;

/// The tower and the keeper's house, without the light.
pub fn lighthouse(geometry: &mut Geometry) -> Model {
    let up = |z_m: f32| z_m * Vec3::Z;
    MeshBuilder::model(geometry, &[0.0, 0.3, 1.2], |builder| {
        let radius_m = |z_m: f32| 4.2 - 0.06 * z_m;
        for (paint, from_m, to_m) in [(WHITE, -4.0, 7.0), (RED, 7.0, 14.0), (WHITE, 14.0, 21.0), (RED, 21.0, 27.5)] {
            builder.paint(paint).lathe(up(from_m), up(to_m), &[(0.0, radius_m(from_m)), (1.0, radius_m(to_m))]);
        }
        builder.paint(WHITE).cylinder(up(27.5), up(28.2), [2.6, 3.7]).cylinder(up(28.2), up(29.0), [2.0; 2]);
        let gallery: Vec<Vec3> =
            (0..=8).map(|post| (Vec2::from_angle(0.785 * post as f32) * 3.4).extend(28.2)).collect();
        builder.paint(BLACK).guard_rail(&gallery);
        builder.paint(RED).cylinder(up(31.4), up(33.4), [2.3, 0.1]).paint(STEEL).spar(up(29.0), up(31.4), 0.5);
        builder.glass().lathe(up(29.0), up(31.4), &[(0.0, 1.9), (1.0, 1.9)]);
        builder.at(vec3(16.0, 6.0, -3.0), 20.0, |builder| {
            buildings::house(builder, vec3(13.0, 8.0, 6.0), WHITE, Some(RED.shaded(0.8)))
        });
    })
}

/// A lens that sends `beams` evenly spaced beams round in `turn_s`.
pub fn rotating_beams(light: &Light, beams: u32, beam_deg: f32, turn_s: f32) -> Vec<Light> {
    let beam = |index: u32| {
        let middle_deg = 360.0 * index as f32 / beams as f32;
        let sector = Beam::sector(middle_deg - 0.25 * beam_deg, middle_deg + 0.25 * beam_deg, 0.25 * beam_deg);
        light.clone().with_beam(sector.with_elevations(-2.0, 2.0, 4.0, 0.002).rotating(turn_s))
    };
    (0..beams).map(beam).collect()
}
