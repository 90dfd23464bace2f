// What layers.vert and glow_tile.vert hand to the shaders that read the layers.

#include "common/terms.glsl"

VARYING(0, 0) vec2 uv;
VARYING(1, 0) vec3 in_sky;
// These are the rows of the von Kries matrix.
TERM(2, 0) vec3 to_red;
TERM(2, 3) float rod_limit;
TERM(3, 0) vec3 to_green;
TERM(4, 0) vec3 to_blue;

#ifdef SENDS_TERMS
void send_corner(vec2 corner_uv) {
    gl_Position = vec4(2.0 * corner_uv - 1.0, 0.0, 1.0);
    uv = corner_uv;
    in_sky = sky_uvw(view_ray_at(corner_uv));
    to_red = frame.white_balance[0].rgb;
    to_green = frame.white_balance[1].rgb;
    to_blue = frame.white_balance[2].rgb;
    rod_limit = frame.rod_limit;
}
#else
vec3 white_balanced(vec3 light) {
    return max(light * mat3(to_red, to_green, to_blue), 0.0);
}
#endif
