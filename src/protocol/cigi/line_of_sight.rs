//! Answers Line of Sight Segment and Vector Requests.

use super::{
    Packet,
    packets::{LosExtendedResponse, LosResponse, LosSegmentRequest, LosVectorRequest},
    values::{material_mask, normal_angles_deg, resolve_point},
};
use crate::{
    geo::{Geodetic, bearing_vector},
    world::{Hit, MAX_HITS, SightLine, WorldState},
};
use glam::DVec3;

const MAX_RANGE_M: f64 = 500_000.0;

/// A request of either kind, as the line to trace and the form that its responses take.
pub struct LosQuery {
    /// `None` if the request is out of range or names an entity that does not exist.
    line: Option<SightLine>,
    request_id: u16,
    is_extended: bool,
    /// A point on an entity is reported in that entity's axes.
    in_entity_axes: bool,
    is_segment: bool,
}

impl LosQuery {
    pub fn segment(state: &WorldState, request: &LosSegmentRequest) -> Self {
        let LosSegmentRequest { request_id, request_type, response_coordinate_system, .. } = *request;
        Self::new(segment_line(state, request), request_id, request_type, response_coordinate_system, true)
    }

    pub fn vector(state: &WorldState, request: &LosVectorRequest) -> Self {
        let LosVectorRequest { request_id, request_type, response_coordinate_system, .. } = *request;
        Self::new(vector_line(state, request), request_id, request_type, response_coordinate_system, false)
    }

    fn new(
        line: Option<SightLine>,
        request_id: u16,
        request_type: u8,
        coordinate_system: u8,
        is_segment: bool,
    ) -> Self {
        Self { line, request_id, is_extended: request_type == 1, in_entity_axes: coordinate_system == 1, is_segment }
    }

    /// Adds a response for each hit, or a single one if nothing is hit. Returns whether there was a line to trace.
    pub fn answer(&self, state: &WorldState, host_frame_lsn: Option<u8>, out: &mut impl Extend<Packet>) -> bool {
        let hits: heapless::Vec<Hit, MAX_HITS> = self.line.as_ref().map(|line| state.hits(line)).unwrap_or_default();
        let no_hit = LosExtendedResponse {
            request_id: self.request_id,
            visible: (self.is_segment && self.line.is_some() && hits.is_empty()).into(),
            host_frame_lsn: host_frame_lsn.unwrap_or(0),
            response_count: hits.len().max(1) as u8,
            ..Default::default()
        };
        match &self.line {
            Some(line) if !hits.is_empty() => {
                out.extend(hits.iter().map(|hit| {
                    // Before CIGI 3.2, the nibble's lowest bit says that the point is in the entity's axes.
                    let is_in_entity_axes = self.is_extended && self.in_entity_axes && hit.entity.is_some();
                    let host_frame_lsn = host_frame_lsn.unwrap_or(is_in_entity_axes.into());
                    self.to_packet(self.describe_hit(
                        state,
                        line,
                        hit,
                        LosExtendedResponse { host_frame_lsn, ..no_hit },
                    ))
                }));
            }
            _ => out.extend([self.to_packet(no_hit)]),
        }
        self.line.is_some()
    }

    fn describe_hit(
        &self,
        state: &WorldState,
        line: &SightLine,
        hit: &Hit,
        common: LosExtendedResponse,
    ) -> LosExtendedResponse {
        let point_m = line.point_m(hit.range_m);
        let position = Geodetic::from_ecef(point_m);
        let [lat_x, lon_y, alt_z] = match hit.entity.filter(|_| self.in_entity_axes).and_then(|id| state.pose(id)) {
            Some(pose) => (pose.body_to_ecef.inverse() * (point_m - pose.ecef_m)).to_array(),
            None => [position.lat_deg, position.lon_deg, position.alt_m],
        };
        let [red, green, blue, alpha] = hit.colour;
        let (normal_azimuth, normal_elevation) = normal_angles_deg(position.enu_to_ecef().transpose() * hit.normal);
        LosExtendedResponse {
            valid: 1,
            entity_id_valid: hit.entity.is_some().into(),
            range_valid: (!self.is_segment).into(),
            entity_id: hit.entity.unwrap_or(0),
            range: hit.range_m,
            material_code: hit.material as u32,
            lat_x,
            lon_y,
            alt_z,
            red,
            green,
            blue,
            alpha,
            normal_azimuth,
            normal_elevation,
            ..common
        }
    }

    /// The basic response is a subset of the extended one.
    fn to_packet(&self, response: LosExtendedResponse) -> Packet {
        if self.is_extended {
            return Packet::LosExtendedResponse(response);
        }
        Packet::LosResponse(LosResponse {
            request_id: response.request_id,
            valid: response.valid,
            entity_id_valid: response.entity_id_valid,
            visible: response.visible,
            host_frame_lsn: response.host_frame_lsn,
            response_count: response.response_count,
            entity_id: response.entity_id,
            range: response.range,
        })
    }
}

fn segment_line(state: &WorldState, request: &LosSegmentRequest) -> Option<SightLine> {
    let source = [request.source_lat_x, request.source_lon_y, request.source_alt_z];
    let from_m = resolve_point(state, request.source_coordinate_system, request.source_entity_id, source)?.to_ecef();
    let dest = [request.dest_lat_x, request.dest_lon_y, request.dest_alt_z];
    let dest_entity = if request.dest_entity_id_valid == 1 { request.dest_entity_id } else { request.source_entity_id };
    let span_m = resolve_point(state, request.dest_coordinate_system, dest_entity, dest)?.to_ecef() - from_m;
    Some(SightLine {
        from_m,
        direction: span_m.normalize_or(DVec3::Z),
        range_m: 0.0..span_m.length().min(MAX_RANGE_M),
        materials: material_mask(request.material_mask),
        min_alpha: request.alpha_threshold,
        source_entity: (request.source_coordinate_system == 1).then_some(request.source_entity_id),
    })
}

fn vector_line(state: &WorldState, request: &LosVectorRequest) -> Option<SightLine> {
    let source = [request.source_lat_x, request.source_lon_y, request.source_alt_z];
    let source = resolve_point(state, request.source_coordinate_system, request.entity_id, source)?;
    let source_entity = (request.source_coordinate_system == 1).then_some(request.entity_id);
    // The angles are in the entity's axes, or else from north and the horizontal.
    let to_ecef = source_entity.and_then(|id| state.pose(id)).map_or(source.ned_to_ecef(), |pose| pose.body_to_ecef);
    let (up, horizontal) = f64::from(request.elevation).to_radians().sin_cos();
    let bearing = bearing_vector(request.azimuth.into());
    let direction = to_ecef * DVec3::new(bearing.y * horizontal, bearing.x * horizontal, -up);
    let min_range_m = f64::from(request.min_range);
    let max_range_m = f64::from(request.max_range);
    (direction.is_finite() && min_range_m <= max_range_m && max_range_m >= 0.0).then(|| SightLine {
        from_m: source.to_ecef(),
        direction,
        range_m: min_range_m.clamp(0.0, MAX_RANGE_M)..max_range_m.min(MAX_RANGE_M),
        materials: material_mask(request.material_mask),
        min_alpha: request.alpha_threshold,
        source_entity,
    })
}
