package longdouble

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const notFinite = "not finite"

// These tables hold what INCRBYFLOAT answers in Redis 7.0.15 on x86-64.
var (
	sums = []struct{ a, b, want string }{
		{"0.1", "0.2", "0.3"},
		{"10.50", "0.1", "10.6"},
		{"5.0e3", "2.0e2", "5200"},
		{"1000", "0.1", "1000.09999999999999998"},
		{"123456789.123456789", "0.000000001", "123456789.12345678999554366"},
		{"-1.1", "-2.2", "-3.3"},
		{"1", "-1", "0"},
		{"-0", "-0", "0"},
		{"0", "-1e-18", "0"},
		{"0", "1e-17", "0.00000000000000001"},
		{"0", "5e-18", "0"},
		{"0", "6e-18", "0.00000000000000001"},
		{"0", "0x1p-18", "0.00000381469726562"},
		{"0", "0x3p-18", "0.00001144409179688"},
		{"0", "1e30", "1000000000000000000024696061952"},
		{"18446744073709551615", "1", "18446744073709551616"},
		{"18446744073709551616", "1", "18446744073709551616"},
		{"18446744073709551618", "1", "18446744073709551620"},
		{"0", "18446744073709551617", "18446744073709551616"},
		{"0", "18446744073709551617.00000000000000000000001", "18446744073709551618"},
		{"0x1.8p1", "0XA", "13"},
		{"0x1e1", "010", "491"},
		{".5", "+5.", "5.5"},
		{"1e4932", "-1e4932", "0"},
		{"1", "1e-4950", "1"},
		{"1e-4950", "1e-4950", "0"},
		{"1e4932", "1e4932", notFinite},
		{"-1e4932", "-1e4932", notFinite},
		{"0x1.fffffffffffffffep16383", "0x1p16319", notFinite},
		{"inf", "1", notFinite},
		{"1", "-inf", notFinite},
		{"inf", "-inf", notFinite},
	}
	accepted = []string{
		"0", "-0", "+1", ".5", "5.", "1E+2", "1e-0002", "0x.8", "0X1P-2", "0x1.",
		"inf", "+INF", "-Infinity",
		"0e999999999", "0x0p-99999999999999999999",
		"1.18973149535723176e4932", "0x1.fffffffffffffffep16383",
		"1.9e-4951", "0x1p-16445", "0x1.00000000000000000001p-16446",
		strings.Repeat("0", 5119),
		"0." + strings.Repeat("0", 5000) + "1e5001",
		"1" + strings.Repeat("0", 5000) + "e-5000",
	}
	refused = []string{
		"", " 1", "1 ", "\x091", "1\x0a", "1\x00", "1,5", "1_0", "1/2", "1f", "0b1",
		".", "-", "--1", "+-1", "-+1", ".-1", "1.2.3", "e1", "1e", "1e+", "1e1.5", "1e1e1", "1p1",
		"0x", "0x.", "0xp1", "0x1p", "0x-1", "0x1pa", "0x0x1",
		"nan", "-NaN", "nan(1)", "infi", "\xc4\xb0nf",
		"1.19e4932", "0x1p16384", "0x1.ffffffffffffffffp16383",
		"1.8e-4951", "0x1p-16446", "-0x1p-16446",
		"1e999999999", "1e-999999999", "0x1p999999999", "1e99999999999999999999", "0e99999999999999999999x",
		strings.Repeat("0", 5120),
	}
)

func mustParse(t *testing.T, text string) Float {
	t.Helper()
	f, ok := Parse([]byte(text))
	require.True(t, ok, "%q should parse", text)
	return f
}

func format(f Float) string {
	return string(f.Append(nil))
}

func TestParseAgreesWithRedis(t *testing.T) {
	for _, text := range accepted {
		mustParse(t, text)
	}
	for _, text := range refused {
		f, ok := Parse([]byte(text))
		assert.Zero(t, f)
		assert.False(t, ok, "%q should be refused", text)
	}
}

func TestAddAgreesWithRedis(t *testing.T) {
	for _, tc := range sums {
		got := notFinite
		if sum, finite := mustParse(t, tc.a).Add(mustParse(t, tc.b)); finite {
			got = format(sum)
		}
		assert.Equal(t, tc.want, got, "%s + %s", tc.a, tc.b)
	}
}

func TestZeroValue(t *testing.T) {
	var zero Float
	assert.False(t, zero.IsInf())
	assert.Equal(t, "0", format(zero))
	sum, finite := zero.Add(mustParse(t, "1.5"))
	assert.True(t, finite)
	assert.Equal(t, "1.5", format(sum))
}

func TestInfinity(t *testing.T) {
	for _, text := range []string{"inf", "-inf"} {
		f := mustParse(t, text)
		assert.True(t, f.IsInf())
		assert.Equal(t, text, format(f))
	}
	assert.False(t, mustParse(t, "1e4932").IsInf())
}

// value is f in the model: a big.Float of 64 bits rounds as the hardware does.
func (f Float) value() *big.Float {
	x := new(big.Float).SetUint64(f.mantissa)
	if f.negative {
		x.Neg(x)
	}
	return x.SetMantExp(x, f.exp)
}

func TestAgainstBigFloat(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	random := func() Float {
		text := fmt.Sprintf("%d.%de%d", rng.Int64()>>rng.IntN(64), rng.Int64()>>rng.IntN(64), rng.IntN(30)-25)
		if rng.IntN(2) == 0 { // long runs of ones and zeros make for ties and carries
			text = fmt.Sprintf("%#xp%d", uint64(1)<<rng.IntN(65)-uint64(1)<<rng.IntN(64)+rng.Uint64N(2), rng.IntN(140)-130)
		}
		text = "-"[:rng.IntN(2)] + text
		exact, _ := new(big.Rat).SetString(text)
		f := mustParse(t, text)
		require.Zero(t, new(big.Float).SetPrec(precision).SetRat(exact).Cmp(f.value()), text)
		return f
	}
	for range 20_000 {
		a, b := random(), random()
		sum, _ := a.Add(b)
		want := new(big.Float).Add(a.value(), b.value())
		require.Zero(t, want.Cmp(sum.value()), "%v + %v", a, b)
		text := strings.TrimSuffix(strings.TrimRight(want.Text('f', 17), "0"), ".")
		if text == "-0" {
			text = "0"
		}
		require.Equal(t, text, format(sum))
	}
}

func TestAppendKeepsPrefix(t *testing.T) {
	assert.Equal(t, "1.00", string(Float{}.Append([]byte("1.0"))))
}

// FuzzParse checks Parse against the standard library's parsers, and that
// whatever Append prints can be read back, as the next INCRBYFLOAT must.
func FuzzParse(f *testing.F) {
	for _, text := range append(accepted, refused...) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := Parse([]byte(text))
		if !ok {
			// Go also takes NaN and underscores, and underflows to 0 silently.
			x, err := strconv.ParseFloat(text, 64)
			plain := len(text) <= maxLen && !strings.ContainsAny(text, "_nN")
			require.False(t, plain && err == nil && x != 0, "%q should parse", text)
			return
		}
		if !got.IsInf() && got.value().Sign() != 0 {
			exact, ok := new(big.Rat).SetString(text)
			require.True(t, ok, "%q is no number", text)
			want := new(big.Float).SetPrec(precision).SetRat(exact)
			require.Zero(t, want.Cmp(got.value()), "%q is not rounded to nearest", text)
		}
		printed := format(got)
		require.Equal(t, printed, format(mustParse(t, printed)))
	})
}
