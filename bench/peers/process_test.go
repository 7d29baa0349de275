package main

import (
	"errors"
	"strings"
	"testing"
	"time"
)

func TestCapsStopAFamilyOfProcesses(t *testing.T) {
	// Each dd fills a buffer of 30 MiB, and waits with it at a pipe that nobody reads. Only their sum is over the cap.
	const family = "for i in 1 2; do dd if=/dev/zero bs=30M count=1 | sleep 600 & done; wait"
	for want, within := range map[cantError]caps{
		"over 50 MiB": {time.Minute, 50 * mebibyte},
		"over 0.1 s":  {100 * time.Millisecond, 500 * mebibyte},
	} {
		if _, err := (workplace{t.TempDir(), within}).run(t.Context(), []string{"sh", "-c", family}); !errors.Is(err, want) {
			t.Errorf("got %v, not %v", err, want)
		}
	}
}

func TestAFailureIsNoResult(t *testing.T) {
	_, err := workplace{t.TempDir(), caps{time.Minute, 500 * mebibyte}}.run(t.Context(), []string{"sh", "-c", "echo $((6 * 7)); exit 1"})
	if err == nil || errors.As(err, new(cantError)) || !strings.Contains(err.Error(), "42") {
		t.Errorf("got %v", err)
	}
}
