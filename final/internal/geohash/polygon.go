package geohash

import "math"

// Polygon returns the places inside the straight lines that join some valid points
// on the map. As in Valkey, distances count from the points' mean on the globe.
func Polygon(vertices []Point) Area {
	a := Area{center: mean(vertices), vertices: vertices}
	for _, v := range vertices {
		a.halfWidth = max(a.halfWidth, Distance(a.center, v))
		a.reach.Lon = max(a.reach.Lon, min(math.Abs(v.Lon-a.center.Lon), MaxLon)+slack)
		a.reach.Lat = max(a.reach.Lat, math.Abs(v.Lat-a.center.Lat)+slack)
	}
	return a
}

// mean returns the place above the points' center of gravity.
func mean(points []Point) Point {
	var x, y, z float64
	for _, p := range points {
		lon, lat := radians(p.Lon), radians(p.Lat)
		x += math.Cos(lat) * math.Cos(lon)
		y += math.Cos(lat) * math.Sin(lon)
		z += math.Sin(lat)
	}
	return Point{math.Atan2(y, x) / degree, math.Atan2(z, math.Hypot(x, y)) / degree}
}

// encloses reports whether a line due east from p crosses an odd number of a polygon's sides.
func encloses(vertices []Point, p Point) (inside bool) {
	b := vertices[len(vertices)-1]
	for _, a := range vertices {
		spans := (a.Lat > p.Lat) != (b.Lat > p.Lat)
		if spans && p.Lon < (b.Lon-a.Lon)*(p.Lat-a.Lat)/(b.Lat-a.Lat)+a.Lon {
			inside = !inside
		}
		b = a
	}
	return inside
}
