package output

// Layout is how a picture is to be shown, which a file passes on to viewers and players. The zero value is one flat
// image, and leaves the file without such tags.
type Layout struct {
	// Sphere says that each eye's image is an equirectangular map of all directions.
	Sphere bool
	Eyes   Eyes
}

// Eyes is how a picture holds the images of two eyes. The values are the stereo modes of Spherical Video V2.
type Eyes uint8

// The left eye's image is the upper one, or the left one.
const (
	Mono Eyes = iota
	OverUnder
	SideBySide
)

// software is what tags name as their source.
const software = "nmrender"
