//! A tree: crossed cards that carry its picture, or from afar a few rings of uneven radius.

use super::{
    Geometry, Shading, foliage::TreePicture, mesh::pack_normal, mesh_builder::MeshBuilder, paint::Paint,
    patterns::TREES_BITMAP,
};
use crate::random::Rng;
use glam::{Vec2, Vec3, vec2};
use std::f32::consts::{PI, TAU};

/// In a level of detail with a larger error than this, a tree is too small for its outline to show.
pub const MAX_CARD_ERROR_M: f32 = 1.5;
/// The last byte is the alpha below which a card has a hole. It is under a half, so that far crowns do not thin out.
const LEAVES: Paint =
    Paint { shading: Shading::Cutout(TREES_BITMAP), material: [255, 0, 0, 105], ..Paint::matt(0xffffff) };

pub struct Tree {
    foot_m: Vec3,
    height_m: f32,
    picture: TreePicture,
    /// The first is for its cards, and the second for its rings.
    paints: [Paint; 2],
}

impl Tree {
    pub fn new(foot_m: Vec3, height_m: f32, conifer: bool, rng: &mut Rng) -> Self {
        let (picture, tint, rgb) = match conifer {
            true => (TreePicture::Spruce, 0xf0f0f0, 0x2c4228),
            false => rng.pick(&[
                (TreePicture::Oak, 0xe4ece4, 0x3c562c),
                (TreePicture::Lime, 0xfff4dc, 0x445a2c),
                (TreePicture::Oak, 0xd0dcd8, 0x36502a),
            ]),
        };
        let shade = rng.between(0.85, 1.15);
        let leaves = Paint { colour: Paint::matt(tint).colour, ..LEAVES };
        Self { foot_m, height_m, picture, paints: [leaves.shaded(shade.min(1.0)), Paint::matt(rgb).shaded(shade)] }
    }

    pub fn draw(&self, builder: &mut MeshBuilder) {
        let mut rng = Rng::new(self.height_m.to_bits().into());
        if builder.lod_error_m < MAX_CARD_ERROR_M {
            self.draw_cards(builder, rng.between(0.0, TAU));
        } else if builder.shows(0.16 * self.height_m) {
            self.draw_rings(builder, &mut rng);
        }
    }

    /// `corners` are in the picture's cell, and `place` gives each one's offset in heights, and its normal.
    fn card(
        &self,
        builder: &mut MeshBuilder,
        picture: TreePicture,
        corners: [Vec2; 4],
        place: impl Fn(Vec2) -> [Vec3; 2],
    ) {
        let vertex = |corner: Vec2| {
            let [offset, normal] = place(corner);
            let mut vertex = builder.vertex(self.foot_m + self.height_m * offset, picture.uv(corner));
            vertex.normal = pack_normal(normal);
            vertex
        };
        builder.add(Geometry { vertices: corners.map(vertex).into(), indices: vec![0, 1, 2, 0, 2, 3] });
    }

    fn draw_cards(&self, builder: &mut MeshBuilder, start_rad: f32) {
        // Cards are cut close to their pictures, since a pixel costs as much where there is a hole.
        let [foot, top] = match self.picture {
            TreePicture::Spruce => [0.36, 0.03],
            TreePicture::Lime => [0.36; 2],
            _ => [0.47; 2],
        };
        let outline =
            [vec2(0.5 - foot, 0.005), vec2(0.5 + foot, 0.005), vec2(0.5 + top, 0.995), vec2(0.5 - top, 0.995)];
        builder.paint(self.paints[0]);
        for side in 0..6 {
            let along = Vec2::from_angle(start_rad + PI * side as f32 / 3.0).extend(0.0);
            // The back of a card shows the same picture in the same place.
            let sign = if side < 3 { 1.0 } else { -1.0 };
            let corners = outline.map(|corner| vec2(0.5 + sign * (corner.x - 0.5), corner.y));
            self.card(builder, self.picture, corners, |corner| {
                let out = along * (sign * (corner.x - 0.5));
                // The normals are those of a round crown, so that the cards are lit as one.
                [out + corner.y * Vec3::Z, 1.3 * out + 0.25 * along.cross(Vec3::Z) + (0.25 + 0.7 * corner.y) * Vec3::Z]
            });
        }
        let (width, height) =
            if matches!(self.picture, TreePicture::Spruce) { (0.45, 0.36) } else { (2.0 * top, 0.62) };
        let square = [vec2(0.03, 0.03), vec2(0.97, 0.03), vec2(0.97, 0.97), vec2(0.03, 0.97)];
        self.card(builder, TreePicture::Crown, square, |corner| {
            let out = Vec2::from_angle(start_rad).rotate(corner - 0.5);
            [(width * out).extend(height), out.extend(0.6)]
        });
    }

    fn draw_rings(&self, builder: &mut MeshBuilder, rng: &mut Rng) {
        const SIDES: usize = 4;
        // Each step is a height and a radius, as shares of the tree's height.
        let profile: &[(f32, f32)] = match self.picture {
            TreePicture::Spruce => &[(0.0, 0.32), (1.0, 0.0)],
            _ => &[(0.0, 0.42), (0.65, 0.42), (0.92, 0.0)],
        };
        let start_rad = rng.between(0.0, TAU);
        let mut ring = |&(up, out): &(f32, f32)| {
            let point = |side: usize| {
                let turn = Vec2::from_angle(start_rad + TAU * side as f32 / SIDES as f32);
                self.foot_m
                    + (turn * out * rng.between(0.7, 1.25)).extend(up + out * rng.between(-0.3, 0.3)) * self.height_m
            };
            (0..SIDES).map(point).collect()
        };
        builder.paint(self.paints[1]).loft(&profile.iter().map(&mut ring).collect::<Vec<_>>(), true);
        // A crown shades its own lower branches.
        builder.shade_last_vertices(profile.len() * SIDES, |at_m| {
            (0.62 + 0.55 * (at_m.z - self.foot_m.z) / self.height_m) * rng.between(0.8, 1.2)
        });
    }
}
