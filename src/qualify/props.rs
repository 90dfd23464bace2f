//! Scenery for measuring: test cards and lights among the product's own ships, buoys and runway.

use crate::{
    geo::Geodetic,
    scenery::{
        Place, Scenery, craft,
        lights::{Circuit, Colour, Light, NavStatus},
        map::LocalMap,
        mesh_builder::MeshBuilder,
        paint::Paint,
        patterns,
        runway::{Runway, RunwayEnd},
        seamarks::{self, Buoy, IalaRegion},
    },
};
use glam::{DVec2, DVec3, Vec3};

/// Something placed in a test scene. Metres are east, north and up on the tangent plane at the site.
#[derive(Clone)]
pub enum Prop {
    /// A fully matt quad that is seen from both sides. The colour is sRGB.
    Card {
        corners_m: [DVec3; 4],
        rgb: u32,
    },
    /// A steady white light. It is on the strobe circuit, which is lit by day too.
    Light {
        position: Geodetic,
        intensity_cd: f64,
    },
    /// A light given by its character as a chart writes it, such as `Fl(3)R.15s`.
    Charted {
        position: Geodetic,
        character: &'static str,
    },
    Buoy {
        place_m: DVec2,
        kind: Buoy,
    },
    Craft {
        place_m: DVec2,
        heading_deg: f64,
        name: &'static str,
        status: NavStatus,
    },
    /// It is 45 m wide and runs north from the site, with 900 m of approach lights and a PAPI for 3 degrees.
    Runway {
        elevation_m: f64,
    },
}

/// No window is lit, and only the lights on `circuits` are kept, so that nothing else disturbs a measurement.
pub fn build_scenery(site: Geodetic, props: &[Prop], circuits: &[Circuit]) -> Scenery {
    let mut scenery = Scenery { bitmaps: patterns::built_in_bitmaps(false), ..Scenery::default() };
    let map = LocalMap::new(site);
    for prop in props {
        add_prop(&mut scenery, &map, prop);
    }
    for vertex in &mut scenery.geometry.vertices {
        // This byte makes a window glow at night.
        vertex.material[1] = 0;
    }
    for model in &mut scenery.models {
        model.lights.retain(|light| circuits.contains(&light.circuit));
    }
    scenery
}

fn add_prop(scenery: &mut Scenery, map: &LocalMap, prop: &Prop) {
    match *prop {
        Prop::Card { corners_m, rgb } => {
            let paint = Paint { material: [255, 0, 0, 0], ..Paint::matt(rgb) };
            let corners_m = corners_m.map(|corner_m| corner_m.as_vec3());
            let card = MeshBuilder::model(&mut scenery.geometry, &[0.0], |builder| {
                _ = builder.paint(paint).two_sided_face(&corners_m)
            });
            let card = scenery.add_model(card);
            scenery.add_static(card, map.origin);
        }
        Prop::Light { position, intensity_cd } => {
            let light = Light::new(Circuit::Strobes, Vec3::ZERO, Colour::White, intensity_cd as f32);
            scenery.add_lights(Place::new(position, 0.0), vec![light]);
        }
        Prop::Charted { position, character } => {
            scenery.add_lights(Place::new(position, 0.0), seamarks::literal_lights(character, Vec3::ZERO, 4.0))
        }
        Prop::Buoy { place_m, kind } => scenery.add_buoy(map.place(place_m, 0.0, 0.0), kind, IalaRegion::A, None),
        Prop::Craft { place_m, heading_deg, name, status } => {
            if let Some(craft) = craft::ALL.into_iter().find(|craft| craft.name == name) {
                let model = scenery.built_in(name, craft.build);
                scenery.add_static(model, map.place(place_m, 0.0, heading_deg)).status = status;
            }
        }
        Prop::Runway { elevation_m } => {
            let near = RunwayEnd::new(DVec2::ZERO, elevation_m, 36, 900.0);
            let far = RunwayEnd { map_m: 2400.0 * DVec2::Y, number: 18, approach_m: 0.0, ..near };
            Runway { ends: [near, far], width_m: 45.0, is_lit: true }.add_to(scenery, map);
        }
    }
}
