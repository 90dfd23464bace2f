//! All the metaballs round an eye, lit and sorted, and the map of their shadows.
//!
//! Building them takes longer than a frame, so a worker does it a few times a second.

use super::{
    CloudField, MAX_FIELDS,
    shape::{CHILDREN, Cloud, Ellipsoid, unit_randoms},
};
use glam::{DVec2, I64Vec2, Vec2, Vec3, Vec4};
use std::ops::Range;

/// Past this many, the farthest clouds of the last layers are left out.
pub const MAX_METABALLS: usize = 1 << 17;
pub const CLOUD_SHADOW_TEXELS: usize = 256;
pub const CLOUD_SHADOW_WIDTH_M: f64 = 20_480.0;
const MAX_SPLITS: u32 = 4;
const MIN_OPACITY: f32 = 0.02;
/// A cloud that is one ball is left out when its radius subtends less than this.
const MIN_FAR_CLOUD_RAD: f32 = 0.002;
/// Sunlight falls to half after this much cloud. Light that is scattered many times gets much further than the beam.
const LIT_DEPTH_M: f32 = 170.0;

/// What a cloudscape is made for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CloudscapeRequest {
    /// Each with how far its clouds can be seen.
    pub fields: [Option<(CloudField, f64)>; MAX_FIELDS],
    pub time_s: f64,
    pub plane_m: DVec2,
    pub height_m: f64,
    /// The direction of the key light, in the wave plane's axes.
    pub to_key: Vec3,
    /// Metaballs whose radius subtends more than this are split.
    pub split_rad: f32,
}

#[derive(Clone, Copy)]
pub struct Metaball {
    /// The centre, measured from the request's position on the wave plane and from the layer's base.
    pub centre_m: Vec3,
    pub radius_m: f32,
    /// The key light's share on its lit and its far side, its opacity, and half its height over its width.
    pub shading: [u8; 4],
    /// The offset and rotation of its detail noise, and the square root of its cloud's height as a share of 16 km.
    pub noise: [u8; 4],
    /// Lobes are the few metaballs that stand for the cloud in the sea's reflection.
    pub is_lobe: bool,
}

pub struct Cloudscape {
    pub request: Option<CloudscapeRequest>,
    /// These are sorted field by field, and farthest first in each.
    pub metaballs: Vec<Metaball>,
    /// The metaballs of each field.
    pub spans: [Range<usize>; MAX_FIELDS],
    /// The share of the key light that reaches mean sea level, round `shadow_centre_m`.
    pub shadow_map: Vec<u8>,
    pub shadow_centre_m: DVec2,
    unsorted: Vec<Metaball>,
    sort_keys: Vec<u64>,
}

/// Turns one cloud into metaballs, splitting them as finely as the eye's distance needs.
struct CloudTessellator<'a> {
    cloud: &'a Cloud,
    lobes: &'a [Ellipsoid; CHILDREN],
    place_m: Vec3,
    /// The eye, measured from the middle of the cloud's base.
    eye_m: Vec3,
    request: &'a CloudscapeRequest,
    /// The request's angle, widened where clouds crowd.
    split_rad: f32,
}

impl CloudscapeRequest {
    /// Whether a cloudscape that was made for `self` will do for `other`, once the wind has moved it on.
    pub fn is_close_to(&self, other: &Self) -> bool {
        let without_drift = |field: &Option<(CloudField, f64)>| {
            field.map(|(field, _)| CloudField { offset_m: DVec2::ZERO, velocity_mps: DVec2::ZERO, share: 0.0, ..field })
        };
        (self.time_s - other.time_s).abs() < 0.3
            && self.plane_m.extend(self.height_m).distance(other.plane_m.extend(other.height_m)) < 25.0
            && self.split_rad == other.split_rad
            && self.fields.iter().map(without_drift).eq(other.fields.iter().map(without_drift))
    }

    /// How far towards the key light a ray goes for each metre that it climbs.
    pub fn shadow_slant(&self) -> Vec2 {
        self.to_key.truncate() / self.to_key.z.max(0.12)
    }
}

impl Cloudscape {
    pub fn new() -> Self {
        Self {
            request: None,
            metaballs: Vec::with_capacity(MAX_METABALLS),
            spans: Default::default(),
            shadow_map: vec![u8::MAX; CLOUD_SHADOW_TEXELS * CLOUD_SHADOW_TEXELS],
            shadow_centre_m: DVec2::ZERO,
            unsorted: Vec::new(),
            sort_keys: Vec::new(),
        }
    }

    /// Copies all but the shadow map. It does not allocate, so the frame thread may call it.
    pub fn copy_from(&mut self, other: &Self) {
        self.metaballs.clear();
        self.metaballs.extend_from_slice(&other.metaballs);
        self.request = other.request;
        self.spans = other.spans.clone();
        self.shadow_centre_m = other.shadow_centre_m;
    }

    pub fn update(&mut self, request: CloudscapeRequest) {
        const TEXEL_M: f64 = CLOUD_SHADOW_WIDTH_M / CLOUD_SHADOW_TEXELS as f64;
        self.request = Some(request);
        self.metaballs.clear();
        self.shadow_map.fill(u8::MAX);
        // The map's texels drift with the first field, or its shadows would flicker.
        let drift_m = request.fields[0].map_or(DVec2::ZERO, |(field, _)| field.offset_m);
        self.shadow_centre_m = drift_m + ((request.plane_m - drift_m) / TEXEL_M).round() * TEXEL_M;
        for (index, field) in request.fields.iter().enumerate() {
            let first = self.metaballs.len();
            if let Some((field, visible_range_m)) = field {
                self.add_metaballs(field, visible_range_m.min(field.far_reach_m(request.height_m)), &request);
                self.add_shadows(field, &request);
            }
            self.spans[index] = first..self.metaballs.len();
        }
    }

    fn add_metaballs(&mut self, field: &CloudField, reach_m: f64, request: &CloudscapeRequest) {
        let eye_m = Vec3::Z * (request.height_m - field.base_m) as f32;
        let far_reach_m = field.far_reach_m(request.height_m);
        self.unsorted.clear();
        for (plane_m, cloud) in clouds_within(field, request.plane_m, reach_m + field.cell_m, request.time_s) {
            let place_m = (plane_m - request.plane_m).as_vec2().extend(0.0);
            let fade_by = |reach_m: f64| (4.0 * (1.0 - place_m.length() / reach_m as f32)).clamp(0.0, 1.0);
            let opacity = fade_by(far_reach_m) * field.opacity as f32 * (0.2 + cloud.radius_m / 200.0).min(1.0);
            // The lobes merge into one ball as the cloud recedes, and the smallest clouds fade before they would flicker.
            let apart = if far_reach_m > field.reach_m() { fade_by(field.reach_m()) } else { 1.0 };
            let size_share = (cloud.radius_m / (MIN_FAR_CLOUD_RAD * place_m.length()) - 1.0).clamp(0.0, 1.0);
            let opacity = opacity * (size_share + apart).min(1.0);
            if opacity < MIN_OPACITY {
                continue;
            }
            let lobes = cloud.merging_lobes(apart);
            // Where clouds crowd, most of each is hidden, so they need less detail.
            let split_rad = request.split_rad * (1.0 + 1.2 * (field.cover * field.cover) as f32);
            let tessellator =
                CloudTessellator { cloud: &cloud, lobes: &lobes, place_m, eye_m: eye_m - place_m, request, split_rad };
            for (index, lobe) in lobes.iter().enumerate() {
                let share = if index == 0 { 1.0 } else { (2.0 * apart).min(1.0) };
                tessellator.add(lobe, opacity * share, 0, &mut self.unsorted);
            }
        }
        // The bits of a positive float sort as the float does, so inverting them puts the farthest first.
        let key = |(index, metaball): (usize, &Metaball)| {
            u64::from(!metaball.centre_m.distance_squared(eye_m).to_bits()) << 32 | index as u64
        };
        self.sort_keys.clear();
        self.sort_keys.extend(self.unsorted.iter().enumerate().map(key));
        self.sort_keys.sort_unstable();
        let skipped = self.sort_keys.len().saturating_sub(MAX_METABALLS - self.metaballs.len());
        self.metaballs.extend(self.sort_keys[skipped..].iter().map(|&key| self.unsorted[key as u32 as usize]));
    }

    fn add_shadows(&mut self, field: &CloudField, request: &CloudscapeRequest) {
        let texels_per_m = CLOUD_SHADOW_TEXELS as f32 / CLOUD_SHADOW_WIDTH_M as f32;
        let slant = request.shadow_slant();
        let caster_centre_m = self.shadow_centre_m + slant.as_dvec2() * field.base_m;
        for (plane_m, cloud) in
            clouds_within(field, caster_centre_m, 0.5 * CLOUD_SHADOW_WIDTH_M + field.cell_m, request.time_s)
        {
            for lobe in cloud.lobes() {
                let centre_m =
                    (plane_m - caster_centre_m).as_vec2() + lobe.centre_m.truncate() - slant * lobe.centre_m.z;
                let centre = centre_m * texels_per_m + 0.5 * CLOUD_SHADOW_TEXELS as f32 - 0.5;
                let radius = 1.1 * lobe.radius_m * texels_per_m + 0.6;
                let span = |middle: f32| {
                    (middle - radius).ceil() as usize..((middle + radius + 1.0) as usize).min(CLOUD_SHADOW_TEXELS)
                };
                let density = field.opacity as f32 * (lobe.radius_m / 60.0).min(1.0);
                for row in span(centre.y) {
                    for column in span(centre.x) {
                        let inside =
                            1.0 - centre.distance_squared(Vec2::new(column as f32, row as f32)) / (radius * radius);
                        let texel = &mut self.shadow_map[row * CLOUD_SHADOW_TEXELS + column];
                        *texel = (f32::from(*texel) * (1.0 - density * (1.8 * inside).clamp(0.0, 1.0)) + 0.5) as u8;
                    }
                }
            }
        }
    }
}

fn clouds_within(
    field: &CloudField,
    centre_m: DVec2,
    reach_m: f64,
    time_s: f64,
) -> impl Iterator<Item = (DVec2, Cloud)> {
    let low = field.cell_of(centre_m - reach_m);
    let high = field.cell_of(centre_m + reach_m);
    let cells = (low.y..=high.y).flat_map(move |y| (low.x..=high.x).map(move |x| I64Vec2::new(x, y)));
    cells
        .filter_map(move |cell| field.cloud_in(cell, time_s))
        .filter(move |(place_m, _)| place_m.distance(centre_m) < reach_m)
}

impl CloudTessellator<'_> {
    /// An ellipsoid that is split stays as the core of its children, and they grow out of it as the eye comes nearer.
    fn add(&self, ellipsoid: &Ellipsoid, opacity: f32, splits: u32, metaballs: &mut Vec<Metaball>) {
        if opacity < MIN_OPACITY || ellipsoid.centre_m.z + 0.6 * ellipsoid.radius_m * ellipsoid.aspect < 0.0 {
            return;
        }
        let (to_eye, distance_m) = (self.eye_m - ellipsoid.centre_m).normalize_and_length();
        // What lies deep in the cloud, as the eye sees it, needs no detail.
        let buried = if splits == 0 { 0.0 } else { self.depths_m(ellipsoid, to_eye).x / ellipsoid.radius_m };
        let relative_size = ellipsoid.radius_m / (distance_m * self.split_rad * (1.0 + buried * buried));
        let split = if splits < MAX_SPLITS { (2.0 * (relative_size - 1.0)).clamp(0.0, 1.0) } else { 0.0 };
        let opacity = opacity * (2.5 - 0.6 * buried).min(1.0);

        let lit = (1.0 + self.depths_m(ellipsoid, self.request.to_key) / LIT_DEPTH_M).recip();
        let pack =
            |values: Vec4| (values.clamp(Vec4::ZERO, Vec4::ONE) * 255.0 + 0.5).to_array().map(|value| value as u8);
        metaballs.extend((opacity > MIN_OPACITY).then(|| Metaball {
            centre_m: self.place_m + ellipsoid.centre_m,
            radius_m: ellipsoid.radius_m * (1.55 - 0.25 * split),
            shading: pack(Vec4::new(lit.x, lit.y, opacity, 0.5 * ellipsoid.aspect)),
            noise: pack(unit_randoms(ellipsoid.id.rotate_left(8)).with_w((self.cloud.height_m / 16_000.0).sqrt())),
            is_lobe: splits == 0,
        }));
        if split > 0.0 {
            self.cloud
                .split(ellipsoid)
                .iter()
                .for_each(|child| self.add(child, opacity * split, splits + 1, metaballs));
        }
    }

    /// How much cloud lies in `direction` from the ellipsoid's near side, and from its far side.
    fn depths_m(&self, ellipsoid: &Ellipsoid, direction: Vec3) -> Vec2 {
        let sides_m =
            Vec2::new(0.9, -0.9) * ellipsoid.radius_m * (1.0 + (ellipsoid.aspect - 1.0) * direction.z * direction.z);
        let beyond = |lobe: &Ellipsoid| {
            let chord_m = lobe.chord_m(ellipsoid.centre_m, direction);
            (chord_m.y - sides_m.max(Vec2::splat(chord_m.x))).max(Vec2::ZERO)
        };
        self.lobes.iter().map(beyond).sum()
    }
}
