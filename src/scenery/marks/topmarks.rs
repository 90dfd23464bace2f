//! Topmarks, which stand on a staff above a mark, and dayboards, which hang on it below its lantern.

use super::MarkColour;
use crate::scenery::{mesh_builder::MeshBuilder, paint::STEEL};
use glam::{Vec2, Vec3, vec2, vec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Topmark {
    None,
    Can,
    ConeUp,
    ConeDown,
    ConesUp,
    ConesDown,
    ConesBaseToBase,
    ConesPointToPoint,
    Sphere,
    Spheres,
    X,
    Cross,
    Square,
    Rectangle,
    Diamond,
    TriangleUp,
    TriangleDown,
    Circle,
}

/// A dayboard hangs this far from the mark's axis, so that it clears a pile.
const BOARD_OFFSET_M: f32 = 0.8;

impl Topmark {
    pub const NAMES: [(&str, Self); 18] = [
        ("none", Self::None),
        ("can", Self::Can),
        ("cone-up", Self::ConeUp),
        ("cone-down", Self::ConeDown),
        ("cones-up", Self::ConesUp),
        ("cones-down", Self::ConesDown),
        ("cones-base-to-base", Self::ConesBaseToBase),
        ("cones-point-to-point", Self::ConesPointToPoint),
        ("sphere", Self::Sphere),
        ("spheres", Self::Spheres),
        ("x", Self::X),
        ("cross", Self::Cross),
        ("square", Self::Square),
        ("rectangle", Self::Rectangle),
        ("diamond", Self::Diamond),
        ("triangle-up", Self::TriangleUp),
        ("triangle-down", Self::TriangleDown),
        ("circle", Self::Circle),
    ];

    /// A board's corners about its middle, anticlockwise. Other topmarks have none.
    fn board(self) -> Vec<Vec2> {
        match self {
            Self::Square => vec![vec2(-0.7, -0.7), vec2(0.7, -0.7), vec2(0.7, 0.7), vec2(-0.7, 0.7)],
            Self::Rectangle => vec![vec2(-0.75, -1.5), vec2(0.75, -1.5), vec2(0.75, 1.5), vec2(-0.75, 1.5)],
            Self::Diamond => vec![vec2(0.0, -0.8), vec2(0.8, 0.0), vec2(0.0, 0.8), vec2(-0.8, 0.0)],
            Self::TriangleUp => vec![vec2(-0.8, -0.6), vec2(0.8, -0.6), vec2(0.0, 1.0)],
            Self::TriangleDown => vec![vec2(0.0, -1.0), vec2(0.8, 0.6), vec2(-0.8, 0.6)],
            Self::Circle => (0..10).map(|corner| 0.7 * Vec2::from_angle(0.628 * corner as f32)).collect(),
            _ => Vec::new(),
        }
    }

    pub(super) fn is_board(self) -> bool {
        !self.board().is_empty()
    }

    pub(super) fn board_middle_m(self, top_m: f32) -> f32 {
        top_m - self.board().iter().map(|corner| corner.y).fold(0.0, f32::max)
    }

    /// A chart does not say which way a board faces, so there is one on each of four sides. A rectangle's colours are
    /// upright stripes, as on a leading mark, and the first of another board's is its border.
    fn draw_boards(self, builder: &mut MeshBuilder, colours: &[MarkColour], top_m: f32) {
        let middle_m = self.board_middle_m(top_m);
        for (index, colour) in colours.iter().enumerate() {
            let [start, share] = [index, 1].map(|parts| parts as f32 / colours.len() as f32);
            let corner = |on_board: &Vec2| match self {
                Self::Rectangle => {
                    vec3(BOARD_OFFSET_M, 1.5 * start - 0.75 + (on_board.x + 0.75) * share, middle_m + on_board.y)
                }
                _ => {
                    let inset = on_board * (1.0 - 0.5 * start);
                    vec3(BOARD_OFFSET_M + 0.02 * index as f32, inset.x, middle_m + inset.y)
                }
            };
            let corners: Vec<Vec3> = self.board().iter().map(corner).collect();
            for turn_deg in [0.0, 90.0, 180.0, 270.0] {
                builder.at(Vec3::ZERO, turn_deg, |builder| _ = builder.paint(colour.paint()).two_sided_face(&corners));
            }
        }
    }

    pub(super) fn draw(self, builder: &mut MeshBuilder, colours: &[MarkColour], top_m: f32) {
        if self.is_board() {
            return self.draw_boards(builder, colours, top_m);
        }
        if self == Self::None {
            return;
        }
        let up = |z_m: f32| (top_m + z_m) * Vec3::Z;
        builder.paint(STEEL).spar(up(0.0), up(1.4), 0.12).paint(colours[0].paint());
        let cones = |builder: &mut MeshBuilder, points_up: &[bool]| {
            for (foot_m, &point_up) in [0.7, 1.7].into_iter().zip(points_up) {
                builder.cylinder(up(foot_m), up(foot_m + 0.9), if point_up { [0.52, 0.0] } else { [0.0, 0.52] });
            }
        };
        match self {
            Self::Can => _ = builder.cylinder(up(0.7), up(1.8), [0.45; 2]),
            Self::ConeUp => cones(builder, &[true]),
            Self::ConeDown => cones(builder, &[false]),
            Self::ConesUp => cones(builder, &[true, true]),
            Self::ConesDown => cones(builder, &[false, false]),
            Self::ConesBaseToBase => cones(builder, &[false, true]),
            Self::ConesPointToPoint => cones(builder, &[true, false]),
            Self::Sphere => _ = builder.sphere(up(1.3), 0.5),
            Self::Spheres => _ = builder.sphere(up(1.1), 0.42).sphere(up(2.1), 0.42),
            // Each arm is crossed by another, so that the shape reads from all round.
            _ => {
                for across in [Vec3::X, Vec3::Y].map(|axis| 0.45 * axis) {
                    match self {
                        Self::X => builder.spar(up(0.8) - across, up(1.7) + across, 0.16).spar(
                            up(0.8) + across,
                            up(1.7) - across,
                            0.16,
                        ),
                        _ => builder.spar(up(1.3) - across, up(1.3) + across, 0.16).spar(up(0.8), up(1.8), 0.16),
                    };
                }
            }
        }
    }
}
