package paper

import "github.com/clipfolio/clipfolio/data"

// priceLog gathers a journal's opens, for the backtester.
type priceLog []data.Series

func (p *priceLog) add(r *record) {
	if r.Type == accountRecord {
		for _, symbol := range r.Account.Market {
			*p = append(*p, data.Series{Symbol: symbol})
		}
	}
	for asset, open := range r.Opens {
		if s := &(*p)[asset]; open > 0 {
			s.Times, s.Opens = append(s.Times, r.Time), append(s.Opens, open)
		}
	}
}

func (p priceLog) panel(interval data.Interval) (*data.Panel, error) {
	panel, err := data.NewPanel(interval, p...)
	if err == nil {
		panel.Breaks = nil // any lie in the warm-up, which the account took as it came
	}
	return panel, err
}
