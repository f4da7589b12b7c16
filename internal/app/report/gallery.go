package report

import "fmt"

// GallerySize is the most images whose pictures the page shows.
const GallerySize = 48

// galleryBytes bounds the pictures in the page, which many methods and ratios
// would otherwise make too large to open.
const galleryBytes = 16 << 20

// An exhibit is one image's recoveries, in a strip for each series.
type exhibit struct {
	Name   string
	Strips []strip
}

type strip struct {
	Series  string
	Figures []figure
}

// gallery shows images evenly spread over those that have pictures.
func (s *Summary) gallery() []exhibit {
	if s.sweep.Picture == nil {
		return nil
	}
	var names []string
	for _, name := range s.images {
		if s.hasPicture(name) {
			names = append(names, name)
		}
	}
	if len(names) == 0 {
		return nil
	}
	_, typical := s.exhibit(names[0], galleryBytes)
	n := min(len(names), GallerySize, max(galleryBytes/max(typical, 1), 1))
	var exhibits []exhibit
	room := galleryBytes
	for i := range n {
		e, size := s.exhibit(names[i*len(names)/n], room)
		if size > room && i > 0 { // only a first exhibit is better cut short than left out
			break
		}
		exhibits, room = append(exhibits, e), room-size
	}
	return exhibits
}

func (s *Summary) hasPicture(name string) bool {
	for _, key := range s.series {
		if c := s.byImage[name][key].where(inTables); len(c) > 0 {
			return len(s.sweep.Picture(c[0].first)) > 0
		}
	}
	return false
}

// exhibit adds strips until their size exceeds room.
func (s *Summary) exhibit(name string, room int) (e exhibit, size int) {
	e.Name = TerminalText(name)
	var original []byte
	if s.sweep.Original != nil {
		original = s.sweep.Original(name)
	}
	title := "original"
	if s.sweep.Thinned != nil {
		title = "all readings"
	}
	for _, key := range s.series {
		row := strip{Series: s.label(key)}
		add := func(jpeg []byte, f figure) {
			if len(jpeg) > 0 {
				f.Source = dataURL("image/jpeg", jpeg)
				row.Figures, size = append(row.Figures, f), size+len(f.Source)
			}
		}
		add(original, figure{Alt: e.Name + ", " + title, Title: title})
		for _, p := range s.byImage[name][key].where(inTables) {
			ratio := formatRatio(p.first.Ratio)
			add(s.sweep.Picture(p.first), figure{
				Alt: fmt.Sprintf("%s, %s at %s", e.Name, key, ratio), Title: ratio, Note: formatPSNR(p.first.PSNR),
			})
		}
		if e.Strips = append(e.Strips, row); size > room {
			break
		}
	}
	return e, size
}
