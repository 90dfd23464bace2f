//! Towers, masts, cranes, piles and the other things that a source gives only a point for.

use super::{Site, rng_at};
use crate::{
    import::{
        features::{Landmark, LandmarkKind, Mounting},
        geometry::Segments,
        ground::is_dry,
        style::Style,
    },
    scenery::{
        buildings::obstacle_light,
        crane::crane,
        mesh_builder::{MeshBuilder, rectangle},
        paint::{CONCRETE, DARK_GLASS, DARK_STEEL, Paint, RED, STEEL, WHITE, YELLOW},
        patterns::PANELS_BITMAP,
        trees::Tree,
    },
};
use glam::{Vec2, Vec3, vec3};

pub const TIMBER: Paint = Paint::matt(0x4a4036);
/// What is taller than this gets a red light at its top.
const MIN_OBSTACLE_M: f32 = 45.0;
/// Piles are drawn down to this far below the sea, which is further than is seen.
pub const PILE_FOOT_M: f32 = -5.0;

/// Its usual height, and the share of its height that is its size from afar.
fn proportions(kind: LandmarkKind) -> (f64, f64) {
    match kind {
        LandmarkKind::Chimney => (55.0, 0.2),
        LandmarkKind::Mast => (60.0, 0.1),
        LandmarkKind::Flagstaff => (18.0, 0.08),
        LandmarkKind::Monument => (30.0, 0.25),
        LandmarkKind::Dome => (30.0, 0.6),
        LandmarkKind::Tower => (32.0, 0.3),
        LandmarkKind::Spire => (45.0, 0.25),
        LandmarkKind::WaterTower => (35.0, 0.35),
        LandmarkKind::WindTurbine => (80.0, 0.2),
        LandmarkKind::Crane => (36.0, 0.15),
        LandmarkKind::GantryCrane => (70.0, 0.2),
        LandmarkKind::Tree => (10.0, 0.2),
        LandmarkKind::Pile => (1.0, 0.8),
        LandmarkKind::Dolphin => (1.0, 2.0),
        LandmarkKind::Rock => (1.0, 1.0),
    }
}

fn draw_slewing_crane(builder: &mut MeshBuilder, height_m: f32, paint: Paint) {
    let up = |share: f32| share * height_m * Vec3::Z;
    let tip = vec3(0.55 * height_m, 0.0, height_m);
    let is_near = builder.shows(0.4);
    let plated = if is_near { paint.patterned(PANELS_BITMAP, [20.0; 2]) } else { paint };
    let portal_m = if is_near { 0.15 * height_m } else { 0.0 };
    let house_m = 0.4 * height_m;
    let square = |half_m: f32| rectangle([-half_m, half_m], [-half_m, half_m]);
    builder.paint(plated).leaning_walls(&square(2.6), &square(1.3), [portal_m, house_m]);
    builder.prism(&rectangle([-5.0, 2.5], [-2.0, 2.0]), [house_m, house_m + 3.5]);
    builder.spar(up(0.45), up(0.75), 0.9).paint(DARK_STEEL).spar(up(0.75), tip, 0.25);
    builder.spar(tip, tip.with_z(0.6 * height_m), 0.12).paint(paint);
    if !is_near {
        builder.spar(up(0.45), tip, 1.3);
        return;
    }
    builder.paint(plated).prism(&square(3.4), [portal_m - 1.0, portal_m]);
    for corner_m in square(3.0) {
        builder.paint(plated).girder(corner_m.extend(-1.0), corner_m.extend(portal_m - 1.0), [0.8; 2]);
        builder.paint(DARK_STEEL).block(
            [corner_m.x - 0.5, corner_m.x + 0.5],
            [corner_m.y - 1.2, corner_m.y + 1.2],
            [-1.0, 0.9],
        );
    }
    builder.paint(DARK_GLASS).prism(&rectangle([2.5, 4.0], [0.6, 2.0]), [house_m + 0.8, house_m + 2.8]);
    // The jib is a lattice of three chords, which close towards its tip.
    let chords = [vec3(2.0, 1.0, 0.0), vec3(2.0, -1.0, 0.0), vec3(0.4, 0.0, 1.0)].map(|foot| up(0.45) + foot);
    for (foot, next) in [(0, 1), (1, 2), (2, 0)].map(|(this, next)| (chords[this], chords[next])) {
        builder.paint(paint).spar(foot, tip, 0.22);
        for bay in 0..9 {
            builder.spar(foot.lerp(tip, 0.1 * bay as f32), next.lerp(tip, 0.1 * (bay + 1) as f32), 0.1);
        }
    }
}

/// It stands on the origin, and anything that points does so along x.
fn draw_standing(builder: &mut MeshBuilder, kind: LandmarkKind, height_m: f32, paint: Paint) {
    let foot = -3.0 * Vec3::Z;
    let top = height_m * Vec3::Z;
    let mut turned = |paint: Paint, profile: &[(f32, f32)]| {
        let profile: Vec<_> = profile.iter().map(|&(along, share)| (along, share * height_m)).collect();
        builder.paint(paint).lathe(foot, top, &profile);
    };
    match kind {
        LandmarkKind::Chimney => turned(paint, &[(0.0, 0.055), (1.0, 0.032), (1.0, 0.032), (1.0, 0.0)]),
        LandmarkKind::Dome => turned(paint, &[(0.0, 0.42), (0.55, 0.42), (0.75, 0.34), (0.92, 0.18), (1.0, 0.0)]),
        LandmarkKind::WaterTower => {
            turned(paint, &[(0.0, 0.07), (0.62, 0.05), (0.76, 0.2), (0.9, 0.2), (0.97, 0.1), (1.0, 0.0)]);
        }
        LandmarkKind::Monument | LandmarkKind::Tower | LandmarkKind::Spire => {
            let [low, high, shoulder] = match kind {
                LandmarkKind::Monument => [0.07, 0.04, 0.93],
                LandmarkKind::Tower => [0.11, 0.11, 0.88],
                _ => [0.08, 0.08, 0.52],
            };
            let square = |share: f32| {
                let half_m = (share * height_m).min(9.0);
                rectangle([-half_m, half_m], [-half_m, half_m])
            };
            builder.paint(paint).leaning_walls(&square(low), &square(high), [foot.z, shoulder * height_m]);
            builder.paint(paint.shaded(0.75)).leaning_walls(
                &square(high),
                &square(0.001),
                [shoulder * height_m, height_m],
            );
        }
        LandmarkKind::Mast => {
            let bands = if height_m > MIN_OBSTACLE_M { 5 } else { 1 };
            for band in 0..bands {
                let [from, to] = [band, band + 1].map(|edge| foot.lerp(top, edge as f32 / bands as f32));
                let paint = if bands == 1 { STEEL } else { [RED, WHITE][band % 2] };
                builder.paint(paint).spar(from, to, 0.025 * height_m * (1.3 - 0.15 * band as f32));
            }
        }
        LandmarkKind::WindTurbine => {
            builder.paint(WHITE).cylinder(foot, top, [2.2, 1.4]);
            for turn in [20f32, 140.0, 260.0].map(|turn_deg| 0.5 * height_m * Vec2::from_angle(turn_deg.to_radians())) {
                builder.spar(top + 3.0 * Vec3::X, top + vec3(3.0, turn.x, turn.y), 2.0);
            }
        }
        LandmarkKind::Crane => draw_slewing_crane(builder, height_m, paint),
        LandmarkKind::GantryCrane => return crane(builder, 70.0),
        _ => _ = builder.paint(WHITE).spar(foot, top, 0.35),
    }
    if height_m > MIN_OBSTACLE_M
        && matches!(kind, LandmarkKind::Chimney | LandmarkKind::Mast | LandmarkKind::WindTurbine)
    {
        obstacle_light(builder, top + Vec3::Z);
    }
}

impl Site<'_> {
    fn add_in_water(&mut self, landmark: &Landmark, size_m: f64) {
        let kind = landmark.kind;
        let top = self.ground.footing_m(landmark.at_m) as f32 + rng_at(landmark.at_m).between(0.3, 1.2);
        let foot = PILE_FOOT_M * Vec3::Z;
        self.add(landmark.at_m, size_m, move |builder| match kind {
            LandmarkKind::Pile => _ = builder.paint(TIMBER).spar(foot, top * Vec3::Z, 0.4),
            LandmarkKind::Dolphin => {
                _ = builder.paint(TIMBER).lathe(foot, top * Vec3::Z, &[(0.0, 1.6), (1.0, 0.8), (1.0, 0.0)])
            }
            _ => {
                _ = builder.paint(Paint::matt(0x4c4a42)).lathe(
                    foot,
                    0.3 * Vec3::Z,
                    &[(0.0, 5.0), (0.85, 1.8), (1.0, 0.0)],
                )
            }
        });
    }

    /// `lantern_m` is the height of a charted light that it carries.
    fn add_landmark(&mut self, landmark: &Landmark, lantern_m: Option<f64>) {
        let &Landmark { at_m, kind, height, colour } = landmark;
        let (usual_m, size_share) = proportions(kind);
        if matches!(kind, LandmarkKind::Pile | LandmarkKind::Dolphin | LandmarkKind::Rock) {
            return self.add_in_water(landmark, size_share);
        }
        let ground_m = self.ground.footing_m(at_m);
        let given_m = height.map(|height| height.above(ground_m)).filter(|height_m| (2.0..=700.0).contains(height_m));
        let mut rng = rng_at(at_m);
        let height_m = given_m.unwrap_or(usual_m * f64::from(rng.between(0.85, 1.15)));
        let height_m = lantern_m.map_or(height_m, |lantern_m| (lantern_m - ground_m - 0.5).max(2.0)) as f32;
        if kind == LandmarkKind::Tree {
            let tree = Tree::new((ground_m as f32 - 0.5) * Vec3::Z, height_m.min(40.0), false, &mut rng);
            if is_dry(&self.ground.at(at_m)) {
                self.add(at_m, size_share * f64::from(height_m), move |builder| tree.draw(builder));
            }
            return;
        }
        self.report.guessed.add("heights of landmarks and cranes", usize::from(given_m.is_none()));
        let usual_paint = match kind {
            LandmarkKind::Crane => rng.pick(&[YELLOW, STEEL, Paint::gloss(0x2f6ea6)]),
            LandmarkKind::WaterTower | LandmarkKind::Dome => WHITE.shaded(0.9),
            _ if self.style == Style::Dry => Paint::matt(0xd6c498),
            _ => CONCRETE.shaded(1.15),
        };
        let paint = colour.map_or(usual_paint, |colour| colour.paint());
        // A crane reaches over the nearest water.
        let to_water_m = self.ground.coast.line.nearest(at_m).map_or(Vec2::X, |coast| (coast.point_m - at_m).as_vec2());
        let turn_deg = to_water_m.to_angle().to_degrees();
        self.add(at_m, size_share * f64::from(height_m), move |builder| {
            builder.at(ground_m as f32 * Vec3::Z, turn_deg, |builder| draw_standing(builder, kind, height_m, paint));
        });
    }

    pub(super) fn add_landmarks(&mut self) {
        let carried = self.features.marks.iter().filter(|mark| mark.mounting == Mounting::Other);
        let lanterns =
            Segments::of_points(carried.filter_map(|mark| Some((mark.at_m, mark.lights.first()?.height_m?))));
        for landmark in &self.features.landmarks {
            self.add_landmark(landmark, lanterns.near(landmark.at_m, 1.0));
        }
    }
}
