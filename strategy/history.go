package strategy

import "gonum.org/v1/gonum/mat"

// maxMissingShare is how much of the lookback an asset may lack and still be
// fitted. One lost candle should not bar a coin for months; a long halt should.
const maxMissingShare = 0.05

// history keeps the last lookback+1 bars in a ring that grows as they come.
type history struct {
	assets, lookback int
	ring             []float64
	oldest           int   // offset in ring, once it is full
	missing          []int // each asset's bars in ring without a price

	scratch  []float64
	eligible []int
}

func (h *history) full() bool { return len(h.ring) == (h.lookback+1)*h.assets }

func (h *history) push(opens []float64) {
	h.countMissing(opens, 1)
	if !h.full() {
		h.ring = append(h.ring, opens...)
		return
	}
	h.countMissing(h.bar(0), -1)
	copy(h.ring[h.oldest:], opens)
	if h.oldest += h.assets; h.oldest == len(h.ring) {
		h.oldest = 0
	}
}

func (h *history) countMissing(opens []float64, change int) {
	for asset, price := range opens {
		if price == 0 {
			h.missing[asset] += change
		}
	}
}

// bar returns the k-th oldest bar.
func (h *history) bar(k int) []float64 {
	start := h.oldest + k*h.assets
	if start >= len(h.ring) {
		start -= len(h.ring)
	}
	return h.ring[start : start+h.assets]
}

// returns gives the trailing simple returns of the assets that are priced at
// both ends of the lookback and nearly everywhere between. Across a missing
// candle they are a holder's returns: none, then the whole move. Both results
// are valid until the next call.
func (h *history) returns() (*mat.Dense, []int) {
	if !h.full() {
		return nil, nil
	}
	h.eligible = h.eligible[:0]
	for asset := range h.assets {
		if h.bar(0)[asset] > 0 && h.bar(h.lookback)[asset] > 0 && float64(h.missing[asset]) <= maxMissingShare*float64(h.lookback) {
			h.eligible = append(h.eligible, asset)
		}
	}
	width := len(h.eligible)
	if width == 0 {
		return nil, nil
	}
	if h.scratch == nil {
		h.scratch = make([]float64, h.lookback*h.assets)
	}
	for j, asset := range h.eligible {
		last := h.bar(0)[asset]
		for k := range h.lookback {
			price := h.bar(k + 1)[asset]
			if price == 0 {
				price = last
			}
			h.scratch[k*width+j], last = price/last-1, price
		}
	}
	return mat.NewDense(h.lookback, width, h.scratch[:h.lookback*width]), h.eligible
}
