package pipeline

import "fmt"

// CheckDevice finds a slip in the name of a device that is on another machine.
func CheckDevice(name string) error {
	if name == "" || name == "auto" || name == "cpu" {
		return nil
	}
	if _, err := cardNumbers(name); err != nil {
		return fmt.Errorf("device %q: %w", name, err)
	}
	return nil
}
