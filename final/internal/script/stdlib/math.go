package stdlib

import (
	"math"

	"example.com/redigo/internal/script/lua"
)

func openMath(t *lua.Thread) (reset func()) {
	const radiansPerDegree = math.Pi / 180
	// Scripts draw on one endless sequence, as in Redis, so that each gets new numbers. One that
	// calls math.randomseed has its own until it ends.
	shared := new(rand48(0x1234abcd330e))
	generator := shared
	functions := lua.Library{
		"atan2": binary(math.Atan2), "fmod": binary(fmod), "pow": binary(lua.Power),
		"min": extreme(-1), "max": extreme(1), "frexp": frexp, "modf": modf,
		"ldexp":  func(t *lua.Thread) int { return t.Return(lua.Number(math.Ldexp(t.NumberArg(1), t.Int32Arg(2)))) },
		"random": func(t *lua.Thread) int { return generator.random(t) },
		"randomseed": func(t *lua.Thread) int {
			generator = new(rand48(uint32(t.IntArg(1)))<<16 | 0x330e)
			return 0
		},
	}
	for name, f := range map[string]func(float64) float64{
		"abs": math.Abs, "ceil": math.Ceil, "floor": math.Floor, "sqrt": math.Sqrt,
		"exp": math.Exp, "log": math.Log, "log10": log10, "sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh,
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
		"deg": func(x float64) float64 { return x / radiansPerDegree },
		"rad": func(x float64) float64 { return x * radiansPerDegree },
	} {
		functions[name] = func(t *lua.Thread) int { return t.Return(lua.Number(f(t.NumberArg(1)))) }
	}
	library := t.OpenLibrary("math", functions)
	t.SetField(library, "mod", library.Field("fmod"))
	t.SetField(library, "pi", lua.Number(math.Pi))
	t.SetField(library, "huge", lua.Number(math.Inf(1)))
	return func() { generator = shared }
}

func binary(f func(x, y float64) float64) lua.Native {
	return func(t *lua.Thread) int { return t.Return(lua.Number(f(t.NumberArg(1), t.NumberArg(2)))) }
}

// extreme returns max for the sign 1, and min for -1.
func extreme(sign float64) lua.Native {
	return func(t *lua.Thread) int {
		best := t.NumberArg(1)
		for n := 2; n <= t.Top(); n++ {
			if x := t.NumberArg(n); x*sign > best*sign {
				best = x
			}
		}
		return t.Return(lua.Number(best))
	}
}

// fmod leaves integers to the processor. Go's Mod takes a turn of a loop for each bit.
func fmod(x, y float64) float64 {
	if i, j := lua.Signed(x), lua.Signed(y); float64(i) == x && float64(j) == y && j != 0 {
		return math.Copysign(float64(i%j), x)
	}
	return math.Mod(x, y)
}

// log10 is exact for powers of ten, where scripts count digits with it. Go's Log10(1000) is
// 2.9999999999999996.
func log10(x float64) float64 {
	log := math.Log10(x)
	if nearest := math.Round(log); !math.IsInf(log, 0) && x == math.Pow10(int(nearest)) {
		return nearest
	}
	return log
}

func frexp(t *lua.Thread) int {
	fraction, exponent := math.Frexp(t.NumberArg(1))
	return t.Return(lua.Number(fraction), lua.Int(exponent))
}

func modf(t *lua.Thread) int {
	whole, fraction := math.Modf(t.NumberArg(1))
	if math.IsInf(whole, 0) {
		fraction = math.Copysign(0, whole) // Go says NaN
	}
	return t.Return(lua.Number(whole), lua.Number(fraction))
}

// rand48 is the state of POSIX's lrand48, a linear congruential generator. Redis uses it so
// that a seed gives the same numbers on every system.
type rand48 uint64

func (r *rand48) random(t *lua.Thread) int {
	*r = (*r*0x5deece66d + 0xb) & (1<<48 - 1)
	fraction, low := float64(*r>>17%math.MaxInt32)/math.MaxInt32, 1
	switch t.Top() {
	case 0:
		return t.Return(lua.Number(fraction))
	case 1:
	case 2:
		low = t.Int32Arg(1)
	default:
		t.Errorf("wrong number of arguments")
	}
	high := t.Int32Arg(t.Top())
	if low > high {
		t.ArgError(t.Top(), "interval is empty")
	}
	return t.Return(lua.Number(math.Floor(fraction*float64(high-low+1)) + float64(low)))
}
