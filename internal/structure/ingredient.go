package structure

import "github.com/nmrender/nmrender/internal/geom"

// Ingredient is a model that stands at many places.
type Ingredient struct {
	Name string
	// Model is an index into Models.
	Model int
	// Poses move the model's coordinates as the file gives them.
	Poses []geom.Pose
}
