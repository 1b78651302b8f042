package backtestcmd

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/clipfolio/clipfolio/data"
	"github.com/clipfolio/clipfolio/data/pricefile"
	"github.com/clipfolio/clipfolio/internal/doc"
	"github.com/clipfolio/clipfolio/internal/lineup"
)

func (f *marketFlags) fromFiles(m *market) ([]data.Series, error) {
	specs := m.specs
	if specs == nil {
		specs = lineup.Default("ETH")
	}
	named, _ := lineup.Symbols(specs, f.Currency())
	assets, err := pricefile.Read(f.Prices, lineup.Join(m.field.Basket, named), pricefile.Options{Quote: f.Currency()})
	if err != nil {
		return nil, err
	}
	if len(assets) == 0 {
		return nil, errors.New("--prices holds no price files")
	}
	var available []data.Symbol
	for _, asset := range assets {
		available = append(available, asset.Symbol)
	}
	indexes, err := f.choose(m, available)
	if err != nil {
		return nil, err
	}
	m.field.Interval = assets[indexes[0]].Interval
	var series []data.Series
	for _, i := range indexes {
		if assets[i].Interval != m.field.Interval || f.Interval != 0 && f.Interval != m.field.Interval {
			return nil, fmt.Errorf("%s has %s bars, unlike the run", assets[i].Symbol, assets[i].Interval)
		}
		series = append(series, data.NewSeries(assets[i].Symbol, assets[i].Candles))
	}
	var names []string
	for _, path := range f.Prices {
		names = append(names, filepath.Base(path))
	}
	m.source = "files: " + doc.List(names, 3)
	return series, nil
}
