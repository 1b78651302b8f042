package strategy

// registry is every built-in strategy. Flags, help, sweeps, paper trading and
// the contract tests all work from this list.
var registry = []*Definition{
	&medSMDDefinition,
	&holdDefinition,
	&equalDefinition,
	&maxSharpeDefinition,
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
)

// Setting is one key of a spec.
type Setting struct {
	Name    string
	Default string
	Help    string
}

// Definitions returns the built-in strategies.
func Definitions() []Definition {
	definitions := make([]Definition, len(registry))
	for i, d := range registry {
		definitions[i] = *d
	}
	return definitions
}
