package output

import "fmt"

// The packet's wrapper and its id are fixed by the XMP specification, the properties by Google's Photo Sphere schema.
const gpanoPacket = "<?xpacket begin=\"\ufeff\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>" + `
<x:xmpmeta xmlns:x="adobe:ns:meta/">
 <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
  <rdf:Description rdf:about="" xmlns:GPano="http://ns.google.com/photos/1.0/panorama/">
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
 </rdf:RDF>
</x:xmpmeta>
<?xpacket end="w"?>`

// gpano returns the XMP that makes viewers show a still as a sphere, or nil. The schema has no word for two eyes in
// one image, and a viewer would wrap both round the sphere.
func gpano(s Settings) []byte {
	if s.Layout != (Layout{Sphere: true}) {
		return nil
	}
	return fmt.Appendf(nil, gpanoPacket, s.Width, s.Height, software)
}
