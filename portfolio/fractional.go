package portfolio

import "math"

// signBit as a mask lets the loops below avoid branching on whether an asset is bought or sold, which no processor can predict.
const signBit = 1 << 63

// rebalanceFractions is rebalance for the case that sweeps spend their time in: fills at the opens, every asset
// priced, no exchange rules and no trade since the valuation. It leaves each order in its position, and makes no fills.
func (a *account) rebalanceFractions(target []float64, invested float64) {
	positions := a.positions[:len(target)]
	cashWeight := 1 - invested
	if cashWeight < weightTolerance {
		cashWeight = 0
	}
	equity := a.equityAfterCosts(target, invested, cashWeight)
	fee, slippage, least := a.terms.Fee, a.terms.Slippage, dust*equity
	var paid, gross, slipped float64
	trades := 0
	for i, weight := range target {
		p := &positions[i]
		held, wanted := p.units*p.mark, weight*equity
		change := wanted - held
		order := change / p.mark
		if wanted <= dust*held {
			order, change = -p.units, -held
		} else if math.Abs(change) <= least {
			order = 0
		}
		if p.order = order; order == 0 {
			continue
		}
		size := math.Abs(change)
		value := change + size*slippage
		charge := math.Abs(value) * fee
		p.units += order
		p.spent += value + charge
		p.fees += charge
		paid, gross, slipped = paid+value, gross+math.Abs(value), slipped+size
		trades++
	}
	if a.cash -= paid + gross*fee; a.cash < 0 {
		a.cash = 0
	}
	if trades > 0 {
		a.totals.Fees += gross * fee
		a.totals.Slippage += slipped * slippage
		a.totals.Turnover += gross / a.equity
		a.totals.Trades += trades
	}
	a.fresh = false
}

// equityAfterCosts is the first half of size. It skips the pass that confirms the sides when no order is small enough to change its own.
func (a *account) equityAfterCosts(target []float64, invested, cashWeight float64) float64 {
	positions := a.positions[:len(target)]
	selling, buying := a.terms.rates()
	middle, half := (buying+selling)/2, (buying-selling)/2
	equity := a.equity
	for range len(target) + 1 {
		var netHeld, netWeight float64 // of those bought, less those sold
		smallest := uint64(math.MaxUint64)
		for i, weight := range target {
			held := positions[i].units * positions[i].mark
			change := math.Float64bits(weight*equity - held)
			sign := change & signBit
			netHeld += math.Float64frombits(math.Float64bits(held) ^ sign)
			netWeight += math.Float64frombits(math.Float64bits(weight) ^ sign)
			smallest = min(smallest, change) // as bits, sales rank above every purchase
		}
		before := equity
		equity = (a.cash + middle*(a.equity-a.cash) + half*netHeld) / (cashWeight + middle*invested + half*netWeight)
		if smallest >= signBit || before-equity <= math.Float64frombits(smallest) {
			break
		}
	}
	return equity
}

// listFills makes the fills of the orders that rebalanceFractions left, sales first.
func (a *account) listFills() {
	a.fills = a.fills[:0]
	for _, which := range [...]int{sell, buy} {
		for i := range a.positions {
			if p := &a.positions[i]; p.order != 0 && side(p.order) == which {
				price := p.mark * (1 + math.Copysign(a.terms.Slippage, p.order))
				a.fills = append(a.fills, Fill{i, p.order, price, math.Abs(p.order) * price * a.terms.Fee})
			}
		}
	}
}
