// Terms are values that are the same for a whole draw, and that its vertex shader hands on as flat varyings.
//
// A uniform is dear in a fragment shader: PanVK loads it from memory for every pixel, and lavapipe gathers it lane by
// lane. Define SENDS_TERMS or RECEIVES_TERMS before including this. With neither, terms are plain globals.
//
// A `DERIVED_TERM` is declared with its value, so that a fragment shader can also work it out for itself. It does so on
// other GPUs: their uniforms are free, and V3D holds every varying in a register from the shader's start.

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

#if defined(SENDS_TERMS)
#define DERIVED_TERM(place, first, type, name, value) \
    TERM(place, first) type name##_term; \
    type name = (name##_term = value);
#elif defined(RECEIVES_TERMS)
// It mirrors `TERMS_CONSTANT_ID` in src/gpu/pipeline_compiler.rs.
layout(constant_id = 31) const bool TAKES_TERMS = true;
#define DERIVED_TERM(place, first, type, name, value) \
    TERM(place, first) type name##_term; \
    type name = TAKES_TERMS ? name##_term : value;
#else
#define DERIVED_TERM(place, first, type, name, value) type name = value;
#endif

#endif
