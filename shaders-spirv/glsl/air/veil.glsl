// What hides a point besides the haze of the layers: separate clouds, and banks of fog. It serves what is drawn after
// veil.frag has laid those over the opaque scene.

#include "air/bank.glsl"
#include "clouds/cloud_encoding.glsl"

layout(set = 0, binding = 5) uniform sampler2D cloud_distances;

float cloud_and_bank_transmittance(vec3 ray, float distance_m) {
    vec4 cloud = textureLod(cloud_distances, sky_uv(ray), 0.0);
    float clear = 1.0 - cloud.a * cloud_fraction_before(cloud, distance_m);
    return clear * clear * bank_transmittance(ray, distance_m);
}
