package receipt

import "io"

func marked(content *io.SectionReader) bool { return content.Size() < 0 }
