//! Chooses among baked tiles: those to have on the GPU, and of those the ones that a view draws.

use super::Pager;
use crate::{
    render::{camera::Camera, scenery::visible_tiles::TERRAIN_ERROR_RATIO},
    scenery::{
        Bounds,
        baked::{MAX_LEVEL, Node, NodeId, STRUCTURE_ROOT, TERRAIN_ROOT, TileContent},
    },
};
use glam::{Affine3A, Mat3A};

/// Tiles in view are loaded this much sooner than they are drawn, so that they are there before they are missed.
const FORESIGHT: f32 = 1.25;
/// So are those within this many pixels of the view, for an eye that turns.
const MARGIN_PX: f32 = 300.0;
/// Elsewhere they are loaded to this many times the view's error, and to no less than this angle.
const UNSEEN_ERROR_RATIO: f32 = 2.0;
const MIN_UNSEEN_ERROR_RAD: f32 = 0.0016;
/// A texel counts as an error of this share of its size, and of less where the ground is seen at a grazing angle,
/// since a coarser mip level is read there anyway.
const TEXEL_ERROR_SHARE: f32 = 0.9;
const MIN_GRAZING_SHARE: f32 = 0.12;
pub const MAX_MISSING: usize = 64;

type PendingNodes = heapless::Vec<NodeId, { 3 * MAX_LEVEL as usize + 8 }>;

/// A view, and the angle by which its models may err.
#[derive(Clone, Copy)]
pub struct PagedView<'a> {
    camera: &'a Camera,
    error_rad: f32,
    rotation: Mat3A,
}

/// What the views need.
#[derive(Default)]
pub struct Plan {
    /// The absent tiles that are needed most, each after how badly, in falling order of that.
    pub missing: heapless::Vec<(f32, NodeId), MAX_MISSING>,
    /// The share of the pool of meshes that the wanted tiles take, and the number of their pages.
    pub mesh_share: f32,
    pub pages: usize,
}

impl Plan {
    fn add_missing(&mut self, need: f32, id: NodeId) {
        let index = self.missing.partition_point(|&(other, _)| other >= need);
        if index < MAX_MISSING {
            self.missing.truncate(MAX_MISSING - 1);
            let _ = self.missing.insert(index, (need, id));
        }
    }
}

impl Pager {
    pub fn view<'a>(&self, camera: &'a Camera, error_rad: f32) -> PagedView<'a> {
        PagedView { camera, error_rad, rotation: camera.place(&self.baked.map.origin).matrix3 }
    }

    /// The transform from a node's axes to the eye's space.
    fn to_eye(&self, view: &PagedView, id: NodeId) -> Affine3A {
        Affine3A { matrix3: view.rotation, translation: view.camera.locate(self.baked.place_of(id).ecef_m).into() }
    }

    /// The angle by which a node errs, as it compares with that allowed for models. `bounds` are in the eye's space.
    fn error_rad(&self, node: &Node, bounds: &Bounds) -> f32 {
        let distance_m = bounds.distance_from_origin().max(0.1);
        let mesh_error_m = node.error_m / self.mesh_coarsening;
        if node.is_terrain == 0 {
            return mesh_error_m / distance_m;
        }
        let size_m = node.bounds().size();
        let grazing = -bounds.min.z.min(0.0) / distance_m + size_m.z / size_m.x.max(size_m.y);
        let texel_error_m = TEXEL_ERROR_SHARE * node.texel_m * (2.0 * grazing).clamp(MIN_GRAZING_SHARE, 1.0);
        mesh_error_m.max(texel_error_m / self.page_coarsening) / (TERRAIN_ERROR_RATIO * distance_m)
    }

    fn drawn_children(&self, node: &Node) -> impl Iterator<Item = NodeId> {
        node.children().filter(|&child| !self.baked.archive.node(child).bounds().is_empty())
    }

    /// Above 1, some view needs a node's children.
    fn need(&self, views: &[PagedView], id: NodeId) -> f32 {
        let node = self.baked.archive.node(id);
        let need_of = |view: &PagedView| {
            let bounds = node.bounds().transformed(&self.to_eye(view, id));
            let margin_m = MARGIN_PX * view.camera.pixel_rad() * bounds.distance_from_origin();
            let allowed_rad = match view.camera.sees(&bounds.expanded(margin_m)) {
                true => view.error_rad / FORESIGHT,
                false => (UNSEEN_ERROR_RATIO * view.error_rad).max(MIN_UNSEEN_ERROR_RAD),
            };
            self.error_rad(node, &bounds) / allowed_rad
        };
        views.iter().map(need_of).fold(0.0, f32::max)
    }

    /// Marks the tiles that are wanted and there, and lists those that are wanted next.
    pub(super) fn plan(&mut self, views: &[PagedView]) -> Plan {
        self.plans += 1;
        let mut plan = Plan::default();
        let mut pending = heapless::Vec::<(NodeId, f32), { 3 * MAX_LEVEL as usize + 8 }>::new();
        let is_drawn = |&root: &NodeId| !self.baked.archive.node(root).bounds().is_empty();
        pending.extend([STRUCTURE_ROOT, TERRAIN_ROOT].into_iter().filter(is_drawn).map(|root| (root, f32::MAX)));
        while let Some((id, need)) = pending.pop() {
            let Some(resident) = self.residents.get_mut(id) else {
                if self.residents.is_absent(id) {
                    plan.add_missing(need, id);
                }
                continue;
            };
            resident.wanted_in = self.plans;
            plan.mesh_share += resident.room.share;
            plan.pages += usize::from(resident.page.is_some());
            let node = self.baked.archive.node(id);
            let need = if node.first_child == 0 { 0.0 } else { self.need(views, id) };
            if need > 1.0 {
                pending.extend(self.drawn_children(node).map(|child| (child, need)));
            }
        }
        plan
    }

    /// The tiles of one tree that are in view and within `reach_m`, nearest first. Each is fine enough for the view,
    /// or else the finest that is loaded.
    pub fn drawn<'a>(
        &'a self,
        root: NodeId,
        view: PagedView<'a>,
        reach_m: f32,
    ) -> impl Iterator<Item = (NodeId, &'a TileContent)> {
        let mut pending = PendingNodes::from_array([root]);
        std::iter::from_fn(move || {
            loop {
                let id = pending.pop()?;
                let Some(resident) = self.residents.get(id) else { continue };
                let node = self.baked.archive.node(id);
                let to_eye = self.to_eye(&view, id);
                let bounds = node.bounds().transformed(&to_eye);
                if bounds.distance_from_origin() >= reach_m || !self.may_show(&view, node, &bounds) {
                    continue;
                }
                let is_refined = node.first_child != 0
                    && self.error_rad(node, &bounds) > view.error_rad
                    && self.drawn_children(node).all(|child| self.residents.get(child).is_some());
                if !is_refined {
                    return Some((id, &resident.tile.content));
                }
                // The quarters lie south-west, south-east, north-west and north-east.
                let nearest = u32::from(to_eye.translation.x < 0.0) + 2 * u32::from(to_eye.translation.y < 0.0);
                pending.extend((0..4).rev().map(|further| node.first_child + (nearest ^ further)));
            }
        })
    }

    /// A structure that is near may cast its shadow or its light into the view from outside it.
    fn may_show(&self, view: &PagedView, node: &Node, bounds: &Bounds) -> bool {
        const STRUCTURE_REACH_M: f32 = 150.0;
        view.camera.sees(&bounds.expanded(if node.is_terrain == 0 { STRUCTURE_REACH_M } else { 0.0 }))
    }
}
