package strategy

import "slices"

// registry is every built-in strategy. Flags, help, sweeps, paper trading and
// the contract tests all work from this list.
var registry = []*Definition{
	&medSMDDefinition,
	&holdDefinition,
	&equalDefinition,
	&fixedDefinition,
	&maxSharpeDefinition,
	&minVarianceDefinition,
	&inverseVolDefinition,
	&egDefinition,
	&onsDefinition,
	&pamrDefinition,
	&olmarDefinition,
	&rmrDefinition,
	&universalDefinition,
	&bcrpDefinition,
}

// Definition describes a built-in strategy.
type Definition struct {
	Name     string
	Summary  string
	Example  string // a spec that runs
	Settings []Setting

	// coins says whether a spec may name the strategy's assets, as hold:ETH does.
	coins coinUse
	build func(*arguments) Strategy
}

type coinUse int

const (
	noCoins coinUse = iota
	plainCoins
	weightedCoins
)

// bandSetting is a setting of every strategy.
var bandSetting = Setting{Name: "band", Default: "0", Help: "skip a rebalance while every weight is within this of its target", Low: 0.001, High: 0.2}

func (d *Definition) allSettings() []Setting { return append(slices.Clip(d.Settings), bandSetting) }

// Setting is one key of a spec.
type Setting struct {
	Name    string
	Default string
	Help    string
	// Try, if set, lists the values that a sweep tries by default, with commas between.
	Try string
	// Low and High, if set, are the range in which a tuner looks by default.
	Low, High float64
	// Whole is set if a bare number must be a whole one.
	Whole bool
}

// Definitions returns the built-in strategies.
func Definitions() []Definition {
	definitions := make([]Definition, len(registry))
	for i, d := range registry {
		definitions[i] = *d
		definitions[i].Settings = d.allSettings()
	}
	return definitions
}
