// The queries of probe.glsl, on Vulkan.

bool search(in Probe probe, vec3 direction, float threshold, uint flags, inout Contact contact) {
    rayQueryEXT query;
    rayQueryInitializeEXT(query, accelerationStructureEXT(probe.block.handle), flags, 1u << probe.level, probe.origin,
                          0.0f, direction, contact.t);
    bool found = false;
    while (rayQueryProceedEXT(query)) {
        uint index = uint(rayQueryGetIntersectionInstanceCustomIndexEXT(query, false));
        if (!isPresent(probe, index)) continue;
        uint piece = uint(rayQueryGetIntersectionPrimitiveIndexEXT(query, false));
        if (meetPiece(probe, probe.block.instances.at[index], piece,
                      rayQueryGetIntersectionObjectRayOriginEXT(query, false),
                      rayQueryGetIntersectionObjectRayDirectionEXT(query, false), threshold, contact)) {
            contact.instance = index;
            contact.piece = piece;
            found = true;
            rayQueryGenerateIntersectionEXT(query, contact.t);
        }
    }
    return found;
}

bool queryBlock(in Probe probe, vec3 direction, float threshold, inout Contact contact) {
    return search(probe, direction, threshold, gl_RayFlagsNoneEXT, contact);
}

uint queryFan(in Probe probe, in Spokes spokes, uint rays) {
    Contact contact = Contact(spokes.end, 0u, 0u, -1);
    uint flags = gl_RayFlagsTerminateOnFirstHitEXT;
    return search(probe, lane(spokes.direction, 0u), spokes.threshold, flags, contact) ? rays : 0u;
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
