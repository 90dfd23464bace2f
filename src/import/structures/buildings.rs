//! Buildings and tanks on their footprints, with roofs and with windows that are lit at night.

use super::{
    Site,
    heights::KnownHeights,
    prism::{coarsened, lid, moved, walls},
    rng_at,
};
use crate::{
    import::{
        features::{Building, BuildingUse, Mounting},
        geometry::{Extent, OrientedBox, Polygon, Region, Segments, area_m2, middle_m},
        style::Style,
    },
    scenery::{
        Shading,
        buildings::STOREY_M,
        mesh_builder::MeshBuilder,
        paint::{Paint, WHITE},
        patterns::{PANELS_BITMAP, WINDOWS_BITMAP},
    },
};
use glam::{Vec2, Vec3, vec2, vec3};

/// Walls go this far below the lowest ground round them, since coarse terrain may lie lower.
const FOUNDATION_M: f64 = 3.0;
/// A pitched roof needs a footprint that fills this share of its rectangle, and is no wider than this.
const MIN_RECTANGULAR_SHARE: f64 = 0.85;
const MAX_PITCHED_WIDTH_M: f64 = 24.0;
const ROOF_SLOPE: f32 = 0.5;
const MIN_DOMED_M2: f64 = 450.0;
/// One repeat of the pattern of windows.
const WINDOWS_M: [f32; 2] = [8.0 * 3.2, 8.0 * STOREY_M];

enum Roof {
    Flat,
    Pitched,
    /// It is flat, with a dome or else a spire.
    Church {
        is_domed: bool,
    },
}

/// A building as it is drawn, measured from the middle of its footprint.
struct Shell {
    footprint: Polygon,
    around: OrientedBox,
    /// The heights of the bottom of its walls, and of its eaves.
    heights_m: [f32; 2],
    walls: Paint,
    roof: Roof,
    roof_paint: Paint,
}

impl Shell {
    fn draw_pitched_roof(&self, builder: &mut MeshBuilder) {
        let Vec2 { x, y } = 0.5 * self.around.size_m.as_vec2();
        let gable = Paint { shading: Shading::Plain, material: WHITE.material, ..self.walls };
        for turn_deg in [0.0, 180.0].map(|turn_deg| turn_deg + self.around.along.to_angle().to_degrees() as f32) {
            builder.at(self.around.centre_m.as_vec2().extend(self.heights_m[1]), turn_deg, |builder| {
                let ridge = vec3(x, 0.0, ROOF_SLOPE * y);
                builder.paint(self.roof_paint).face(&[vec3(-x, -y, 0.0), vec3(x, -y, 0.0), ridge, ridge.with_x(-x)]);
                builder.paint(gable).face(&[vec3(x, -y, 0.0), vec3(x, y, 0.0), ridge]);
            });
        }
    }

    fn draw_dome_or_spire(&self, builder: &mut MeshBuilder, is_domed: bool) {
        let radius_m = (0.24 * self.around.size_m.y as f32).clamp(2.0, 11.0);
        let stone = Paint { shading: Shading::Plain, material: Paint::matt(0).material, ..self.walls };
        let foot = |along: f64| {
            (self.around.centre_m + along * self.around.size_m.x * self.around.along)
                .as_vec2()
                .extend(self.heights_m[1])
        };
        if is_domed {
            let shoulder = foot(0.0) + 1.1 * radius_m * Vec3::Z;
            builder.paint(stone).lathe(foot(0.0), shoulder, &[(0.0, radius_m), (1.0, radius_m)]);
            let profile = [(0.0, 1.0), (0.3, 0.85), (0.55, 0.5), (0.68, 0.15), (0.88, 0.13), (1.0, 0.0)];
            builder.paint(stone.shaded(0.85)).lathe(
                shoulder,
                shoulder + 1.9 * radius_m * Vec3::Z,
                &profile.map(|(up, out)| (up, out * radius_m)),
            );
        } else {
            let radius_m = radius_m.min(4.0);
            let profile = [(0.0, radius_m), (0.45, radius_m), (0.45, radius_m), (1.0, 0.0)];
            builder.paint(stone).lathe(foot(0.3), foot(0.3) + 7.0 * radius_m * Vec3::Z, &profile);
        }
    }

    fn draw(&self, builder: &mut MeshBuilder) {
        let is_pitched = matches!(self.roof, Roof::Pitched);
        let footprint = if is_pitched { vec![self.around.ring()] } else { coarsened(&self.footprint, builder) };
        builder.standing_on(self.heights_m[0] + FOUNDATION_M as f32, |builder| {
            walls(builder.paint(self.walls), &footprint, |_| self.heights_m)
        });
        if is_pitched && builder.shows(0.5 * ROOF_SLOPE * self.around.size_m.y as f32) {
            return self.draw_pitched_roof(builder);
        }
        lid(builder, &footprint, self.roof_paint, false, |_| self.heights_m[1]);
        if let Roof::Church { is_domed } = self.roof {
            self.draw_dome_or_spire(builder, is_domed);
        }
    }
}

impl Site<'_> {
    /// `ceiling_m` is the height of a charted light that it must not hide.
    fn add_building(&mut self, building: &Building, known: &KnownHeights, ceiling_m: f64) {
        let outline = &building.footprint[0];
        let at_m = middle_m(outline);
        let mut rng = rng_at(at_m);
        let grounds_m: Vec<f64> =
            outline.iter().step_by(outline.len() / 6 + 1).map(|&at_m| self.ground.footing_m(at_m)).collect();
        let [lowest_m, highest_m] =
            [f64::min, f64::max].map(|pick| grounds_m.iter().copied().reduce(pick).unwrap_or(0.0));
        let ground_m = 0.5 * (lowest_m + highest_m);
        let given_m =
            building.height.map(|height| height.above(ground_m)).filter(|height_m| (1.5..=900.0).contains(height_m));
        self.report.guessed.add("heights of buildings and tanks", usize::from(given_m.is_none()));
        let height_m = given_m.unwrap_or_else(|| known.likely_m(building, &mut rng));
        let eaves_m = (ground_m + height_m).max(highest_m + 2.0).min(ceiling_m.max(lowest_m + 1.0));

        let footprint = moved(&building.footprint, at_m);
        let around = OrientedBox::around(&footprint[0]);
        let area_m2 = area_m2(outline);
        let [wall_rgb, pitched_rgb, flat_rgb] = self.style.colours(&mut rng);
        let is_shed = building.used_as == BuildingUse::Industrial
            || (building.is_from_chart && area_m2 > 2500.0 && height_m < 16.0);
        let is_usually_pitched = !is_shed && height_m < 20.0 && rng.chance(self.style.pitched_share());
        let can_be_pitched =
            area_m2 > MIN_RECTANGULAR_SHARE * around.area_m2() && around.size_m.y < MAX_PITCHED_WIDTH_M;
        let roof = match building.used_as {
            _ if ceiling_m < f64::MAX => Roof::Flat,
            BuildingUse::Tank => Roof::Flat,
            BuildingUse::Church if area_m2 > 0.4 * MIN_DOMED_M2 => {
                Roof::Church { is_domed: self.style != Style::Northern && area_m2 > MIN_DOMED_M2 }
            }
            _ if can_be_pitched && building.has_pitched_roof.unwrap_or(is_usually_pitched) => Roof::Pitched,
            _ => Roof::Flat,
        };
        let paint = Paint::matt(building.wall_rgb.unwrap_or(wall_rgb)).shaded(rng.between(0.72, 0.9));
        let bottom_m = lowest_m - FOUNDATION_M;
        let walls = match building.used_as {
            BuildingUse::Tank => WHITE.shaded(rng.between(0.75, 0.98)),
            BuildingUse::Church => paint.patterned(WINDOWS_BITMAP, [56.0, 110.0]),
            BuildingUse::Shed => paint,
            _ if is_shed => {
                Paint::matt(building.wall_rgb.unwrap_or(rng.pick(&[0xc8c8c0, 0xa8b0b4, 0xc4b89c, 0x8898a4])))
                    .patterned(PANELS_BITMAP, [48.0, 60.0])
            }
            _ => {
                // A whole storey ends just under the eaves.
                let start = vec2(
                    rng.between(0.0, 8.0).floor(),
                    rng.between(0.0, 8.0).floor() + (eaves_m - bottom_m - 0.5) as f32 / STOREY_M,
                );
                paint.patterned(WINDOWS_BITMAP, WINDOWS_M).with_lit_windows().starting_at(start / 8.0)
            }
        };
        let roof_rgb = building.roof_rgb.unwrap_or(if matches!(roof, Roof::Pitched) { pitched_rgb } else { flat_rgb });
        let roof_paint = if building.used_as == BuildingUse::Tank {
            walls
        } else {
            Paint::matt(roof_rgb).shaded(rng.between(0.7, 0.92))
        };
        let shell = Shell { footprint, around, heights_m: [bottom_m as f32, eaves_m as f32], walls, roof, roof_paint };
        self.add(at_m, (0.33 * area_m2.sqrt()).min(0.7 * height_m).max(0.25 * height_m), move |builder| {
            shell.draw(builder)
        });
    }

    pub(super) fn add_buildings(&mut self) {
        let features = self.features;
        let known = KnownHeights::new(&features.buildings);
        let mapped: Vec<Polygon> = features
            .buildings
            .iter()
            .filter(|building| !building.is_from_chart)
            .map(|building| building.footprint.clone())
            .collect();
        let has_both = mapped.len() < features.buildings.len();
        let mapped = if has_both { Region::union_of(&mapped) } else { Region::default() };
        let lanterns = features
            .marks
            .iter()
            .filter(|mark| mark.mounting != Mounting::Buoy)
            .flat_map(|mark| mark.lights.iter().filter_map(|light| Some((mark.at_m, light.height_m?))));
        let lanterns = Segments::of_points(lanterns);
        for building in &features.buildings {
            let outline = &building.footprint[0];
            let at_m = middle_m(outline);
            let is_mapped_too =
                outline.iter().any(|&corner_m| mapped.contains(corner_m.lerp(at_m, 0.3))) || mapped.contains(at_m);
            if building.is_from_chart && is_mapped_too {
                self.report.left_out.count("charted buildings that the map has too");
                continue;
            }
            let ceilings_m = lanterns.around(Extent::of(outline).expanded(1.0)).map(|lantern| lantern.value - 1.0);
            self.add_building(building, &known, ceilings_m.fold(f64::MAX, f64::min));
        }
    }
}
