package luck

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/clipfolio/clipfolio/internal/check"
	"github.com/clipfolio/clipfolio/internal/parallel"
	"github.com/clipfolio/clipfolio/internal/seed"
)

// wildPair returns two curves with a common factor, Student's t shocks of three degrees
// of freedom and clustered volatility. The first's expected log return is greater by edge.
func wildPair(rng *rand.Rand, bars int, edge, memory float64) (a, b []float64) {
	shock := func() float64 {
		z := rng.NormFloat64()
		return rng.NormFloat64() / math.Sqrt(2*rng.ExpFloat64()+z*z)
	}
	a, b = []float64{1}, []float64{1}
	var mood, own float64
	for i := range bars {
		mood = 0.95*mood + 0.12*rng.NormFloat64()
		size, common := 0.03*math.Exp(mood), shock()
		own = memory*own + size*shock()/2
		a, b = append(a, a[i]*math.Exp(edge+size*common+own)), append(b, b[i]*math.Exp(size*(common+shock()/2)))
	}
	return a, b
}

func TestTheIntervalCoversTheTruthAbout95PercentOfTheTime(t *testing.T) {
	const markets, edge = 600, 0.001
	for _, c := range []struct {
		bars   int
		memory float64
	}{{60, 0}, {365, 0}, {365, 0.4}, {3000, 0}} {
		truth := math.Expm1(edge * float64(c.bars))
		leads, err := parallel.Map(t.Context(), parallel.Silent, "", markets, func(i int) (Lead, error) {
			a, b := wildPair(seed.Rand(7, uint64(i)), c.bars, edge, c.memory)
			return Compare(a, b, uint64(i)), nil
		})
		check.OK(t, err)
		covered := 0.0
		for _, lead := range leads {
			if lead.Low <= truth && truth <= lead.High {
				covered++
			}
		}
		t.Log(c, covered/markets)
		// Three standard errors of a share of 600.
		check.Near(t, fmt.Sprint("coverage of ", c), covered/markets, 0.95, 0.027)
	}
}

func TestWhatHasNoInterval(t *testing.T) {
	a, b := wildPair(seed.Rand(1, 1), 100, 0, 0)
	check.Equal(t, "a curve against itself", Compare(a, a, 1), Lead{0, 0, 0, 1})
	check.Equal(t, "a short history", math.IsNaN(Compare(a[:MinBars], b[:MinBars], 1).Low), true)
	a[100] = 0
	ruined := Compare(a, b, 1)
	check.Equal(t, "ruin", ruined.Excess == -1 && math.IsNaN(ruined.High), true)
}

func TestTails(t *testing.T) {
	check.Near(t, "tail index", TailIndex([]float64{1, 2, 4, 8, 16}, 3), 0.7213475, 1e-7)
	returns := make([]float64, 40)
	returns[7], returns[20], returns[30] = -0.1, -0.3, -0.05
	check.Near(t, "CVaR", CVaR(returns), -0.2, 1e-15)
}
