//! Lays a view's layers over one another, adds the bloom and ends the eye model: from layers to display values.
//!
//! Most rows hold only sky or only sea, which are display values already and are just stretched. So the view is cut
//! into rectangles, and each is drawn by the cheapest pipeline that serves it.

use super::bloom::BloomPass;
use crate::{
    gpu::{Area, Binding, Bindings, CommandRecorder, Gpu, Image, Pipeline, PipelineSpec, RenderPass, Result, Sampling},
    render::layers::LayerExtents,
};
use glam::UVec2;
use std::rc::Rc;

/// A rectangle's layers of sky and sea. Each is an index into `OutputPass::pipelines`.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Background {
    Sky,
    Sea,
    Both,
}

/// What lies over a rectangle's background. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Foreground {
    Nothing,
    Scenery,
    Lights,
}

/// Cuts a view of `size` into rectangles, each with the layers that it needs.
fn rectangles(layers: &LayerExtents, size: UVec2) -> impl Iterator<Item = (Area, Background, Foreground)> {
    let LayerExtents { sky, sea, foreground, lights } = layers;
    let spans = foreground.areas().chain([*lights]).map(|area| area.rows()).chain([sky.clone(), sea.clone()]);
    let edges = spans.flat_map(|rows| [rows.start, rows.end]);
    let next_edge = move |top: u32| edges.clone().filter(|&edge| edge > top).fold(size.y, u32::min);
    let first = 0..next_edge(0);
    let bands =
        std::iter::successors(Some(first), move |band| (band.end < size.y).then(|| band.end..next_edge(band.end)));
    bands.flat_map(move |rows| {
        let background = match (sky.contains(&rows.start), sea.contains(&rows.start)) {
            (true, true) => Background::Both,
            (true, false) => Background::Sky,
            (false, _) => Background::Sea,
        };
        let band = Area::whole(size.into()).within_rows(rows);
        let lit = lights.intersection(band);
        let mixed = foreground.areas().map(|area| area.intersection(band)).fold(lit, Area::union);
        let [left, right] = if mixed.is_empty() { [0; 2] } else { [mixed.min.x, mixed.max.x] };
        let in_front = if lit.is_empty() { Foreground::Scenery } else { Foreground::Lights };
        [(0, left, Foreground::Nothing), (left, right, in_front), (right, size.x, Foreground::Nothing)]
            .map(|(left, right, over)| {
                (Area { min: band.min.with_x(left), max: band.max.with_x(right) }, background, over)
            })
            .into_iter()
            .filter(|(area, ..)| !area.is_empty())
    })
}

pub struct OutputPass {
    /// They are indexed by `Background`, and then by `Foreground`.
    pipelines: Vec<Vec<Pipeline>>,
    /// Where there is no foreground, the bloom is added by redrawing the tiles that have any. The view has this many.
    glowing_tiles: Option<(Pipeline, UVec2)>,
    bloom: Bindings,
}

impl OutputPass {
    /// `sets` are the frame's and the layers'. Without a bloom, `stand_in` takes its place in the set.
    pub fn new(
        gpu: &Rc<Gpu>,
        pass: &RenderPass,
        [frame, layers]: [&Bindings; 2],
        bloom: Option<&BloomPass>,
        stand_in: &Image,
    ) -> Result<Self> {
        let [sqrt_light, tiles] = bloom.map_or([stand_in; 2], BloomPass::results);
        let bloom_set = [Binding::Texture(sqrt_light, Sampling::Clamped), Binding::Texture(tiles, Sampling::Nearest)];
        let bloom_set = Bindings::new(gpu, &bloom_set)?;
        let spec = PipelineSpec {
            vertex: shader!("layers.vert"),
            fragment: shader!("output.frag"),
            sets: &[frame, layers, &bloom_set],
            ..Default::default()
        };
        let pipeline = |background: Background, foreground: Foreground| {
            let is_mixed = foreground != Foreground::Nothing;
            let constants = [
                background != Background::Sea,
                background != Background::Sky,
                is_mixed,
                foreground == Foreground::Lights,
                is_mixed && bloom.is_some(),
            ];
            Pipeline::new(gpu, pass, PipelineSpec { constants: &constants.map(u32::from), ..spec })
        };
        let with_background = |background: Background| {
            let foregrounds = [Foreground::Nothing, Foreground::Scenery, Foreground::Lights];
            foregrounds.into_iter().map(|foreground| pipeline(background, foreground)).collect()
        };
        let backgrounds = [Background::Sky, Background::Sea, Background::Both];
        let tile_spec = PipelineSpec { vertex: shader!("glow_tile.vert"), constants: &[1, 1, 0, 0, 1], ..spec };
        let tile_pipeline = bloom.map(|_| Pipeline::new(gpu, pass, tile_spec)).transpose()?;
        Ok(Self {
            pipelines: backgrounds.into_iter().map(with_background).collect::<Result<_>>()?,
            glowing_tiles: tile_pipeline.map(|pipeline| (pipeline, tiles.shape.size.into())),
            bloom: bloom_set,
        })
    }

    /// Call it inside a render pass that follows a barrier for vertex reads, with the viewport on `area`.
    pub fn draw(
        &self,
        recorder: &mut CommandRecorder,
        [frame, layers]: [&Bindings; 2],
        extents: &LayerExtents,
        area: Area,
    ) {
        let sets = [frame, layers, &self.bloom];
        let size = area.max - area.min;
        for (Area { min, max }, background, foreground) in rectangles(extents, size) {
            recorder.scissor(Area { min: area.min + min, max: area.min + max });
            recorder.bind(&self.pipelines[background as usize][foreground as usize], &sets);
            recorder.draw_fullscreen();
            if let Some((pipeline, tiles)) = self.glowing_tiles.as_ref().filter(|_| foreground == Foreground::Nothing) {
                let tile_rows = [min.y * tiles.y / size.y, (max.y * tiles.y).div_ceil(size.y)];
                let [first, end] = tile_rows.map(|row| 6 * row * tiles.x);
                recorder.bind(pipeline, &sets);
                recorder.draw_range(first..end);
            }
        }
        recorder.scissor(area);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::coverage::Coverage;

    #[test]
    fn every_pixel_is_in_one_rectangle_that_has_all_its_layers() {
        let spans = [0..0, 0..13, 6..9, 8..20, 0..20];
        for index in 0..spans.len().pow(4) {
            let [sky, sea, first, second] = [0, 1, 2, 3].map(|digit| spans[index / 5usize.pow(digit) % 5].clone());
            let scenery = Area { min: UVec2::new(second.start, first.start), max: UVec2::new(second.end, first.end) };
            let lights = Area { min: UVec2::new(sea.start, second.start), max: UVec2::new(sea.end, second.end) };
            let mut foreground = Coverage::new([20; 2]);
            foreground.add(scenery, 0);
            let layers = LayerExtents { sky, sea, foreground, lights };
            let rectangles: Vec<_> = rectangles(&layers, UVec2::splat(20)).collect();
            for pixel in (0..400).map(|index| UVec2::new(index % 20, index / 20)) {
                let holds = |area: Area| !area.intersection(Area { min: pixel, max: pixel + 1 }).is_empty();
                let found: Vec<_> = rectangles.iter().filter(|(area, ..)| holds(*area)).collect();
                let [&(_, background, foreground)] = found[..] else { panic!("{pixel} is in {found:?}") };
                assert_eq!(background != Background::Sea, layers.sky.contains(&pixel.y));
                assert!(background != Background::Sky || !layers.sea.contains(&pixel.y));
                assert!(foreground != Foreground::Nothing || !holds(scenery));
                assert!(foreground == Foreground::Lights || !holds(lights));
            }
        }
    }
}
