// The queries of probe.glsl, on Vulkan.

bool queryBlock(in Probe probe, inout Contact contact) {
    rayQueryEXT query;
    uint flags = probe.anyHit ? gl_RayFlagsTerminateOnFirstHitEXT : gl_RayFlagsNoneEXT;
    rayQueryInitializeEXT(query, accelerationStructureEXT(probe.block.handle), flags, 0xffu, probe.origin, 0.0f,
                          probe.direction, contact.t);
    bool found = false;
    while (rayQueryProceedEXT(query)) {
        uint index = uint(rayQueryGetIntersectionInstanceCustomIndexEXT(query, false));
        if (!isPresent(probe, index)) continue;
        uint atom = uint(rayQueryGetIntersectionPrimitiveIndexEXT(query, false));
        if (meetAtom(probe, probe.block.instances.at[index], atom,
                     rayQueryGetIntersectionObjectRayOriginEXT(query, false),
                     rayQueryGetIntersectionObjectRayDirectionEXT(query, false), contact)) {
            contact.instance = index;
            contact.atom = atom;
            found = true;
            rayQueryGenerateIntersectionEXT(query, contact.t);
        }
    }
    return found;
}

bool querySurface(uint64_t handle, vec3 origin, vec3 direction, inout Crossing crossing) {
    rayQueryEXT query;
    rayQueryInitializeEXT(query, accelerationStructureEXT(handle), gl_RayFlagsOpaqueEXT, 0xffu, origin, 0.0f, direction,
                          crossing.t);
    while (rayQueryProceedEXT(query)) {
    }
    if (rayQueryGetIntersectionTypeEXT(query, true) == gl_RayQueryCommittedIntersectionNoneEXT) return false;
    crossing.t = rayQueryGetIntersectionTEXT(query, true);
    crossing.facet = uint(rayQueryGetIntersectionPrimitiveIndexEXT(query, true));
    crossing.weights = rayQueryGetIntersectionBarycentricsEXT(query, true);
    return true;
}
