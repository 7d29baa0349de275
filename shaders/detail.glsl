// Levels of detail of molecules. Footprints are in Å.

// The plain styles show what they measure, with nothing added for the eye.
bool isPlain() { return job.look.style == STYLE_OCCLUSION || job.look.style == STYLE_FLAT; }

uint levelAt(float footprint) {
    if (footprint < COARSE_FOOTPRINT || job.exact != 0u || isPlain()) return 0u;
    return footprint < COARSE_FOOTPRINT * COARSE_STEP ? 1u : 2u;
}

// footprintsOf returns where a level begins and ends.
vec2 footprintsOf(uint level) {
    const float second = COARSE_FOOTPRINT * COARSE_STEP;
    if (level == 0u) return vec2(0.0f, isPlain() ? FAR : COARSE_FOOTPRINT);
    return level == 1u ? vec2(COARSE_FOOTPRINT, second) : vec2(second, FAR);
}
