// A round spot that falls to nothing at its rim: a bright core, on a dim skirt that grows with the light.
// sprite.glsl describes the inputs.

layout(location = 0) flat in vec4 spot;
layout(location = 1) flat in vec3 peak;

// This keeps the skirt below half of the peak as it is displayed, so it adds nothing to the light's measured size.
const float SKIRT_SHARE = 0.3;

vec3 spot_light() {
    vec2 offset_px = gl_FragCoord.xy - spot.xy;
    float inside = max(1.0 - dot(offset_px, offset_px) * spot.z, 0.0);
    float in_core = max(1.0 - dot(offset_px, offset_px) * spot.w, 0.0);
    return peak * max(in_core * in_core * in_core, SKIRT_SHARE * inside * inside * inside);
}
