// clang-format off
//go:build !ffmpegpipe

// clang-format on

// go-astiav wraps libavfilter and libavdevice, which nmrender never calls. Defining their functions here keeps both
// libraries out of the program, and with them the Vulkan loader, OpenGL and sound servers that they would need to
// start.

#include <stdio.h>
#include <stdlib.h>

#define UNLINKED(name)                                                      \
    __attribute__((visibility("hidden"))) void name(void) {                 \
        fputs("nmrender: " #name " is not part of this program\n", stderr); \
        abort();                                                            \
    }

UNLINKED(av_buffersink_get_frame_flags)
UNLINKED(av_buffersrc_add_frame_flags)
UNLINKED(avdevice_register_all)
UNLINKED(avfilter_free)
UNLINKED(avfilter_get_by_name)
UNLINKED(avfilter_graph_alloc)
UNLINKED(avfilter_graph_config)
UNLINKED(avfilter_graph_create_filter)
UNLINKED(avfilter_graph_dump)
UNLINKED(avfilter_graph_free)
UNLINKED(avfilter_graph_parse_ptr)
UNLINKED(avfilter_graph_send_command)
UNLINKED(avfilter_inout_alloc)
UNLINKED(avfilter_inout_free)
