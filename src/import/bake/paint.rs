//! Paints the ground's pages: land cover, roads and yards from the map, and over those the user's images.

use crate::{
    import::{
        features::{Features, LandCover, RoadKind, Shore},
        geometry::{Extent, Line, area_m2},
        ground::{MIN_LAKE_M2, is_dry},
        style::Style,
    },
    scenery::{
        Bitmap,
        baked::{BAKED_PAGE, GroundBlock},
        land::{ImageFrame, Square},
        map::LocalMap,
    },
};
use glam::DVec2;
use tiny_skia::{Color, FillRule, LineCap, LineJoin, Paint, PathBuilder, Pixmap, Stroke, Transform};

/// Pages are refined until their texels are smaller than these, for roads and for areas.
const ROAD_TEXEL_M: f64 = 1.6;
const AREA_TEXEL_M: f64 = 6.4;
/// The yards round a building, and the land behind a charted quay, are paved this far.
const YARD_M: f64 = 14.0;
const WHARF_M: f64 = 110.0;
const WALL_SHADE_M: [f64; 2] = [4.0, 1.5];
const WALL_SHADE_RGBA: u32 = 0x00000024;

pub struct PlacedImage {
    pub frame: ImageFrame,
    /// Its texels are premultiplied.
    pub bitmap: Bitmap,
}

struct PaintedShape {
    lines: Vec<Line>,
    /// With a width its lines are stroked, and with none they are rings that are filled.
    width_m: Option<f64>,
    /// The albedo in sRGB, and the opacity, as 0xRRGGBBAA.
    rgba: u32,
    finest_texel_m: f64,
    extent: Extent,
}

pub struct GroundPaint<'a> {
    map: LocalMap,
    /// They are painted in this order.
    shapes: Vec<PaintedShape>,
    /// What lies under the shapes.
    tint: u32,
    images: &'a [PlacedImage],
}

fn cover_rgba(cover: LandCover, style: Style) -> u32 {
    let [temperate, dry] = match cover {
        LandCover::Farmland => [0x666e44a0, 0x7c7650d0],
        LandCover::Scrub => [0x4e5a3ae0, 0x686848e0],
        LandCover::Housing => [0x5e6450ff, 0x8e8670ff],
        LandCover::Industry => [0x74726eff, 0x8a8478ff],
        LandCover::Airfield => [0x5c6842ff, 0x827c56ff],
        LandCover::Grass => [0x4e663aff, 0x566640ff],
        LandCover::Rock => [0x7c766cff, 0xa89c80ff],
        LandCover::Sand => [0xa39c88ff; 2],
        LandCover::Woods => [0x2e4228ff, 0x38462cff],
        LandCover::Paving => [0x7e7e7cff; 2],
        LandCover::Apron => [0x94928cff; 2],
        LandCover::Pond => [0x3c6470ff; 2],
    };
    if style == Style::Dry { dry } else { temperate }
}

fn colour(rgba: u32) -> Color {
    let [red, green, blue, alpha] = rgba.to_be_bytes();
    Color::from_rgba8(red, green, blue, alpha)
}

impl<'a> GroundPaint<'a> {
    pub fn new(map: LocalMap, features: &Features, style: Style, images: &'a [PlacedImage]) -> Self {
        let mut shapes = Vec::new();
        let mut add = |lines: &[Line], width_m: Option<f64>, rgba: u32, finest_texel_m: f64| {
            let extent = Extent::around(lines.iter().flatten().copied()).expanded(0.5 * width_m.unwrap_or(0.0));
            shapes.push(PaintedShape { lines: lines.to_vec(), width_m, rgba, finest_texel_m, extent });
        };
        let mut covers: Vec<_> = features.land_covers.iter().collect();
        covers.sort_by_key(|(cover, _)| *cover);
        let (broad, small) = covers.split_at(covers.partition_point(|(cover, _)| *cover < LandCover::Airfield));
        for town in &features.towns {
            add(town, None, cover_rgba(LandCover::Housing, style) & !0x60, AREA_TEXEL_M);
        }
        broad.iter().for_each(|(cover, area)| add(area, None, cover_rgba(*cover, style), AREA_TEXEL_M));
        let paved = cover_rgba(LandCover::Industry, style);
        for (line, _) in features.shores.iter().filter(|(_, shore)| *shore == Shore::Wall) {
            add(std::slice::from_ref(line), Some(2.0 * WHARF_M), paved & !0x60, AREA_TEXEL_M);
        }
        for outline in features.buildings.iter().map(|building| &building.footprint[0]) {
            add(&[[&outline[..], &outline[..1]].concat()], Some(2.0 * YARD_M), paved & !0x50, AREA_TEXEL_M);
        }
        for (cover, area) in small {
            let texel_m = if *cover >= LandCover::Paving { ROAD_TEXEL_M } else { AREA_TEXEL_M };
            add(area, None, cover_rgba(*cover, style), texel_m);
        }
        for pond in features.lakes.iter().filter(|lake| area_m2(&lake[0]) < MIN_LAKE_M2) {
            add(pond, None, cover_rgba(LandCover::Pond, style), ROAD_TEXEL_M);
        }
        let mut roads: Vec<_> = features.roads.iter().collect();
        roads.sort_by_key(|road| road.kind);
        for road in roads {
            let (rgba, texel_m) = match road.kind {
                RoadKind::Path => (0x948c7ac0, AREA_TEXEL_M),
                RoadKind::Railway => (0x544c46ff, ROAD_TEXEL_M),
                RoadKind::Lane => (0x686662ff, ROAD_TEXEL_M),
                _ => (0x545456ff, ROAD_TEXEL_M),
            };
            add(std::slice::from_ref(&road.line), Some(road.width_m), rgba, texel_m);
        }
        // Two strokes make a shade that deepens towards each wall.
        for outline in features.buildings.iter().map(|building| &building.footprint[0]) {
            for reach_m in WALL_SHADE_M {
                add(&[[&outline[..], &outline[..1]].concat()], Some(2.0 * reach_m), WALL_SHADE_RGBA, AREA_TEXEL_M);
            }
        }
        let tint = if style == Style::Dry && !shapes.is_empty() { 0x8c805ca8 } else { 0 };
        Self { map, shapes, tint, images }
    }

    pub fn is_blank(&self) -> bool {
        self.shapes.is_empty() && self.images.is_empty()
    }

    pub fn all_shapes(&self) -> Vec<u32> {
        (0..self.shapes.len() as u32).collect()
    }

    /// Those of `shapes` that reach a square's page.
    pub fn shapes_in(&self, shapes: &[u32], square: &Square) -> Vec<u32> {
        let extent = Extent::of_square(square).expanded(square.corner_m.x - BAKED_PAGE.corner_m(square).x);
        shapes.iter().copied().filter(|&shape| self.shapes[shape as usize].extent.overlaps(&extent)).collect()
    }

    /// Whether the shapes or an image show more in a square than texels of this size can.
    pub fn shows_in(&self, shapes: &[u32], square: &Square, texel_m: f64) -> bool {
        shapes.iter().any(|&shape| self.shapes[shape as usize].finest_texel_m < texel_m)
            || self
                .images
                .iter()
                .any(|image| image.frame.is_finer_than(texel_m) && image.frame.overlaps(&self.map, square))
    }

    /// The shapes as premultiplied texels, in rows that run northwards from `corner_m`.
    pub fn draw(&self, shapes: &[u32], corner_m: DVec2, texel_m: f64, [width, height]: [u32; 2]) -> Vec<[u8; 4]> {
        let Some(mut pixmap) = Pixmap::new(width, height) else { return Vec::new() };
        pixmap.fill(colour(self.tint));
        for shape in shapes.iter().map(|&shape| &self.shapes[shape as usize]) {
            let mut path = PathBuilder::new();
            for line in &shape.lines {
                for (index, at) in line.iter().map(|&at_m| ((at_m - corner_m) / texel_m).as_vec2()).enumerate() {
                    if index == 0 { path.move_to(at.x, at.y) } else { path.line_to(at.x, at.y) }
                }
            }
            let Some(path) = path.finish() else { continue };
            let mut paint = Paint::default();
            paint.set_color(colour(shape.rgba));
            match shape.width_m.map(|width_m| (width_m / texel_m) as f32) {
                None => pixmap.fill_path(&path, &paint, FillRule::EvenOdd, Transform::identity(), None),
                Some(width) => {
                    let stroke =
                        Stroke { width, line_cap: LineCap::Round, line_join: LineJoin::Round, ..Stroke::default() };
                    pixmap.stroke_path(&path, &paint, &stroke, Transform::identity(), None);
                }
            }
        }
        pixmap.data().as_chunks().0.to_vec()
    }

    /// A tile's page, as a PNG of premultiplied texels.
    pub fn page(&self, shapes: &[u32], ground: &GroundBlock) -> Vec<u8> {
        let square = &ground.square;
        let side = BAKED_PAGE.texels;
        let texel_m = BAKED_PAGE.texel_m(square);
        let corner_m = BAKED_PAGE.corner_m(square);
        let mut texels = self.draw(shapes, corner_m, texel_m, [side as u32; 2]);
        // The shapes are kept off the sea bed, but for a margin that filtering needs at the shore.
        if !self.shapes.is_empty() && !ground.samples().all(|(_, sample)| is_dry(&sample)) {
            for (index, texel) in texels.iter_mut().enumerate().filter(|(_, texel)| texel[3] > 0) {
                let at_m = corner_m + texel_m * (DVec2::new((index % side) as f64, (index / side) as f64) + 0.5);
                let sample = ground.sample(at_m);
                let is_bed = f64::from(sample.inland_m) < -2.0 * texel_m || (sample.land_m < 0.0 && !sample.is_lowland);
                *texel = if is_bed { [0; 4] } else { *texel };
            }
        }
        for image in self.images.iter().filter(|image| image.frame.overlaps(&self.map, square)) {
            for (y, row) in texels.chunks_mut(side).enumerate() {
                image.frame.paint_row(&image.bitmap, &self.map, (BAKED_PAGE, square), y, row);
            }
        }
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, side as u32, side as u32);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_deflate_compression(png::DeflateCompression::Level(2));
        // Writing a picture of the right size to memory cannot fail.
        let _ = encoder.write_header().and_then(|mut writer| writer.write_image_data(texels.as_flattened()));
        bytes
    }
}
