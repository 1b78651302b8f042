package portfolio

import (
	"math"

	"github.com/clipfolio/clipfolio/data"
)

// walk returns the average price of an order against a book, and how many of its units the book holds.
func walk(book data.Book, order float64) (price, units float64) {
	if !book.Quoted() {
		return 0, 0
	}
	levels := book.Bids
	if order > 0 {
		levels = book.Asks
	}
	wanted := math.Abs(order)
	if wanted <= levels[0].Quantity {
		return levels[0].Price, wanted
	}
	value := 0.0
	for _, level := range levels {
		if level.Quantity >= wanted-units {
			return (value + (wanted-units)*level.Price) / wanted, wanted
		}
		value += level.Quantity * level.Price
		units += level.Quantity
	}
	return value / units, units
}

// priceDepth sets each order's rate from the levels that it would take, and reports whether any changed.
func (a *account) priceDepth(books []data.Book) (changed bool) {
	for i := range a.positions {
		p := &a.positions[i]
		if price, units := walk(books[i], p.order); units > 0 {
			sign := math.Copysign(1, p.order)
			rate := (1 + sign*a.terms.Slippage) * (1 + sign*a.terms.Fee) * (price / p.price)
			changed = changed || rate != p.rate[side(p.order)]
			p.rate[side(p.order)] = rate
		}
	}
	return changed
}

// limitToDepth cuts each order to what its book holds, and reports whether all fitted.
func (a *account) limitToDepth(books []data.Book) (fitted bool) {
	fitted = true
	for i := range a.positions {
		p := &a.positions[i]
		if _, units := walk(books[i], p.order); units < math.Abs(p.order) {
			p.order, fitted = math.Copysign(units, p.order), false
		}
	}
	return fitted
}
