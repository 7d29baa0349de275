// Camera rays. The camera package holds the same projections, with their inverses.

// Levels of detail change at footprints that differ from ray to ray by up to this many doublings either way.
const float DETAIL_BAND = 0.4f;

// cameraRay goes through a place in the image, in pixels from its upper left corner. dither is from 0 to 1.
Ray cameraRay(vec2 place, float dither) {
    vec3 across = (2.0f * place.x / float(job.lens.width) - 1.0f) * job.lens.right +
                  (1.0f - 2.0f * place.y / float(job.lens.height)) * job.lens.up;
    float scale = exp2(DETAIL_BAND * (2.0f * dither - 1.0f));
    Ray ray = Ray(vec3(0.0f), vec3(0.0f), job.lens.forward, 0.0f, scale * job.lens.footprint, scale * job.lens.spread,
                  0.0f, false);
    if (job.lens.projection == ORTHOGRAPHIC) {
        ray.offset = across;
        ray.start = dot(job.lens.eye, job.lens.forward);
    } else {
        ray.direction = normalize(job.lens.forward + across);
    }
    return ray;
}
