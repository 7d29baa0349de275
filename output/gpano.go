package output

import "fmt"

// The properties are those of Google's Photo Sphere schema.
const gpanoDescription = `  <rdf:Description rdf:about="" xmlns:GPano="http://ns.google.com/photos/1.0/panorama/">
   <GPano:ProjectionType>equirectangular</GPano:ProjectionType>
   <GPano:UsePanoramaViewer>True</GPano:UsePanoramaViewer>
   <GPano:FullPanoWidthPixels>%[1]d</GPano:FullPanoWidthPixels>
   <GPano:FullPanoHeightPixels>%[2]d</GPano:FullPanoHeightPixels>
   <GPano:CroppedAreaImageWidthPixels>%[1]d</GPano:CroppedAreaImageWidthPixels>
   <GPano:CroppedAreaImageHeightPixels>%[2]d</GPano:CroppedAreaImageHeightPixels>
   <GPano:CroppedAreaLeftPixels>0</GPano:CroppedAreaLeftPixels>
   <GPano:CroppedAreaTopPixels>0</GPano:CroppedAreaTopPixels>
   <GPano:StitchingSoftware>%[3]s</GPano:StitchingSoftware>
  </rdf:Description>
`

// gpano returns the part of XMP that makes viewers show a still as a sphere, or nothing. The schema has no word for
// two eyes in one image, and a viewer would wrap both round the sphere.
func gpano(s Settings) string {
	if s.Layout != (Layout{Sphere: true}) {
		return ""
	}
	return fmt.Sprintf(gpanoDescription, s.Width, s.Height, software)
}
