package geohash

import "math"

const (
	earthRadius = 6372797.560856 // in meters
	degree      = math.Pi / 180  // in radians

	// slack is a margin, in degrees, that is added to an area's reach. Without it,
	// a rounding error could exclude a place that lies just inside.
	slack = 1e-5
)

// Distance returns the meters between two places on a spherical Earth.
func Distance(a, b Point) float64 {
	return haversine(a, b, math.Cos(radians(a.Lat))*math.Cos(radians(b.Lat)), halfSine(a.Lon, b.Lon))
}

// haversine is Distance, given the product of the latitudes' cosines and the halfSine of the longitudes.
func haversine(a, b Point, cosines, v float64) float64 {
	if v == 0 {
		return northSouth(a, b)
	}
	u := halfSine(a.Lat, b.Lat)
	return 2 * earthRadius * asin(math.Sqrt(min(float64(u*u)+float64(cosines*v*v), 1)))
}

// Below smallAngle, which spans some 250 km, a few terms of a Taylor series give every
// digit of a sine or an arcsine, in a fraction of the time that package math takes.
const smallAngle = 0.02

// halfSine returns the sine of half the angle from a to b, which are in degrees.
func halfSine(a, b float64) float64 {
	x := (radians(b) - radians(a)) / 2
	if math.Abs(x) > smallAngle {
		return math.Sin(x)
	}
	x2 := x * x
	return x + x*x2*(-1.0/6+x2*(1.0/120+x2*(-1.0/5040)))
}

func asin(x float64) float64 {
	if x > smallAngle {
		return math.Asin(x)
	}
	x2 := x * x
	return x + x*x2*(1.0/6+x2*(3.0/40+x2*(5.0/112+x2*(35.0/1152))))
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
	cosine                float64 // of the center's latitude
}

// Circle returns the places within radius meters of a valid center.
func Circle(center Point, radius float64) Area {
	return newArea(center, radius, radius)
}

// Box returns the places within height/2 meters of a valid center's latitude, and
// within width/2 meters of the point at their own latitude and its longitude.
func Box(center Point, width, height float64) Area {
	a := newArea(center, width/2, height/2)
	a.box = true
	return a
}

func newArea(center Point, halfWidth, halfHeight float64) Area {
	a := Area{center: center, halfWidth: halfWidth, halfHeight: halfHeight, cosine: math.Cos(radians(center.Lat))}
	a.reach = reach(center, halfWidth, halfHeight)
	return a
}

// Narrow lets Locate leave out the places that are more than some meters from the center.
func (a *Area) Narrow(meters float64) {
	near := reach(a.center, meters, meters)
	a.reach = Point{min(a.reach.Lon, near.Lon), min(a.reach.Lat, near.Lat)}
}

// reach returns how many degrees of longitude and latitude an area extends from its
// center. For the longitude, it solves the haversine formula at the area's latitude
// nearest to a pole, because that is where a meter spans the most degrees.
func reach(center Point, halfWidth, halfHeight float64) Point {
	lat := min(halfHeight/earthRadius/degree, 180)
	polemost := min(math.Abs(center.Lat)+lat, MaxLat)
	sine := halfSine(0, min(halfWidth/earthRadius/degree, 180)) / math.Cos(radians(polemost))
	return Point{2*asin(min(sine, 1))/degree + slack, lat + slack}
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
	cosine, v := math.Cos(radians(p.Lat)), halfSine(a.center.Lon, p.Lon)
	if a.box && (northSouth(p, a.center) > a.halfHeight || 2*earthRadius*asin(math.Abs(cosine*v)) > a.halfWidth) {
		return 0, false
	}
	meters = haversine(a.center, p, a.cosine*cosine, v)
	return meters, a.box || meters <= a.halfWidth
}
