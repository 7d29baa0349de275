package jobs

import (
	"slices"
	"testing"
	"time"
)

func TestATicketOfTheFirstVersionIsRead(t *testing.T) {
	const sample = "v1,1800000000000000005,0a1b2c3d4e5f,ffeeddccbbaa"
	got, err := parseTicket(sample)
	if err != nil || !got.since.Equal(time.Unix(1800000000, 5)) || !slices.Equal(got.stamps, []string{"0a1b2c3d4e5f", "ffeeddccbbaa"}) {
		t.Errorf("got %v, %v", got, err)
	}
	for _, text := range []string{"v2,1,aa", "v1,soon,aa", "v1,1", "1"} {
		if _, err := parseTicket(text); err == nil {
			t.Errorf("%s has passed", text)
		}
	}
}
