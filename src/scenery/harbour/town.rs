//! The town behind the quays, and the landmarks round it.

use super::{coast, site::Site, town_extent::density};
use crate::{
    random::Rng,
    scenery::{
        Town, buildings,
        lights::{Circuit, Colour, Light},
        mesh_builder::MeshBuilder,
        paint::Paint,
        runway::ASPHALT,
    },
};
use glam::{DVec2, IVec2, Vec3, dvec2, vec3};

const FIRST_STREET_M: DVec2 = dvec2(-2430.0, 2540.0);
const BLOCK_M: DVec2 = dvec2(84.0, 64.0);
/// The number of blocks along each side of a district.
const DISTRICT_BLOCKS: i32 = 4;
const CHURCH_BLOCK: IVec2 = IVec2::new(21, 9);
const WALL_COLOURS: [u32; 8] = [0xe2ddd0, 0xd8c9a4, 0xc9b08a, 0xe6e4de, 0xa8644c, 0xb9bcb8, 0xd6b978, 0xcfd4d2];
const ROOF_COLOURS: [u32; 5] = [0x804834, 0x6c4034, 0x4a4c50, 0x8a5840, 0x5e5650];

struct Building {
    foot_m: Vec3,
    turn_deg: f32,
    size_m: Vec3,
    walls: Paint,
    roof: Option<Paint>,
}

/// A square of blocks that is drawn as one model. Positions in it count from its anchor.
#[derive(Default)]
struct District {
    buildings: Vec<Building>,
    /// The start, the middle and the end of each street's centreline.
    streets: Vec<[Vec3; 3]>,
    lights: Vec<Light>,
}

pub fn build(site: &mut Site) {
    for first in (0..10).flat_map(|x| (0..6).map(move |y| IVec2::new(x, y) * DISTRICT_BLOCKS)) {
        let anchor_m = FIRST_STREET_M + (first + DISTRICT_BLOCKS / 2).as_dvec2() * BLOCK_M;
        let mut district = District::default();
        for block in (0..DISTRICT_BLOCKS * DISTRICT_BLOCKS)
            .map(|index| first + IVec2::new(index % DISTRICT_BLOCKS, index / DISTRICT_BLOCKS))
        {
            district.plan_block(site, anchor_m, block);
        }
        if !district.buildings.is_empty() {
            site.draw_at(anchor_m, &[0.0, 1.2, 5.0], |builder| district.draw(builder));
        }
    }
    let position = site.map.position(dvec2(-850.0, 3100.0), 0.0);
    site.scenery.towns.push(Town { position, radius_m: 900.0, population: 45_000.0 });
    let church = site.model(&[0.0], buildings::church);
    let church_m = FIRST_STREET_M + (CHURCH_BLOCK.as_dvec2() + 0.5) * BLOCK_M;
    site.scenery.add_static(church, site.map.place(church_m, site.height_m(church_m) - 2.0, 90.0));
    let chimney = site.model(&[0.0, 1.0], buildings::chimney);
    site.add_on_ground(chimney, dvec2(-1720.0, 2700.0), 0.0);
    let turbine = site.model(&[0.0, 1.0], buildings::wind_turbine);
    for index in 0..5 {
        site.add_on_ground(turbine, dvec2(-3300.0, 3300.0) + f64::from(index) * dvec2(230.0, 290.0), 200.0);
    }
}

impl District {
    fn plan_block(&mut self, site: &Site, anchor_m: DVec2, block: IVec2) {
        let on_map = |share: DVec2| FIRST_STREET_M + (block.as_dvec2() + share) * BLOCK_M;
        let on_ground = |share: DVec2| (on_map(share) - anchor_m).extend(site.height_m(on_map(share))).as_vec3();
        let corner_m = on_map(DVec2::ZERO);
        let density = density(on_map(DVec2::splat(0.5))) as f32;
        let in_port = (-1800.0..-270.0).contains(&corner_m.x) && corner_m.y < 2785.0;
        if density < 0.05
            || in_port
            || [DVec2::ZERO, DVec2::X].iter().any(|&share| coast::inland_m(on_map(share)) < 110.0)
        {
            return;
        }
        let mut rng = Rng::new((block.x * 100 + block.y) as u64);
        for axis in DVec2::AXES {
            self.streets.push([0.0, 0.5, 1.0].map(|along| on_ground(axis * along)));
            for along in [0.25, 0.75] {
                let colour = if density > 0.6 { Colour::White } else { Colour::Sodium };
                let light = Light::new(
                    Circuit::Town,
                    on_ground(axis * along + 0.03) + 9.0 * Vec3::Z,
                    colour,
                    rng.between(1.5, 7.0).powi(2),
                );
                self.lights.extend(rng.chance(0.35 + 1.5 * density).then_some(light));
            }
            if axis.x > 0.0 && density > 0.25 {
                let light = Light::new(Circuit::Town, on_ground(0.5 * axis) + 10.0 * Vec3::Z, Colour::Sodium, 1500.0);
                self.lights.push(light.with_lamp(Vec3::NEG_Z, 178.0, 42.0));
            }
        }
        let dense = density > rng.between(0.35, 0.7);
        let plots: &[[f64; 2]] =
            if dense { &[[0.5, 0.24], [0.5, 0.76]] } else { &[[0.24, 0.26], [0.7, 0.28], [0.3, 0.74], [0.76, 0.72]] };
        for &plot in plots.iter().filter(|_| block != CHURCH_BLOCK) {
            let tower = dense && rng.chance(0.09 * density);
            let (length_m, depth_m, storeys) = match (tower, dense) {
                (true, _) => (rng.pick(&[22.4, 28.8]), 19.2, rng.between(9.0, 18.0)),
                (_, true) => {
                    (rng.pick(&[44.8, 54.4, 64.0]), rng.pick(&[12.8, 16.0]), rng.between(3.0, 4.0 + 3.5 * density))
                }
                _ => (rng.pick(&[12.8, 16.0, 19.2]), 9.6, rng.between(1.5, 3.3)),
            };
            let flat = tower || (dense && rng.chance(0.35));
            if dense || rng.chance(0.45 + 1.5 * density) {
                self.buildings.push(Building {
                    // A storey lies below the ground, for the slope.
                    foot_m: on_ground(plot.into()) - buildings::STOREY_M * Vec3::Z,
                    turn_deg: if dense { 0.0 } else { rng.pick(&[0.0, 0.0, 90.0]) },
                    size_m: vec3(
                        length_m + rng.between(0.0, 0.1),
                        depth_m + rng.between(0.0, 0.1),
                        (storeys.floor() + 1.0) * buildings::STOREY_M,
                    ),
                    walls: Paint::matt(rng.pick(&WALL_COLOURS)).shaded(rng.between(0.75, 0.95)),
                    roof: (!flat).then(|| Paint::matt(rng.pick(&ROOF_COLOURS))),
                });
            }
        }
    }

    fn draw(&self, builder: &mut MeshBuilder) {
        for building in &self.buildings {
            if builder.shows(0.25 * building.size_m.x) {
                builder.at(building.foot_m, building.turn_deg, |builder| {
                    buildings::house(builder, building.size_m, building.walls, building.roof)
                });
            }
        }
        let streets = if builder.shows(1.0) { &self.streets[..] } else { &[] };
        for street in streets {
            let aside_m = 4.0 * Vec3::Z.cross(street[2] - street[0]).normalize();
            builder.paint(ASPHALT).loft(
                &[-aside_m, aside_m].map(|offset_m| street.map(|point| point + offset_m + 0.1 * Vec3::Z).to_vec()),
                false,
            );
        }
        self.lights.iter().for_each(|light| builder.light(light.clone()));
    }
}
