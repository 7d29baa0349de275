package pipeline

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/nmrender/nmrender/internal/device"
	"github.com/nmrender/nmrender/internal/device/embree"
	"github.com/nmrender/nmrender/internal/device/vulkan"
)

// DeviceInfo describes something that Options.Device can name.
type DeviceInfo struct {
	ID, Name, Kind string
	Usable         bool
	Note           string
}

// Devices lists the CPU and what Vulkan offers.
func Devices() []DeviceInfo {
	devices := []DeviceInfo{{ID: "cpu", Name: fmt.Sprintf("Embree on %d cores", runtime.GOMAXPROCS(0)), Kind: "cpu", Usable: true}}
	cards, err := vulkan.Cards()
	if err != nil {
		return append(devices, DeviceInfo{ID: "vulkan", Name: "none", Kind: "-", Note: err.Error()})
	}
	for _, card := range cards {
		info := DeviceInfo{ID: fmt.Sprintf("vulkan:%d", card.Index), Name: card.Name, Kind: card.Kind, Usable: card.Lacks == ""}
		if !info.Usable {
			info.Note = "lacks " + card.Lacks
		} else if card.Kind == software {
			info.Note = "never chosen by auto"
		}
		devices = append(devices, info)
	}
	return devices
}

const software = "software"

// preference lists the kinds of card, best first.
var preference = []string{"discrete", "integrated", "virtual", "other", software}

// bestCard returns the usable card of the best kind, and of those the first.
func bestCard(cards []vulkan.Card) (vulkan.Card, bool) {
	for _, kind := range preference {
		if i := slices.IndexFunc(cards, func(c vulkan.Card) bool { return c.Kind == kind && c.Lacks == "" }); i >= 0 {
			return cards[i], true
		}
	}
	return vulkan.Card{}, false
}

func openDevice(name string, threads int) (device.Device, error) {
	switch name {
	case "cpu":
		return embree.Open(threads)
	case "", "auto":
		// Without Vulkan there are no cards, which is no fault here.
		cards, _ := vulkan.Cards()
		if card, found := bestCard(cards); found && card.Kind != software {
			return vulkan.Open(card.Index)
		}
		return embree.Open(threads)
	}
	dev, err := openVulkan(name)
	if err != nil {
		return nil, fmt.Errorf("device %q: %w", name, err)
	}
	return dev, nil
}

func openVulkan(name string) (device.Device, error) {
	if number, given := strings.CutPrefix(name, "vulkan:"); given {
		index, err := strconv.ParseUint(number, 10, 16)
		if err != nil {
			return nil, errors.New("one card's number must follow the colon; nmrender devices lists them")
		}
		return vulkan.Open(int(index))
	}
	if name != "vulkan" {
		return nil, errors.New("expected auto, cpu, vulkan or vulkan:N")
	}
	cards, err := vulkan.Cards()
	if err != nil {
		return nil, err
	}
	card, found := bestCard(cards)
	if !found {
		return nil, errors.New("no Vulkan device has ray queries; nmrender devices says what each lacks")
	}
	return vulkan.Open(card.Index)
}
