package geohash

import "math"

const (
	earthRadius = 6372797.560856 // in meters
	degree      = math.Pi / 180  // in radians

	// slack is a margin, in degrees, that is added to an area's reach. Without it,
	// a rounding error could exclude a place that lies just inside.
	slack = 1e-5
)

// Distance returns the meters between two places on a spherical Earth, by the
// haversine formula.
func Distance(a, b Point) float64 {
	v := math.Sin((radians(b.Lon) - radians(a.Lon)) / 2)
	if v == 0 {
		return northSouth(a, b)
	}
	u := math.Sin((radians(b.Lat) - radians(a.Lat)) / 2)
	haversine := float64(u*u) + float64(math.Cos(radians(a.Lat))*math.Cos(radians(b.Lat))*v*v)
	return 2 * earthRadius * math.Asin(math.Sqrt(min(haversine, 1)))
}

// northSouth returns the meters between the latitudes of two places.
func northSouth(a, b Point) float64 {
	return earthRadius * math.Abs(radians(b.Lat)-radians(a.Lat))
}

func radians(degrees float64) float64 {
	return float64(degrees * degree)
}

// Area is a circle, a box or a polygon on the Earth.
type Area struct {
	center                Point
	box                   bool
	halfWidth, halfHeight float64 // in meters; both are a circle's radius
	reach                 Point   // the most degrees that a place inside can be from the center
	vertices              []Point // of a polygon
}

// Circle returns the places within radius meters of a valid center.
func Circle(center Point, radius float64) Area {
	return Area{center, false, radius, radius, reach(center, radius, radius), nil}
}

// Box returns the places within height/2 meters of a valid center's latitude, and
// within width/2 meters of the point at their own latitude and its longitude.
func Box(center Point, width, height float64) Area {
	return Area{center, true, width / 2, height / 2, reach(center, width/2, height/2), nil}
}

// reach returns how many degrees of longitude and latitude an area extends from its
// center. For the longitude, it solves the haversine formula at the area's latitude
// nearest to a pole, because that is where a meter spans the most degrees.
func reach(center Point, halfWidth, halfHeight float64) Point {
	lat := min(halfHeight/earthRadius/degree, 180)
	polemost := min(math.Abs(center.Lat)+lat, MaxLat)
	sine := math.Sin(min(halfWidth/earthRadius, math.Pi)/2) / math.Cos(radians(polemost))
	return Point{2*math.Asin(min(sine, 1))/degree + slack, lat + slack}
}

// Locate reports whether p is inside, and if so its meters from the center.
func (a *Area) Locate(p Point) (meters float64, inside bool) {
	// Most places that a search meets fail here, before any trigonometry.
	lon, lat := math.Abs(p.Lon-a.center.Lon), math.Abs(p.Lat-a.center.Lat)
	if lat > a.reach.Lat || (lon > a.reach.Lon && 360-lon > a.reach.Lon) {
		return 0, false
	}
	if a.vertices != nil {
		return Distance(a.center, p), encloses(a.vertices, p)
	}
	if a.box && (northSouth(p, a.center) > a.halfHeight || Distance(p, Point{a.center.Lon, p.Lat}) > a.halfWidth) {
		return 0, false
	}
	meters = Distance(a.center, p)
	return meters, a.box || meters <= a.halfWidth
}
