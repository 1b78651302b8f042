package paper

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/clipfolio/clipfolio/data"
	"github.com/clipfolio/clipfolio/portfolio"
	"github.com/clipfolio/clipfolio/portfolio/backtest"
)

// Verification explains why an account differs from a backtest of the same prices.
type Verification struct {
	Account   string       `json:"account"`
	Source    string       `json:"source"`
	Simulated bool         `json:"simulated"`
	Cash      float64      `json:"cash"` // at the start
	Bars      int          `json:"bars"`
	Decisions int          `json:"decisions"` // that were reproduced, with their fills and cash
	Results   []Difference `json:"results"`
}

// Difference goes from the backtest's equity to the account's, at the latest
// opens. Each part is the change from one full replay to the next.
type Difference struct {
	Strategy string  `json:"strategy"`
	Backtest float64 `json:"backtest"` // trading every decision at its open, in any fraction
	Downtime float64 `json:"downtime"` // from trading only when the account did
	Spread   float64 `json:"spread"`   // from then filling on the recorded books
	Rounding float64 `json:"rounding"` // from then keeping to lot steps and minimums
	Paper    float64 `json:"paper"`    // by the recorded fills
}

// replay makes the journal's trades again, under some of its conditions.
type replay struct {
	ledger
	rounded, quoted bool
}

func (p *replay) apply(r *record) ([]portfolio.Fill, error) {
	switch r.Type {
	case accountRecord:
		return nil, p.start(r, p.rounded)
	case tradeRecord:
		trader, books := p.traders[r.Trade.Strategy], r.Trade.Books
		if len(books) == 0 || !p.quoted && r.Trade.At.Sub(r.Time) <= promptly {
			return trader.Trade(nil), nil
		}
		if len(books) != len(trader.Columns()) {
			return nil, fmt.Errorf("the trade has %d books for %d assets", len(books), len(trader.Columns()))
		}
		if !p.quoted {
			books = withoutSpread(books)
		}
		return trader.Trade(books), nil
	}
	return nil, p.ledger.apply(r)
}

// promptly is how soon after the open a running account trades. The move until a later trade is downtime.
const promptly = 10 * time.Second

func withoutSpread(books []data.Book) []data.Book {
	flat := make([]data.Book, len(books))
	for i, book := range books {
		if book.Quoted() {
			level := []data.Level{{Price: book.Mid(), Quantity: math.Inf(1)}}
			flat[i] = data.Book{Bids: level, Asks: level}
		}
	}
	return flat
}

// verifier runs the replays side by side.
type verifier struct {
	recorded              ledger
	onTime, quoted, whole replay
	prices                priceLog
	decisions             int
}

// Verify replays the account. It fails if a decision, a fill or a balance cannot be reproduced.
func (a Account) Verify() (Verification, error) {
	v := verifier{quoted: replay{quoted: true}, whole: replay{quoted: true, rounded: true}}
	if _, err := a.read(v.apply); err != nil {
		return Verification{}, err
	}
	l := &v.recorded
	if l.bars == 0 {
		return Verification{}, fmt.Errorf("account %s has seen no bar yet", a.name)
	}
	ideal, err := v.backtest()
	if err != nil {
		return Verification{}, err
	}
	result := Verification{Account: a.name, Source: l.header.source(), Simulated: l.header.Exchange == Simulated, Cash: l.header.Cash, Bars: l.bars, Decisions: v.decisions}
	for i, spec := range l.header.Strategies {
		onTime, quoted, whole, paper := v.onTime.worth(i), v.quoted.worth(i), v.whole.worth(i), l.worth(i)
		if !near(whole, paper, paper) {
			return Verification{}, fmt.Errorf("%s: the recorded fills give an equity of %v, but the replay gives %v", spec, paper, whole)
		}
		result.Results = append(result.Results, Difference{spec, ideal[i], onTime - ideal[i], quoted - onTime, whole - quoted, paper})
	}
	return result, nil
}

// worth is a strategy's equity at the latest opens, after trading.
func (l *ledger) worth(strategy int) float64 {
	l.traders[strategy].Value(l.bar.Opens)
	return l.traders[strategy].Equity()
}

func (v *verifier) apply(r *record) error {
	if r.Type == tradeRecord {
		trader := v.whole.traders[r.Trade.Strategy]
		if !trader.Pending() || !slices.EqualFunc(trader.Target(), r.Trade.Target, func(a, b float64) bool { return near(a, b, 1) }) {
			return v.mismatch(r, "decision", fmt.Sprintf("weights %v were recorded, and the strategy gives %v", r.Trade.Target, trader.Target()))
		}
	}
	if err := v.recorded.apply(r); err != nil {
		return err
	}
	var fills []portfolio.Fill
	for _, p := range []*replay{&v.onTime, &v.quoted, &v.whole} {
		var err error
		if fills, err = p.apply(r); err != nil {
			return err
		}
	}
	if r.Type == tradeRecord {
		return v.checkTrade(r, fills)
	}
	v.prices.add(r)
	return nil
}

func (v *verifier) checkTrade(r *record, fills []portfolio.Fill) error {
	trader := v.whole.traders[r.Trade.Strategy]
	equity := trader.Equity()
	same := func(a, b portfolio.Fill) bool {
		return a.Asset == b.Asset && near(a.Price, b.Price, a.Price) && near(a.Quantity*a.Price, b.Quantity*b.Price, equity) && near(a.Fee, b.Fee, equity)
	}
	if !slices.EqualFunc(fills, r.Trade.Fills, same) {
		return v.mismatch(r, "fills", fmt.Sprintf("%v were recorded, and the step gives %v", r.Trade.Fills, fills))
	}
	if !near(trader.Cash(), r.Trade.Cash, equity) {
		return v.mismatch(r, "balance", fmt.Sprintf("cash of %v was recorded, and the step leaves %v", r.Trade.Cash, trader.Cash()))
	}
	v.decisions++
	return nil
}

func (v *verifier) mismatch(r *record, what, detail string) error {
	return fmt.Errorf("the %s of %s at %s cannot be reproduced: %s", what, v.recorded.header.Strategies[r.Trade.Strategy], r.Time, detail)
}

// near allows for a journal that was written on a processor that rounds differently.
func near(a, b, scale float64) bool { return math.Abs(a-b) <= 1e-9*scale }

// backtest returns each strategy's final equity from the real backtester.
func (v *verifier) backtest() ([]float64, error) {
	l := &v.recorded
	panel, err := v.prices.panel(l.header.Interval)
	if err != nil {
		return nil, err
	}
	var finals []float64
	for _, spec := range l.header.Strategies {
		entry, err := l.header.field(l.header.Market).Entry(spec)
		if err != nil {
			return nil, err
		}
		outcome, err := backtest.Run(panel, entry, backtest.Settings{Terms: l.header.Terms, Window: data.Window{From: l.first, To: l.next}})
		if err != nil {
			return nil, err
		}
		finals = append(finals, outcome.Equity[len(outcome.Equity)-1])
	}
	return finals, nil
}
