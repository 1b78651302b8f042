package portfolio

import (
	"math"

	"github.com/clipfolio/clipfolio/data"
)

const (
	sell, buy = 0, 1
	// dust is the share of equity under which a difference is rounding, not an order.
	dust = 1e-12
	// bookPasses is how often orders are resized for the depth that they take from the book.
	bookPasses = 6
)

func side(units float64) int {
	s := sell
	if units > 0 {
		s = buy
	}
	return s
}

// rebalance trades from the drifted holdings to target, sells first, so that the
// weights hold after costs. With no books it fills at the opens. It reports
// whether the books were deep enough for every order.
func (a *account) rebalance(target, opens []float64, books []data.Book) (complete bool) {
	a.fills = a.fills[:0]
	cashWeight, equity := a.aim(target, opens, books)
	a.size(cashWeight, equity)
	complete = true
	if books != nil {
		for pass := 0; pass < bookPasses && a.priceDepth(books); pass++ {
			a.size(cashWeight, equity)
		}
		complete = a.limitToDepth(books)
	}
	a.execute(sell, books)
	a.fitBuysToCash(books)
	a.execute(buy, books)
	return complete
}

// aim prices the tradable assets and renormalises the target over them and cash.
// It returns the weight of cash, and the equity that can be traded.
func (a *account) aim(target, opens []float64, books []data.Book) (cashWeight, equity float64) {
	var rate [2]float64
	rate[sell], rate[buy] = a.terms.rates()
	var tradable, frozen float64
	equity = a.cash
	for i, open := range opens {
		p := &a.positions[i]
		p.price, p.weight, p.rate = open, target[i], rate
		if open == 0 {
			frozen += p.weight
			p.weight = 0
		} else if books != nil && books[i].Quoted() {
			p.price = books[i].Mid()
			p.rate[sell] *= books[i].Bids[0].Price / p.price
			p.rate[buy] *= books[i].Asks[0].Price / p.price
		}
		p.held = p.units * p.price
		tradable += p.weight
		equity += p.held
	}
	if cashWeight = 1 - tradable - frozen; cashWeight < weightTolerance {
		cashWeight = 0
	}
	total := tradable + cashWeight
	if total == 0 {
		return 1, equity
	}
	if frozen > 0 {
		for i := range a.positions {
			a.positions[i].weight /= total
		}
		cashWeight /= total
	}
	return cashWeight, equity
}

// drift is the furthest that any weight, among the tradable assets and cash, is from its target.
func (a *account) drift(target, opens []float64) float64 {
	cashWeight, equity := a.aim(target, opens, nil)
	furthest := math.Abs(a.cash - cashWeight*equity)
	for i := range a.positions {
		furthest = max(furthest, math.Abs(a.positions[i].held-a.positions[i].weight*equity))
	}
	return furthest / equity
}

// size finds the equity after costs, and from it each order. Costs are linear
// once it is known which assets are bought and which sold, and each pass can
// only turn buys into sells, so this ends exactly and usually at the second.
func (a *account) size(cashWeight, equity float64) {
	for range len(a.positions) + 1 {
		have, want := a.cash, cashWeight
		for i := range a.positions {
			p := &a.positions[i]
			rate := p.rate[side(p.weight*equity-p.held)]
			have += rate * p.held
			want += rate * p.weight
		}
		before := equity
		if equity = have / want; equity == before {
			break
		}
	}
	for i := range a.positions {
		p := &a.positions[i]
		switch change := p.weight*equity - p.held; {
		case p.price == 0:
			p.order = 0
		case p.weight*equity <= dust*p.held:
			p.order = -p.units
		case math.Abs(change) <= dust*equity:
			p.order = 0
		default:
			p.order = change / p.price
		}
	}
}

// fitBuysToCash shrinks all buys alike where sales brought less than planned,
// so that the order of the symbols does not decide who goes short.
func (a *account) fitBuysToCash(books []data.Book) {
	cost := 0.0
	for i := range a.positions {
		if order := a.positions[i].order; order > 0 {
			f, _ := a.quote(i, order, books)
			cost += f.Quantity*f.Price + f.Fee
		}
	}
	if cost <= a.cash*(1+dust) {
		return
	}
	for i := range a.positions {
		if p := &a.positions[i]; p.order > 0 {
			if f, ok := a.quote(i, p.order, books); ok {
				p.order = f.Quantity * a.cash / cost
			}
		}
	}
}

func (a *account) execute(which int, books []data.Book) {
	for i := range a.positions {
		order := a.positions[i].order
		if order == 0 || side(order) != which {
			continue
		}
		if f, ok := a.quote(i, order, books); ok {
			a.apply(f)
			a.fills = append(a.fills, f)
		} else {
			a.totals.Skipped++
		}
	}
}

// quote returns the fill that an order would get, or false if the exchange would refuse it.
func (a *account) quote(asset int, order float64, books []data.Book) (Fill, bool) {
	p := &a.positions[asset]
	units := math.Abs(order)
	if step := p.rules.Step; step > 0 {
		// The nudge keeps 0.3 / 0.1 from rounding down to two steps.
		units = wholeSteps(math.Floor(units/step*(1+1e-14)), step)
	}
	if units == 0 || units < p.rules.MinQuantity {
		return Fill{}, false
	}
	price := p.price
	if books != nil {
		price, _ = walk(books[asset], math.Copysign(units, order))
	}
	price *= 1 + math.Copysign(a.terms.Slippage, order)
	if units*price < p.rules.MinNotional*(1-dust) {
		return Fill{}, false
	}
	return Fill{asset, math.Copysign(units, order), price, units * price * a.terms.Fee}, true
}
