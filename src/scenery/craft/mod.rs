//! The built-in ships and aircraft. A ship's origin is amidships on the waterline; an aircraft's is on the ground below
//! its centre of gravity.

mod aircraft;
mod airframe;
pub(super) mod bitmaps;
mod boat_outfit;
mod boats;
mod containers;
mod deck_gear;
mod eyepoints;
mod fittings;
mod hull;
mod hull_marks;
pub mod lettering;
mod pilot_boat;
pub(super) mod regulations;
mod ship_outfit;
mod ships;
mod survivors;

pub(super) use containers::container_stack;
pub use eyepoints::Eyepoints;

use super::{
    Geometry, Model,
    lights::{Circuit, Colour, Light},
    mesh_builder::MeshBuilder,
};
use glam::{Vec3, vec3};

#[derive(Clone, Copy)]
pub struct Craft {
    pub name: &'static str,
    pub build: fn(&mut Geometry) -> Model,
}

/// In the order of their entity types, from 1.
pub const ALL: [Craft; 9] = [
    Craft { name: "container-ship", build: ships::container_ship },
    Craft { name: "ferry", build: ships::ferry },
    Craft { name: "tanker", build: ships::tanker },
    Craft { name: "tug", build: boats::tug },
    Craft { name: "fishing-boat", build: boats::fishing_boat },
    Craft { name: "yacht", build: boats::yacht },
    Craft { name: "airliner", build: aircraft::airliner },
    Craft { name: "light-aircraft", build: aircraft::light_aircraft },
    Craft { name: "helicopter", build: aircraft::helicopter },
];

/// In the order of their entity types, from `PILOT_BOAT`.
pub const FOR_EXERCISES: [Craft; 3] = [
    Craft { name: "pilot-boat", build: pilot_boat::pilot_boat },
    Craft { name: "life-raft", build: survivors::life_raft },
    Craft { name: "person-in-water", build: survivors::person_in_water },
];

/// Every craft is drawn through here.
fn draw_craft(
    geometry: &mut Geometry,
    lod_errors_m: &[f32],
    eyepoints: Eyepoints,
    draw: impl Fn(&mut MeshBuilder),
) -> Model {
    let shaded = |builder: &mut MeshBuilder| {
        draw(builder);
        if is_finest(builder) {
            // The shade reaches about 7 m on a ship, and 2 m on a tug.
            builder.bake_shade(0.1 + 0.004 * builder.bounds().size().max_element(), None, &[]);
        }
    };
    Model { eyepoints, ..MeshBuilder::model(geometry, lod_errors_m, shaded) }
}

/// Whether this is the level of detail for a ship's length away or less, which alone has the small gear and the marks.
fn is_finest(builder: &MeshBuilder) -> bool {
    builder.lod_error_m == 0.0
}

/// A landing light with no aircraft round it.
pub fn landing_light() -> Model {
    let light = Light::new(Circuit::Searchlight, Vec3::ZERO, Colour::White, 2e5);
    Model::new(Vec::new(), vec![light.with_lamp(vec3(1.0, 0.0, -0.07), 40.0, 600.0)])
}

/// The sRGB colour of a hull or a tail, so that entities of one type can be told apart.
pub fn livery(number: usize) -> [u8; 3] {
    [[30, 62, 110], [150, 40, 32], [28, 84, 64], [34, 36, 42], [40, 104, 150]][number % 5]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenery::{Shading, lights::Circuit};

    #[test]
    fn each_craft_has_its_size_glass_position_lights_and_a_coarser_lod() {
        let sizes_m = [
            (200.0, 32.0),
            (170.0, 27.0),
            (180.0, 32.0),
            (30.0, 10.0),
            (24.0, 7.0),
            (12.0, 3.9),
            (37.6, 35.8),
            (8.3, 11.0),
            (13.0, 11.0),
        ];
        for (craft, (length_m, width_m)) in ALL.into_iter().zip(sizes_m) {
            let model = (craft.build)(&mut Geometry::default());
            let size_m = model.bounds.size();
            assert!(
                (size_m.x / length_m - 1.0).abs() < 0.08 && (size_m.y / width_m - 1.0).abs() < 0.13,
                "{}: {size_m}",
                craft.name
            );
            assert!(
                model
                    .parts
                    .iter()
                    .flat_map(|part| part.batches(0.0))
                    .any(|batch| matches!(batch.shading, Shading::Translucent(_))),
                "{}",
                craft.name
            );
            assert_eq!(model.lights.iter().filter(|light| light.circuit == Circuit::Position).count(), 3);
            assert!(model.triangles(length_m / 30.0) * 2 < model.triangles(0.0), "{}", craft.name);
        }
    }
}
