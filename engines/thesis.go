package engines

import (
	"github.com/motifscan/motifscan/internal/pattern"
)

// A thesisCluster is all that Kanuga's thesis needs to know to predict a search's time (its equation 3).
type thesisCluster struct {
	repetition float64 // CRR: repeated pairs of letters for each distinct one
	window     int     // W: the shortest length less one
}

// thesisGain is equation 6: the time of the whole set over that of its clusters together.
func thesisGain(whole thesisCluster, clusters ...thesisCluster) float64 {
	var together float64
	for _, c := range clusters {
		together += c.repetition / float64(c.window)
	}
	if together == 0 {
		return 0 // with no pair repeated, the model has the search take no time
	}
	return whole.repetition / float64(whole.window) / together
}

func newThesisCluster(set *pattern.Set, ids []pattern.ID) thesisCluster {
	pairs, distinct, shortest := 0, map[uint64]bool{}, set.Longest
	for _, id := range ids {
		shortest = min(shortest, set.Shape(id).Len)
		for i := range set.Shape(id).Len - 1 {
			pairs, distinct[set.Codes(id, i)&(1<<(2*set.Width)-1)] = pairs+1, true
		}
	}
	return thesisCluster{float64(pairs-len(distinct)) / float64(len(distinct)), shortest - 1}
}
