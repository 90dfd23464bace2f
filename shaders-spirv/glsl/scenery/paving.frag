#version 450
// Roads and runways. A runway's markings are averaged over each pixel, so they stay steady at any angle.
//
// On a runway, `uv` is metres from the threshold and from the centreline, and the material's last byte is the width in
// metres. On other paving that byte is 0.
#extension GL_GOOGLE_include_directive : require
#include "scenery/near_surface.glsl"
#include "scenery/weathering.glsl"

layout(set = 2, binding = 0) uniform sampler2D detail_map;

const vec3 MARKING_ALBEDO = vec3(0.85, 0.85, 0.83);
// Markings are averaged over no less than this.
const float MIN_FOOTPRINT_M = 0.02;
// A marking that ends here runs the whole length of any runway.
const float ENDLESS_M = 1e5;

// The side stripes and the centreline are this wide.
const float LINE_WIDTH_M = 0.9;
const float THRESHOLD_START_M = 6.0;
const float THRESHOLD_END_M = 36.0;
// The gaps between the threshold's stripes are as wide as the stripes.
const float THRESHOLD_STRIPE_M = 1.8;
const float CENTRELINE_START_M = 70.0;
const float CENTRELINE_DASH_M = 30.0;
const float CENTRELINE_PERIOD_M = 50.0;
// The touchdown zone's bars and the aiming point begin this fraction of the half width from the centreline.
const float ZONE_INNER_FRACTION = 0.4;
const float MAX_ZONE_INNER_M = 9.0;
const float ZONE_START_M = 100.0;
const float ZONE_END_M = 800.0;
const float ZONE_BAR_LENGTH_M = 22.5;
const float ZONE_BAR_WIDTH_M = 3.0;
const float ZONE_PERIOD_M = 150.0;
const float AIMING_POINT_START_M = 300.0;
const float AIMING_POINT_END_M = 350.0;
const float AIMING_POINT_OUTER_PER_INNER = 1.9;

// Tyres blacken the middle of the touchdown zone.
const float RUBBER_DARKENING = 0.35;
const float RUBBER_CENTRE_M = 400.0;
const float RUBBER_HALF_LENGTH_M = 300.0;
const float RUBBER_HALF_WIDTH_M = 8.0;

// The detail is stretched along the runway. It scales the albedo by 1 on average.
const vec2 DETAIL_TILE_M = vec2(70.0, 17.0);
const float DETAIL_MIN = 0.3;
const float DETAIL_RANGE = 1.4;
// Ploughs and wheels keep most of the paving clear.
const float MAX_SNOW_COVER = 0.3;
const float DRY_ROUGHNESS = 0.9;

// Gives the fraction of a pixel, `footprint_m` wide about `at_m`, that lies between `from_m` and `to_m`.
float band(float at_m, float footprint_m, float from_m, float to_m) {
    return saturate((min(at_m + 0.5 * footprint_m, to_m) - max(at_m - 0.5 * footprint_m, from_m)) / footprint_m);
}

// Does the same for a band from 0 to `width_m` that repeats.
float stripes(float at_m, float footprint_m, float width_m, float period_m) {
    vec2 ends = (at_m + vec2(-0.5, 0.5) * footprint_m) / period_m;
    vec2 painted_m = floor(ends) * width_m + min(fract(ends) * period_m, width_m);
    return (painted_m.y - painted_m.x) / footprint_m;
}

// Gives the fraction of the pixel that is painted.
float markings(float along_m, float across_m, float half_width_m) {
    vec2 footprint_m = max(fwidth(uv), MIN_FOOTPRINT_M);
    float inner_m = min(ZONE_INNER_FRACTION * half_width_m, MAX_ZONE_INNER_M);

    float side_stripes = band(along_m, footprint_m.x, 0.0, ENDLESS_M)
        * band(across_m, footprint_m.y, half_width_m - LINE_WIDTH_M, half_width_m);
    float threshold = band(along_m, footprint_m.x, THRESHOLD_START_M, THRESHOLD_END_M)
        * band(across_m, footprint_m.y, THRESHOLD_STRIPE_M, half_width_m - THRESHOLD_STRIPE_M)
        * stripes(across_m + THRESHOLD_STRIPE_M, footprint_m.y, THRESHOLD_STRIPE_M, 2.0 * THRESHOLD_STRIPE_M);
    const float DASH_PHASE_M = CENTRELINE_START_M - CENTRELINE_PERIOD_M;
    float centreline = band(along_m, footprint_m.x, CENTRELINE_START_M, ENDLESS_M)
        * stripes(along_m - DASH_PHASE_M, footprint_m.x, CENTRELINE_DASH_M, CENTRELINE_PERIOD_M)
        * band(uv.y, footprint_m.y, -0.5 * LINE_WIDTH_M, 0.5 * LINE_WIDTH_M);
    // One of the touchdown zone's bars lies within the aiming point. So the aiming point is drawn as the part outside
    // the bars' lane, and the part of that lane which the bar leaves.
    float aiming_point = band(along_m, footprint_m.x, AIMING_POINT_START_M, AIMING_POINT_END_M)
        * band(across_m, footprint_m.y, inner_m + ZONE_BAR_WIDTH_M, AIMING_POINT_OUTER_PER_INNER * inner_m);
    float bars = band(along_m, footprint_m.x, ZONE_START_M, ZONE_END_M)
        * stripes(along_m, footprint_m.x, ZONE_BAR_LENGTH_M, ZONE_PERIOD_M);
    float beyond_bar = band(along_m, footprint_m.x, AIMING_POINT_START_M + ZONE_BAR_LENGTH_M, AIMING_POINT_END_M);
    float lane = (bars + beyond_bar) * band(across_m, footprint_m.y, inner_m, inner_m + ZONE_BAR_WIDTH_M);
    return side_stripes + threshold + centreline + aiming_point + lane;
}

void main() {
    float along_m = uv.x;
    float across_m = abs(uv.y);
    float half_width_m = 0.5 * BYTE_MAX * material.a;
    float painted = markings(along_m, across_m, half_width_m);
    float rubber = RUBBER_DARKENING * max(1.0 - abs(along_m - RUBBER_CENTRE_M) / RUBBER_HALF_LENGTH_M, 0.0)
        * max(1.0 - across_m / RUBBER_HALF_WIDTH_M, 0.0);
    float is_runway = min(half_width_m, 1.0);
    float detail = DETAIL_MIN + DETAIL_RANGE * texture(detail_map, uv / DETAIL_TILE_M).r;
    // Albedos are sRGB, so the square root makes the paint's light about proportional to its area.
    vec3 albedo = mix(colour.rgb, MARKING_ALBEDO, sqrt(saturate(painted)) * is_runway);
    albedo = albedo * detail * (1.0 - rubber * is_runway);
    // Snow stays where the detail is light, and water where it is dark. Both ramps are empirical.
    float snow = MAX_SNOW_COVER * snow_cover(1.0, 2.5 * detail - 2.3);
    write_surface(weathered(albedo, snow), 0.0, DRY_ROUGHNESS - wetness * (0.8 - 0.3 * detail));
}
