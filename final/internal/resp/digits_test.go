package resp

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestIntegersAreWrittenAsStrconvWritesThem(t *testing.T) {
	numbers := []int64{math.MinInt64, math.MaxInt64}
	for _, power := range powersOfTen[:maxDigits] {
		numbers = append(numbers, int64(power), int64(power)-1, -int64(power), 1-int64(power))
	}
	for shift := range 63 {
		numbers = append(numbers, 1<<shift, 1<<shift-1)
	}
	for _, n := range numbers {
		text := strconv.FormatInt(n, 10)
		var out Output
		out.Int(n)
		out.BulkInt(n)
		require.Equal(t, ":"+text+"\r\n$"+strconv.Itoa(len(text))+"\r\n"+text+"\r\n", string(out.Next()))
	}
}

func TestDecimalsAreReadAndWrittenAsByStrconv(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 50_000 {
		digits := strconv.FormatUint(rng.Uint64N(powersOfTen[1+rng.IntN(maxDigits)]), 10)
		point := rng.IntN(len(digits) + 1)
		text := []string{"", "-", "0", "-0"}[rng.IntN(4)] + digits[:point] + "." + digits[point:]
		want, err := strconv.ParseFloat(text, 64)
		require.NoError(t, err)
		got, ok := ParseFloat([]byte(text))
		require.True(t, ok, text)
		require.Equal(t, math.Float64bits(want), math.Float64bits(got), text)
		if size := math.Abs(got); size >= 1e-4 && size < 1e15 {
			require.Equal(t, "x"+strconv.FormatFloat(got, 'f', -1, 64), string(AppendFloat([]byte("x"), got)))
		}
	}
}
