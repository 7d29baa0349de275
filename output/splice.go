package output

import "io"

// A splice passes a stream on, with more bytes put in at one place. It lets tags into the output of an encoder that
// has no setting for them.
type splice struct {
	to io.Writer
	// after is how many bytes are yet to pass before extra.
	after int
	extra []byte
}

func (s *splice) Write(data []byte) (int, error) {
	if s.extra == nil || len(data) < s.after {
		s.after -= len(data)
		return s.to.Write(data)
	}
	for _, part := range [][]byte{data[:s.after], s.extra, data[s.after:]} {
		if _, err := s.to.Write(part); err != nil {
			return 0, err
		}
	}
	s.extra = nil
	return len(data), nil
}
