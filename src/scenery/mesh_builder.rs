//! Builds the built-in models from blocks, tubes and lofted surfaces.
//!
//! A model's drawing function runs once for each level of detail, and leaves out what is smaller than that level's
//! error. So one description gives all the levels, and no mesh has to be simplified.

use super::{
    Bounds, Geometry, Model, Motion, Shading, Vertex,
    lights::Light,
    mesh::pack_normal,
    model::{Lod, Meshes, Part},
    occlusion::Occluders,
    paint::{CLEAR_GLASS, DARK_GLASS, Paint, WHITE},
};
use glam::{Affine3A, Vec2, Vec3, vec2, vec3};
use std::f32::consts::{PI, TAU};

pub struct MeshBuilder {
    /// Features smaller than this are left out of the level of detail that is being built.
    pub lod_error_m: f32,
    paint: Paint,
    transform: Affine3A,
    parts: Vec<(Motion, Meshes)>,
    /// The index in `parts` of the one that is being drawn.
    part: usize,
    lights: Vec<Light>,
    /// The height of the ground that shades the feet of the walls being drawn.
    ground_m: Option<f32>,
}

/// The corners of a rectangle, anticlockwise from above.
pub fn rectangle(x: [f32; 2], y: [f32; 2]) -> [Vec2; 4] {
    [vec2(x[0], y[0]), vec2(x[1], y[0]), vec2(x[1], y[1]), vec2(x[0], y[1])]
}

impl MeshBuilder {
    fn new(lod_error_m: f32) -> Self {
        let body = vec![(Motion::Fixed, Meshes::new())];
        Self {
            lod_error_m,
            paint: WHITE,
            transform: Affine3A::IDENTITY,
            parts: body,
            part: 0,
            lights: Vec::new(),
            ground_m: None,
        }
    }

    /// Draws one level of detail, with any parts that could move at rest.
    #[cfg(feature = "import")]
    pub fn meshes(lod_error_m: f32, draw: impl FnOnce(&mut Self)) -> (Meshes, Vec<Light>) {
        let mut builder = Self::new(lod_error_m);
        draw(&mut builder);
        let mut all = Meshes::new();
        for (shading, mesh) in builder.parts.into_iter().flat_map(|(_, meshes)| meshes) {
            all.entry(shading).or_default().append(&mesh);
        }
        (all, builder.lights)
    }

    /// `lod_errors_m` must rise from 0. `draw` must make the same parts and lights at each level.
    pub fn model(geometry: &mut Geometry, lod_errors_m: &[f32], draw: impl Fn(&mut Self)) -> Model {
        let mut parts = Vec::<Part>::new();
        let mut lights = Vec::new();
        for &lod_error_m in lod_errors_m {
            let mut builder = Self::new(lod_error_m);
            draw(&mut builder);
            for (index, (motion, meshes)) in builder.parts.into_iter().enumerate() {
                if index == parts.len() {
                    parts.push(Part { motion, bounds: Bounds::EMPTY, lods: Vec::new() });
                }
                let part = &mut parts[index];
                part.bounds = meshes.values().map(Geometry::bounds).fold(part.bounds, Bounds::union);
                part.lods.push(Lod::store(lod_error_m, &meshes, geometry));
            }
            lights = builder.lights;
        }
        Model::new(parts, lights)
    }

    /// Whether this level of detail keeps a feature of this size.
    pub fn shows(&self, size_m: f32) -> bool {
        size_m >= self.lod_error_m
    }

    pub fn paint(&mut self, paint: Paint) -> &mut Self {
        self.paint = paint;
        self
    }

    /// Whether this level is seen from so near that glass is clear and interiors are needed.
    pub fn is_close_up(&self) -> bool {
        self.lod_error_m < 0.075
    }

    /// Glass is clear close up. From afar it is dark and opaque, which spares the depth-peeling passes.
    pub fn glass(&mut self) -> &mut Self {
        self.paint(if self.is_close_up() { CLEAR_GLASS } else { DARK_GLASS })
    }

    pub fn transformed(&mut self, transform: Affine3A, draw: impl FnOnce(&mut Self)) {
        let outer = self.transform;
        self.transform = outer * transform;
        draw(self);
        self.transform = outer;
    }

    /// Draws about another origin, turned anticlockwise as seen from above.
    pub fn at(&mut self, origin_m: Vec3, turn_deg: f32, draw: impl FnOnce(&mut Self)) {
        self.transformed(Affine3A::from_translation(origin_m) * Affine3A::from_rotation_z(turn_deg.to_radians()), draw);
    }

    /// Draws the port side, and its mirror image.
    pub fn both_sides(&mut self, draw: impl Fn(&mut Self)) {
        draw(self);
        self.transformed(Affine3A::from_scale(vec3(1.0, -1.0, 1.0)), draw);
    }

    pub fn part(&mut self, motion: Motion, draw: impl FnOnce(&mut Self)) {
        self.parts.push((motion, Meshes::new()));
        let outer = std::mem::replace(&mut self.part, self.parts.len() - 1);
        draw(self);
        self.part = outer;
    }

    /// A part that a host can move about `pivot_m`, and that otherwise spins about `axis`. It is drawn from its pivot.
    pub fn joint(&mut self, id: u8, pivot_m: Vec3, axis: Vec3, rpm: f32, draw: impl FnOnce(&mut Self)) {
        let motion = Motion::Jointed {
            id,
            parent: 0,
            pivot_m: self.transform.transform_point3(pivot_m),
            spin: axis * rpm * TAU / 60.0,
        };
        self.part(motion, |builder| builder.at(pivot_m, 0.0, draw));
    }

    pub fn light(&mut self, light: Light) {
        self.lights.push(light.transformed(&self.transform));
    }

    pub fn vertex(&self, position_m: Vec3, uv: Vec2) -> Vertex {
        Vertex {
            position_m,
            normal: pack_normal(Vec3::Z),
            colour: self.paint.colour,
            uv,
            material: self.paint.material,
        }
    }

    pub fn add(&mut self, mut mesh: Geometry) -> &mut Self {
        // A wall loses this much of the sky at its foot, to the ground and its neighbours, and none from this height.
        const FOOT_OCCLUSION: f32 = 0.4;
        const OPEN_HEIGHT_M: f32 = 12.0;
        if let Some(ground_m) = self.ground_m {
            for vertex in &mut mesh.vertices {
                let lowness = 1.0 - (vertex.position_m.z - ground_m) / OPEN_HEIGHT_M;
                *vertex = vertex.with_occlusion(FOOT_OCCLUSION * lowness.max(0.0));
            }
        }
        mesh.transform(&self.transform);
        self.parts[self.part].1.entry(self.paint.shading).or_default().append(&mesh);
        self
    }

    /// The bounds of what has been drawn of the model's body.
    pub fn bounds(&self) -> Bounds {
        self.parts[0].1.values().map(Geometry::bounds).fold(Bounds::EMPTY, Bounds::union)
    }

    /// Draws walls that darken towards the ground. Unlike `bake_shade`, it adds no triangles.
    pub fn standing_on(&mut self, ground_m: f32, draw: impl FnOnce(&mut Self)) {
        let outer = self.ground_m.replace(ground_m);
        draw(self);
        self.ground_m = outer;
    }

    /// Bakes the shade of corners into what has been drawn of the model's body, and so must come last. The shade reaches
    /// eight voxels. Solid ground, and the triangles of `neighbours`, cast it too.
    pub fn bake_shade(&mut self, voxel_m: f32, ground_m: Option<f32>, neighbours: &[[Vec3; 3]]) {
        let bounds = self.bounds();
        let is_solid = |shading: &Shading| matches!(shading, Shading::Plain | Shading::Textured(_));
        let mut meshes: Vec<&mut Geometry> =
            self.parts[0].1.iter_mut().filter(|(shading, _)| is_solid(shading)).map(|(_, mesh)| mesh).collect();
        if bounds.is_empty() {
            return;
        }
        let mut occluders = Occluders::new(bounds, voxel_m, ground_m);
        let own = meshes.iter().flat_map(|mesh| mesh.triangles(0..mesh.indices.len() as u32));
        own.chain(neighbours.iter().copied()).for_each(|triangle| occluders.add(triangle));
        meshes.iter_mut().for_each(|mesh| occluders.shade(mesh));
    }

    /// Lightens or darkens the last `count` vertices of the current paint's mesh, from the last one backwards.
    pub fn shade_last_vertices(&mut self, count: usize, mut shade: impl FnMut(Vec3) -> f32) {
        let vertices = &mut self.parts[self.part].1.entry(self.paint.shading).or_default().vertices;
        for vertex in vertices.iter_mut().rev().take(count) {
            vertex.colour = self.paint.shaded(shade(vertex.position_m)).colour;
        }
    }

    /// A flat, convex polygon whose corners run anticlockwise from the front. A bitmap is aligned with its first edge.
    pub fn face(&mut self, corners: &[Vec3]) -> &mut Self {
        let along = (corners[1] - corners[0]).normalize_or_zero();
        let down = (corners[0] - corners[corners.len() - 1]).reject_from_normalized(along).normalize_or_zero();
        let vertex = |&corner: &Vec3| {
            let on_face_m = vec2((corner - corners[0]).dot(along), (corner - corners[0]).dot(down));
            self.vertex(corner, self.paint.start_uv + on_face_m / self.paint.repeat_m)
        };
        let indices = (2..corners.len() as u32).flat_map(|last| [0, last - 1, last]).collect();
        let mut mesh = Geometry { vertices: corners.iter().map(vertex).collect(), indices };
        mesh.compute_normals();
        self.add(mesh)
    }

    /// A face that is seen from both sides.
    pub fn two_sided_face(&mut self, corners: &[Vec3]) -> &mut Self {
        self.face(corners).face(&corners.iter().rev().copied().collect::<Vec<_>>())
    }

    pub fn horizontal_face(&mut self, outline: &[Vec2], z: f32) -> &mut Self {
        self.face(&outline.iter().map(|corner| corner.extend(z)).collect::<Vec<_>>())
    }

    /// Walls from the outline `lower` at `z[0]` to `upper` at `z[1]`. Outlines run anticlockwise from above.
    pub fn leaning_walls(&mut self, lower: &[Vec2], upper: &[Vec2], z: [f32; 2]) -> &mut Self {
        for this in 0..lower.len() {
            let next = (this + 1) % lower.len();
            self.face(&[
                lower[this].extend(z[0]),
                lower[next].extend(z[0]),
                upper[next].extend(z[1]),
                upper[this].extend(z[1]),
            ]);
        }
        self
    }

    pub fn walls(&mut self, outline: &[Vec2], z: [f32; 2]) -> &mut Self {
        self.leaning_walls(outline, outline, z)
    }

    /// An extruded outline, closed at the top and the bottom.
    pub fn prism(&mut self, outline: &[Vec2], z: [f32; 2]) -> &mut Self {
        self.walls(outline, z)
            .horizontal_face(outline, z[1])
            .horizontal_face(&outline.iter().rev().copied().collect::<Vec<_>>(), z[0])
    }

    /// A box with no bottom, for standing on something.
    pub fn block(&mut self, x: [f32; 2], y: [f32; 2], z: [f32; 2]) -> &mut Self {
        self.walls(&rectangle(x, y), z).horizontal_face(&rectangle(x, y), z[1])
    }

    /// A smooth surface through rows of equal length. Seen from its front, a row runs to the right and the next lies
    /// above. `closed` joins the ends of each row.
    pub fn loft(&mut self, rows: &[Vec<Vec3>], closed: bool) -> &mut Self {
        self.loft_where(rows, closed, |_, _| true)
    }

    /// Like `loft`, but keeps only the panels whose first row and column pass `keeps`. Normals are those of the whole
    /// surface, so that patches of different paints meet without a crease.
    pub fn loft_where(&mut self, rows: &[Vec<Vec3>], closed: bool, keeps: impl Fn(usize, usize) -> bool) -> &mut Self {
        let across = rows[0].len();
        let vertices = rows.iter().flatten().map(|&point| {
            self.vertex(point, self.paint.start_uv + vec2(point.x + point.y, point.y - point.z) / self.paint.repeat_m)
        });
        let mut mesh = Geometry { vertices: vertices.collect(), indices: Vec::new() };
        let mut kept = Vec::new();
        for row in 0..rows.len() - 1 {
            for column in 0..across - usize::from(!closed) {
                let [a, b] = [column, (column + 1) % across].map(|column| row * across + column);
                for triangle in [[a, b, b + across], [a, b + across, a + across]] {
                    let [p, q, r] = triangle.map(|index| mesh.vertices[index].position_m);
                    if p != q && q != r && r != p {
                        mesh.indices.extend(triangle.map(|index| index as u32));
                        kept.extend(triangle.iter().filter(|_| keeps(row, column)).map(|&index| index as u32));
                    }
                }
            }
        }
        mesh.compute_normals();
        self.add(Geometry { indices: kept, ..mesh })
    }

    /// The number of sides that make a circle look round at this level of detail.
    pub fn circle_sides(&self, radius_m: f32) -> usize {
        (PI * (radius_m / (0.5 * self.lod_error_m + 0.02)).sqrt()).clamp(4.0, 16.0) as usize
    }

    /// A surface of revolution about the line from `start` to `end`. Each step of the profile is a share of the way
    /// along that line, and a radius.
    pub fn lathe(&mut self, start: Vec3, end: Vec3, profile: &[(f32, f32)]) -> &mut Self {
        let (across, other) = (end - start).normalize().any_orthonormal_pair();
        let sides = self.circle_sides(profile.iter().map(|step| step.1).fold(0.0, f32::max));
        let ring = |&(along, radius_m): &(f32, f32)| {
            let point = |side: usize| {
                let turn = Vec2::from_angle(TAU * (side as f32 + 0.5) / sides as f32) * radius_m;
                start.lerp(end, along) + across * turn.x + other * turn.y
            };
            (0..sides).map(point).collect()
        };
        self.loft(&profile.iter().map(ring).collect::<Vec<_>>(), true)
    }

    /// A closed cylinder or cone.
    pub fn cylinder(&mut self, start: Vec3, end: Vec3, [first_m, last_m]: [f32; 2]) -> &mut Self {
        // The repeated rings keep the rims sharp.
        self.lathe(start, end, &[(0.0, 0.0), (0.0, first_m), (0.0, first_m), (1.0, last_m), (1.0, last_m), (1.0, 0.0)])
    }

    /// A closed box girder. `section_m` is its level width, and its depth. An upright one is that wide along y.
    pub fn girder(&mut self, start: Vec3, end: Vec3, section_m: [f32; 2]) -> &mut Self {
        let (along, length_m) = (end - start).normalize_and_length();
        let across = Vec3::Z.cross(along).normalize_or(Vec3::Y);
        let axes = Affine3A::from_cols(across.into(), along.cross(across).into(), along.into(), start.into());
        let [width, depth] = section_m.map(|size_m| [-0.5 * size_m, 0.5 * size_m]);
        self.transformed(axes, |builder| _ = builder.prism(&rectangle(width, depth), [0.0, length_m]));
        self
    }

    /// A thin pole or wire. `mesh_vertex.glsl` keeps it a pixel wide, so that it does not flicker. Coarse levels
    /// leave it out.
    pub fn spar(&mut self, start: Vec3, end: Vec3, thickness_m: f32) -> &mut Self {
        let paint = self.paint;
        let radius_m = 0.6 * thickness_m;
        if self.shows(3.0 * thickness_m) {
            let [roughness, glow, livery, _] = paint.material;
            let start_uv = Vec2::splat(0.5 * thickness_m);
            self.paint = Paint {
                shading: Shading::Plain,
                material: [roughness, glow, livery, 255],
                repeat_m: Vec2::INFINITY,
                start_uv,
                ..paint
            };
            self.lathe(start, end, &[(0.0, radius_m), (1.0, radius_m)]);
        }
        self.paint(paint)
    }

    pub fn sphere(&mut self, centre: Vec3, radius_m: f32) -> &mut Self {
        let steps = self.circle_sides(radius_m).div_ceil(2).max(3);
        let step = |index: usize| {
            let turn = Vec2::from_angle(PI * index as f32 / steps as f32);
            (0.5 - 0.5 * turn.x, if index == steps { 0.0 } else { radius_m * turn.y })
        };
        self.lathe(centre - radius_m * Vec3::Z, centre + radius_m * Vec3::Z, &(0..=steps).map(step).collect::<Vec<_>>())
    }

    /// A rail 1 m above `path`, on posts.
    pub fn guard_rail(&mut self, path: &[Vec3]) -> &mut Self {
        if !self.shows(0.12) {
            return self;
        }
        for pair in path.windows(2) {
            let posts = (pair[0].distance(pair[1]) / 2.5).ceil() as usize;
            self.spar(pair[0] + Vec3::Z, pair[1] + Vec3::Z, 0.06);
            for foot in (0..=posts).map(|post| pair[0].lerp(pair[1], post as f32 / posts as f32)) {
                self.spar(foot, foot + Vec3::Z, 0.05);
            }
        }
        self
    }
}
