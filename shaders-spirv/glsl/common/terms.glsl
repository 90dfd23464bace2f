// Terms are values that are the same for a whole draw, and that its vertex shader hands on as flat varyings.
//
// A uniform is dear in a fragment shader: PanVK loads it from memory for every pixel, and lavapipe gathers it lane by
// lane. Define SENDS_TERMS or RECEIVES_TERMS before including this. With neither, terms are plain globals.

#ifndef TERMS_GLSL
#define TERMS_GLSL

#if defined(SENDS_TERMS)
#define VARYING(place, first) layout(location = place, component = first) out
#define TERM(place, first) VARYING(place, first) flat
#elif defined(RECEIVES_TERMS)
#define VARYING(place, first) layout(location = place, component = first) in
#define TERM(place, first) VARYING(place, first) flat
#else
#define TERM(place, first)
#endif

#endif
