// Places a vertex of a model or of the terrain. Include daylight_terms.glsl first.

#include "scenery/mesh.glsl"
#include "scenery/surface_kind.glsl"
#include "scenery/weathering.glsl"

invariant gl_Position;

struct MeshVertex {
    // East, north and up from the eye.
    vec3 position_m;
    float height_m;
    vec3 normal;
    vec4 colour;
    // Roughness, glow, the instance's opacity, and the cut-out's threshold.
    vec4 material;
    // The pixel that it was in last frame, times the third value.
    vec3 last_px;
};

// Sets the position too.
MeshVertex place_vertex() {
    // It keeps a normal of zero length from giving NaN.
    const float NORMAL_EPSILON = 1e-9;
    // A model has no noise to make its snow patchy, so it takes this value throughout.
    const float MODEL_SNOW_NOISE = 0.6;
    // Rain takes this fraction off the roughness.
    const float WET_SMOOTHING = 0.35;
    // These bound the paving's depth bias where the eye is level with it. The bias is a fraction of the depth.
    const float MIN_PAVING_DROP_M = 0.1;
    const float MAX_PAVING_BIAS = 0.012;

    vec3 position_m = from_model(vec4(model_m, 1.0));
    // A model may be scaled, so its normals lose their length.
    vec3 normal = normalize(from_model(vec4(model_normal.xyz, 0.0)) + NORMAL_EPSILON);
    vec3 last_px = vec3(0.0);
    if (HAS_MOTION) last_px = vec4(model_m, 1.0) * mat3x4(to_last_x, to_last_y, to_last_w);
    vec4 colour =
        vec4(paint.rgb * mix(vec3(1.0), livery.rgb, IS_MAPPED ? 0.0 : vertex_material.b), paint.a);
    vec4 material = vec4(vertex_material.r, vertex_material.g * instance_state.g, instance_state.r, vertex_material.a);
    if (IS_PLAIN) {
        // Plain surfaces may be spars: masts and wires, whose radius is in `model_uv.x`.
        float widening_m = max(MIN_SPAR_RADIUS_PX * frame.pixel_rad * length(position_m) - model_uv.x, 0.0);
        vec3 shift_m = normal * (vertex_material.a * widening_m);
        position_m += shift_m;
        if (HAS_MOTION) {
            vec3 shift_clip = (frame.to_clip * vec4(shift_m, 0.0)).xyw;
            last_px += vec3(0.5 * frame.size * (shift_clip.xy + shift_clip.z), shift_clip.z);
        }
        // Snow lies only on what stands ashore.
        colour.rgb = weathered(colour.rgb, instance_state.b * snow_cover(normal.z, MODEL_SNOW_NOISE));
        material.r *= 1.0 - WET_SMOOTHING * wetness;
    }
    gl_Position = frame.to_clip * vec4(position_m, 1.0);
    if (IS_PAVING) {
        // Paving is brought nearer by a pixel's worth of height, so that coarse terrain does not break through it.
        float bias = frame.pixel_rad * length(position_m) / (abs(position_m.z) + MIN_PAVING_DROP_M);
        gl_Position.z *= 1.0 + min(bias, MAX_PAVING_BIAS);
    }
    float height_m = height_of_m(position_m);
    // No sea covers or wets lowland, so that counts as lying above its reach.
    if ((IS_TERRAIN ? vertex_material.g : livery.a) > 0.0) height_m = max(height_m, wet_height_m + 1.0);
    return MeshVertex(position_m, height_m, normal, colour, material, last_px);
}

// Gives the height above the lowest that the sea is drawn. Waves shrink to nothing where a pixel is many times larger.
float height_over_trough_m(MeshVertex vertex) {
    const float FLAT_SEA_TROUGHS_PER_PX = 4.0;
    float pixel_m = frame.pixel_rad * gl_Position.w;
    return vertex.height_m + max(frame.trough_m - max(pixel_m, 0.0) / FLAT_SEA_TROUGHS_PER_PX, 0.0);
}
