// Embree 3, or with the build tag embree4 the few calls of Embree 3 that version 4 changed, in terms of the new ones.
#pragma once

#ifndef EMBREE4

#if !__has_include(<embree3/rtcore.h>)
#error "Embree 3 is not installed. For Embree 4, build with -tags embree4; docs/install.md lists the tags."
#endif
#include <embree3/rtcore.h>

#else

#include <embree4/rtcore.h>

#ifdef __cplusplus

constexpr RTCSceneFlags RTC_SCENE_FLAG_CONTEXT_FILTER_FUNCTION = RTC_SCENE_FLAG_FILTER_FUNCTION_IN_ARGUMENTS;

// Callbacks are handed the address of base, which is that of the whole.
struct RTCIntersectContext {
    RTCRayQueryContext base;
    RTCFilterFunctionN filter;
};

inline void rtcInitIntersectContext(RTCIntersectContext* context) {
    rtcInitRayQueryContext(&context->base);
    context->filter = nullptr;
}

template <typename Arguments>
Arguments argumentsOf(RTCIntersectContext* context, void (*initialise)(Arguments*)) {
    Arguments arguments;
    initialise(&arguments);
    arguments.context = &context->base;
    arguments.filter = context->filter;
    if (context->filter != nullptr) arguments.flags = RTC_RAY_QUERY_FLAG_INVOKE_ARGUMENT_FILTER;
    return arguments;
}

inline void rtcIntersect1(RTCScene scene, RTCIntersectContext* context, RTCRayHit* both) {
    RTCIntersectArguments arguments = argumentsOf(context, rtcInitIntersectArguments);
    rtcIntersect1(scene, both, &arguments);
}

inline void rtcOccluded1(RTCScene scene, RTCIntersectContext* context, RTCRay* ray) {
    RTCOccludedArguments arguments = argumentsOf(context, rtcInitOccludedArguments);
    rtcOccluded1(scene, ray, &arguments);
}

#endif  // __cplusplus
#endif  // EMBREE4
