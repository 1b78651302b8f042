package portfolio

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/clipfolio/clipfolio/data"
	"github.com/clipfolio/clipfolio/strategy"
)

// weightTolerance is how far rounding may take a strategy's weights from summing to 1.
const weightTolerance = 1e-9

// Entry is a strategy and the assets that it trades.
type Entry struct {
	Name     string
	Strategy strategy.Strategy
	Symbols  []data.Symbol
}

// Trader is one strategy with its own money. At each bar, Open shows it the
// prices, and Trade fills what it then wants.
type Trader struct {
	entry   Entry
	band    float64
	ruled   bool // some asset has exchange rules
	account account

	columns  []int     // where its assets are in a bar of the whole market
	gathered []float64 // nil when they are the bar's first columns, which need no copy
	opens    []float64 // of the latest bar

	target, proposal []float64
	invested         float64 // the sum of target
	pending          bool
	decidedAt        data.Time

	earlierNotes []string // of the strategies that it no longer follows
}

// NewTrader starts an entry in cash. market lists the assets of the bars that
// it will be shown. An asset without rules trades in any fraction.
func NewTrader(entry Entry, market []data.Symbol, terms Terms, rules map[data.Symbol]data.Rules) (*Trader, error) {
	if err := terms.Check(); err != nil {
		return nil, err
	}
	n := len(entry.Symbols)
	if n == 0 {
		return nil, fmt.Errorf("%s needs at least one symbol", entry.Name)
	}
	t := &Trader{
		entry:    Entry{Name: entry.Name, Symbols: entry.Symbols},
		account:  account{terms: terms, cash: terms.Cash, equity: terms.Cash, positions: make([]position, n), fills: make([]Fill, 0, n)},
		target:   make([]float64, n),
		proposal: make([]float64, n),
	}
	for i, symbol := range entry.Symbols {
		column := slices.Index(market, symbol)
		if column < 0 {
			return nil, fmt.Errorf("%s: there are no prices for %s", entry.Name, symbol)
		}
		if slices.Contains(t.columns, column) {
			return nil, fmt.Errorf("%s: %s is named twice", entry.Name, symbol)
		}
		if column != i && t.gathered == nil {
			t.gathered = make([]float64, n)
		}
		t.columns = append(t.columns, column)
		t.account.positions[i].rules = rules[symbol]
		t.ruled = t.ruled || rules[symbol] != data.Rules{}
	}
	if err := t.Follow(entry.Strategy); err != nil {
		return nil, err
	}
	return t, nil
}

// Follow hands the holdings, as they are, to another strategy of the same assets.
func (t *Trader) Follow(s strategy.Strategy) error {
	inner, band := strategy.Unwrap(s)
	if inner == nil || !(band >= 0 && band < 1) {
		return fmt.Errorf("%s needs a strategy, with any band from 0 to under 1", t.entry.Name)
	}
	t.earlierNotes = t.notes()
	t.entry.Strategy, t.band, t.pending = inner, band, false
	return nil
}

// Columns returns where the trader's assets are in the market's bars.
func (t *Trader) Columns() []int { return t.columns }

// gather picks the trader's prices out of the market's, and reports whether it has any.
func (t *Trader) gather(prices []float64) bool {
	if t.gathered == nil {
		t.opens = prices[:len(t.columns)]
	} else {
		for i, column := range t.columns {
			t.gathered[i] = prices[column]
		}
		t.opens = t.gathered
	}
	for _, price := range t.opens {
		if price > 0 {
			return true
		}
	}
	return false
}

// Warm shows the strategy bars from before trading starts: as many of the
// latest ones, among those that price any of its assets, as it asks for.
func (t *Trader) Warm(bars int, bar func(i int) data.Bar) {
	first := bars
	for wanted := t.entry.Strategy.Warmup(); first > 0 && wanted > 0; {
		if first--; t.gather(bar(first).Opens) {
			wanted--
		}
	}
	for i := first; i < bars; i++ {
		if b := bar(i); t.gather(b.Opens) {
			t.entry.Strategy.Observe(data.Bar{Time: b.Time, Opens: t.opens})
		}
	}
}

// Foresee shows the market's prices to come to a hindsight benchmark, and to no other strategy.
func (t *Trader) Foresee(prices iter.Seq[[]float64]) error {
	benchmark, ok := t.entry.Strategy.(strategy.Hindsight)
	if !ok {
		return nil
	}
	err := benchmark.Foresee(func(yield func([]float64) bool) {
		for row := range prices {
			if t.gather(row); !yield(t.opens) {
				return
			}
		}
	})
	if err != nil {
		return fmt.Errorf("%s: %w", t.entry.Name, err)
	}
	return nil
}

// Open values the holdings at a bar and lets the strategy decide. A new target
// replaces one that is still pending. The bar must stay unchanged until Trade has run.
func (t *Trader) Open(bar data.Bar) error {
	priced := t.gather(bar.Opens)
	t.account.mark(t.opens)
	if !(t.account.equity < 1e300) {
		return fmt.Errorf("%s: at %s the equity is too large to compute; check the prices", t.entry.Name, bar.Time)
	}
	if !priced {
		return nil
	}
	clear(t.proposal)
	if !t.entry.Strategy.Decide(data.Bar{Time: bar.Time, Opens: t.opens}, t.proposal) {
		return nil
	}
	sum := 0.0
	for _, w := range t.proposal {
		if sum += w; w < 0 {
			sum = math.NaN()
		}
	}
	if !(sum <= 1+weightTolerance) {
		return fmt.Errorf("%s: at %s the weights %v are not all at least 0 with a sum of at most 1", t.entry.Name, bar.Time, t.proposal)
	}
	t.target, t.proposal, t.invested = t.proposal, t.target, sum
	t.pending, t.decidedAt = t.band == 0 || t.account.drift(t.target, t.opens) > t.band, bar.Time
	return nil
}

// Pending reports whether the strategy has a target that has not been traded to.
func (t *Trader) Pending() bool { return t.pending }

// Trade goes to the pending target, if any, and returns the fills, which are
// valid until the next call. With nil books it fills at the bar's opens.
// Otherwise there is a book for each of the trader's assets; what they cannot
// fill is left undone, and the target stays pending.
func (t *Trader) Trade(books []data.Book) []Fill {
	if !t.pending {
		return nil
	}
	if books == nil && t.inFractions() {
		t.TradeAtOpens()
		t.account.listFills()
	} else {
		t.pending = !t.account.rebalance(t.target, t.opens, books)
	}
	return t.account.fills
}

// TradeAtOpens is Trade(nil) for a caller that does not need the fills, and is faster for it.
func (t *Trader) TradeAtOpens() {
	switch {
	case !t.pending:
		return
	case t.inFractions():
		t.account.rebalanceFractions(t.target, t.invested)
	default:
		t.account.rebalance(t.target, t.opens, nil)
	}
	t.pending = false
}

func (t *Trader) inFractions() bool { return t.account.fresh && !t.ruled }

// Target returns the strategy's latest weights. They are valid until the next Open.
func (t *Trader) Target() []float64 { return t.target }

// DecidedAt is the bar at which the strategy gave its latest weights.
func (t *Trader) DecidedAt() data.Time { return t.decidedAt }

// Orders estimates, without trading, the units that Trade would buy (or, if
// negative, sell) of each asset. It tells a driver how deep a book it needs.
func (t *Trader) Orders(books []data.Book) []float64 {
	t.account.size(t.account.aim(t.target, t.opens, books))
	orders := make([]float64, len(t.columns))
	for i := range orders {
		orders[i] = t.account.positions[i].order
	}
	return orders
}

// Restore repeats a recorded Trade: its fills, the orders that it skipped, and whether it left the target pending.
func (t *Trader) Restore(fills []Fill, skipped int, pending bool) error {
	for _, f := range fills {
		if f.Asset < 0 || f.Asset >= len(t.columns) {
			return fmt.Errorf("%s has no asset %d", t.entry.Name, f.Asset)
		}
		t.account.apply(f)
	}
	t.account.totals.Skipped += skipped
	t.pending = pending
	return nil
}

// Totals is what trading has cost so far.
func (t *Trader) Totals() Totals { return t.account.totals }

// Value marks the holdings at the market's prices, without asking the strategy.
func (t *Trader) Value(prices []float64) {
	t.gather(prices)
	t.account.mark(t.opens)
}

// WriteOff makes a holding worthless from the next valuation on, unless a price for it comes.
func (t *Trader) WriteOff(asset int) { t.account.positions[asset].mark, t.account.fresh = 0, false }

// Equity is the value at the latest bar's prices, before any trade at them.
func (t *Trader) Equity() float64 { return t.account.equity }

// Worth is the value at the latest bar's prices, after any trade at them.
func (t *Trader) Worth() float64 {
	worth := t.account.cash
	for i := range t.account.positions {
		worth += t.account.positions[i].units * t.account.positions[i].mark
	}
	return worth
}

// Cash is the money not invested.
func (t *Trader) Cash() float64 { return t.account.cash }
