package paper

import (
	"github.com/clipfolio/clipfolio/data"
	"github.com/clipfolio/clipfolio/portfolio"
)

// ledger is the state that a journal's records add up to. Live trading and
// every kind of replay build it the same way. Its size does not grow with the bars.
type ledger struct {
	header  *header
	traders []*portfolio.Trader
	warmup  []data.Bar // until the first bar

	next  data.Time // the earliest that the next bar can open
	first data.Time
	bar   data.Bar      // the latest
	over  bool          // it was over when it was seen
	last  []data.Candle // each asset's latest open
	bars  int
	late  int

	curve  curve
	recent []Fill
}

// start takes the account's record. Without rounded, the traders ignore the exchange's rules.
func (l *ledger) start(r *record, rounded bool) error {
	l.header, l.next, l.last = r.Account, r.Time, make([]data.Candle, len(r.Account.Market))
	var rules map[data.Symbol]data.Rules
	if rounded {
		rules = l.header.rules()
	}
	for _, spec := range l.header.Strategies {
		entry, err := l.header.field(l.header.Market).Entry(spec)
		if err != nil {
			return err
		}
		trader, err := portfolio.NewTrader(entry, l.header.Market, l.header.Terms, rules)
		if err != nil {
			return err
		}
		l.traders = append(l.traders, trader)
	}
	return nil
}

// apply takes a record as it stands. Fills are restored, not made again, so
// balances do not depend on the release that reads them.
func (l *ledger) apply(r *record) error {
	switch r.Type {
	case accountRecord:
		return l.start(r, true)
	case warmupRecord:
		l.warmup = append(l.warmup, data.Bar{Time: r.Time, Opens: r.Opens})
	case barRecord:
		return l.open(r)
	case tradeRecord:
		if err := l.traders[r.Trade.Strategy].Restore(r.Trade.Fills, r.Trade.Skipped, r.Trade.Pending); err != nil {
			return err
		}
		l.remember(r.Trade)
	}
	return nil
}

func (l *ledger) open(r *record) error {
	if l.bars == 0 {
		for _, trader := range l.traders {
			trader.Warm(len(l.warmup), func(i int) data.Bar { return l.warmup[i] })
		}
		l.first, l.warmup = r.Time, nil
	}
	l.bar, l.next = data.Bar{Time: r.Time, Opens: r.Opens}, l.header.Interval.Shift(r.Time, 1)
	l.bars++
	if l.over = r.Late; r.Late {
		l.late++
	}
	for asset, open := range r.Opens {
		if open > 0 {
			l.last[asset] = data.Candle{Time: r.Time, Open: open}
		}
	}
	for _, trader := range l.traders {
		if err := trader.Open(l.bar); err != nil {
			return err
		}
	}
	l.curve.add(r.Time, l.traders)
	return nil
}

const recentFills = 12

// remember keeps the latest fills for display.
func (l *ledger) remember(t *trade) {
	for _, f := range t.Fills {
		if len(l.recent) == recentFills {
			l.recent = append(l.recent[:0], l.recent[1:]...)
		}
		l.recent = append(l.recent, l.describe(t, f))
	}
}

func (l *ledger) describe(t *trade, f portfolio.Fill) Fill {
	return Fill{
		At: t.At.UTC(), Strategy: l.header.Strategies[t.Strategy], Symbol: l.traders[t.Strategy].Holding(f.Asset).Symbol,
		Quantity: f.Quantity, Price: f.Price, Fee: f.Fee,
	}
}

// curve is an evenly thinned equity history.
type curve struct {
	points []Point
	halved int // times that every other point has been dropped
	bars   int
}

const maxPoints = 512

func (c *curve) add(at data.Time, traders []*portfolio.Trader) {
	if c.bars++; (c.bars-1)%(1<<c.halved) != 0 {
		return
	}
	if len(c.points) == maxPoints {
		for i := range maxPoints / 2 {
			c.points[i] = c.points[2*i]
		}
		c.points = c.points[:maxPoints/2]
		c.halved++
	}
	point := Point{At: at.UTC()}
	for _, trader := range traders {
		point.Equity = append(point.Equity, trader.Equity())
	}
	c.points = append(c.points, point)
}
