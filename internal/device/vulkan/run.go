package vulkan

// #include "shim.h"
import "C"

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"unsafe"

	vk "github.com/vulkan-go/vulkan"

	"github.com/nmrender/nmrender/shaders"
)

// constants is Dispatch of vulkan.glsl.
type constants struct {
	job        uint64
	first, end uint32
}

// program is a kernel on a card. Its pipeline and err are set once compiled is closed.
type program struct {
	compiled chan struct{}
	pipeline vk.Pipeline
	err      error
	pace     pace
}

func (g *gpu) Run(ctx context.Context, k shaders.Kernel, job uint64, count int) error {
	if count > math.MaxInt32 {
		return fmt.Errorf("can't run kernel %v %d times at once", k, count)
	}
	p := g.program(k)
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-p.compiled:
	}
	err := p.err
	for first := 0; first < count && err == nil && ctx.Err() == nil; {
		first, err = g.dispatch(p, job, first, count)
	}
	if err != nil {
		return fmt.Errorf("kernel %v: %w", k, err)
	}
	return ctx.Err()
}

// dispatch runs as many indices from first on as suit one submission, and returns the next.
func (g *gpu) dispatch(p *program, job uint64, first, count int) (int, error) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	// Builds would spoil the timing, and add to what the watchdog sees.
	if g.batch.hasBuilds() {
		g.flush(nil)
	}
	size := min(p.pace.size, count-first)
	took, err := g.perform(func(commands vk.CommandBuffer) {
		pushed := constants{job, uint32(first), uint32(first + size)}
		vk.CmdBindPipeline(commands, vk.PipelineBindPointCompute, p.pipeline)
		vk.CmdPushConstants(commands, g.layout, vk.ShaderStageFlags(vk.ShaderStageComputeBit), 0,
			uint32(unsafe.Sizeof(pushed)), unsafe.Pointer(&pushed))
		vk.CmdDispatch(commands, uint32((size+groupSize-1)/groupSize), 1, 1)
	})
	p.pace.learn(size, took)
	return first + size, err
}

// program starts to compile a kernel on its first use. Other work goes on meanwhile.
func (g *gpu) program(k shaders.Kernel) *program {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	p := g.programs[k]
	if p == nil {
		maxGroups := int(g.traits.basic.limits.maxComputeWorkGroupCount[0])
		p = &program{compiled: make(chan struct{}), pace: newPace(g.Kind, maxGroups)}
		g.programs[k] = p
		go func() {
			defer close(p.compiled)
			p.pipeline, p.err = g.compile(k)
		}()
	}
	return p
}

func (g *gpu) compile(k shaders.Kernel) (vk.Pipeline, error) {
	code, err := k.SPIRV()
	if err != nil {
		return vk.NullPipeline, err
	}
	words := make([]uint32, len(code)/4)
	copy(bytesOf(words), code)
	// vulkan-go leaves the address of the words in C's memory, where the collector can't see it.
	var pinner runtime.Pinner
	pinner.Pin(&words[0])
	defer pinner.Unpin()
	info := vk.ShaderModuleCreateInfo{
		SType:    vk.StructureTypeShaderModuleCreateInfo,
		CodeSize: uint(len(code)),
		PCode:    words,
	}
	defer info.Free()
	var module vk.ShaderModule
	if err := check(vk.CreateShaderModule(g.device, &info, nil, &module), "load it"); err != nil {
		return vk.NullPipeline, err
	}
	defer vk.DestroyShaderModule(g.device, module, nil)
	features := make([]C.VkBool32, len(k.Features()))
	for i, has := range k.Features() {
		if has {
			features[i] = C.VK_TRUE
		}
	}
	var pipeline C.VkPipeline
	result := C.createPipeline(g.driver, as[C.VkPipelineLayout](g.layout), as[C.VkShaderModule](module),
		&features[0], C.uint32_t(len(features)), &pipeline)
	return as[vk.Pipeline](pipeline), check(result, "compile it")
}
