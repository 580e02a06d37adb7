package dict

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestLoaderBuildsWhatPutDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var l Loader
	for _, n := range []int{0, 1, 16, 17, 24, 25, 128, 129, 512, 513} {
		for _, longest := range []int{0, 20, 64, 300, 40000} {
			var loaded, put Dict
			if longest == 0 {
				loaded.ViewKeys(nil)
				put.ViewKeys(nil)
			}
			l.Start(&loaded, rng.IntN(2)*n)
			for i := range n {
				key, value := []byte(strconv.Itoa(i)), []byte(strings.Repeat("v", rng.IntN(longest+1)))
				require.True(t, l.Add(key, value))
				put.Put(key, value)
			}
			l.Finish()
			want, wantPacked := put.Packed()
			got, packed := loaded.Packed()
			require.Equal(t, wantPacked, packed)
			require.Equal(t, string(want), string(got))
			require.Equal(t, n, loaded.Len())
			for key, want := range put.All() {
				got, found := loaded.Get(key)
				require.True(t, found && string(got) == string(want))
			}
		}
	}
}

func TestLoaderNoticesAnyKeyThatComesTwice(t *testing.T) {
	var l Loader
	l.Start(new(Dict), 0)
	for i := range 2 * maxPackedEntries {
		require.True(t, l.Add([]byte(strconv.Itoa(i)), nil))
		require.False(t, l.Add([]byte(strconv.Itoa(i/2)), nil))
	}
}
