package strategy

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/clipfolio/clipfolio/data"
)

// Spec names a built-in strategy and its settings: "med-smd:m=2,clip=0.02".
type Spec struct {
	text       string
	definition *Definition
	settings   []pair
	coins      []pair
}

type pair struct{ key, value string }

// Parse reads a spec. It checks the names in it; New checks the values.
func Parse(text string) (Spec, error) {
	name, rest, _ := strings.Cut(text, ":")
	name = strings.ToLower(strings.TrimSpace(name))
	i := slices.IndexFunc(registry, func(d *Definition) bool { return d.Name == name })
	if i < 0 {
		var names []string
		for _, d := range registry {
			names = append(names, d.Name)
		}
		return Spec{}, fmt.Errorf("unknown strategy %q; choose from %s", name, strings.Join(names, ", "))
	}
	spec := Spec{text: text, definition: registry[i]}
	if strings.TrimSpace(rest) == "" {
		return spec, nil
	}
	for item := range strings.SplitSeq(rest, ",") {
		if err := spec.add(item); err != nil {
			return Spec{}, fmt.Errorf("strategy %q: %w", text, err)
		}
	}
	return spec, nil
}

func (s *Spec) add(item string) error {
	key, value, hasValue := strings.Cut(item, "=")
	typed := strings.TrimSpace(key)
	key, value = strings.ToLower(typed), strings.TrimSpace(value)
	_, known := s.definition.setting(key)
	switch {
	case s.definition.coins == weightedCoins && (!known || typed == "BAND"): // which, in capitals, is a coin
		if !hasValue {
			return fmt.Errorf("%s needs a weight, as in %s", typed, s.definition.Example)
		}
		s.coins = append(s.coins, pair{typed, value})
	case known && hasValue:
		if _, given := s.given(key); given {
			return fmt.Errorf("%s is set twice", key)
		}
		s.settings = append(s.settings, pair{key, value})
	case s.definition.coins == plainCoins && !hasValue:
		s.coins = append(s.coins, pair{key, value})
	case known:
		return fmt.Errorf("%s needs a value, as in %s", key, s.definition.Example)
	default:
		return fmt.Errorf("unknown setting %q; %s", key, s.definition.usage())
	}
	return nil
}

func (d *Definition) setting(name string) (Setting, bool) {
	if name == bandSetting.Name {
		return bandSetting, true
	}
	i := slices.IndexFunc(d.Settings, func(s Setting) bool { return s.Name == name })
	if i < 0 {
		return Setting{}, false
	}
	return d.Settings[i], true
}

func (d *Definition) usage() string {
	var names []string
	if d.coins != noCoins {
		names = append(names, "coins")
	}
	for _, setting := range d.allSettings() {
		names = append(names, setting.Name)
	}
	return fmt.Sprintf("%s takes %s, as in %s", d.Name, strings.Join(names, ", "), d.Example)
}

func (s Spec) given(key string) (string, bool) {
	i := slices.IndexFunc(s.settings, func(p pair) bool { return p.key == key })
	if i < 0 {
		return "", false
	}
	return s.settings[i].value, true
}

// Unset returns the strategy's settings that the spec leaves at their defaults.
func (s Spec) Unset() []Setting {
	return slices.DeleteFunc(s.definition.allSettings(), func(setting Setting) bool {
		_, given := s.given(setting.Name)
		return given
	})
}

// String returns the spec as it was typed.
func (s Spec) String() string { return s.text }

// Symbols returns the assets that the spec names, or nil if it trades the basket.
func (s Spec) Symbols(quote string) ([]data.Symbol, error) {
	var symbols []data.Symbol
	for _, coin := range s.coins {
		symbol, err := data.ParseSymbol(coin.key, quote)
		if err == nil && slices.Contains(symbols, symbol) {
			err = fmt.Errorf("%s is named twice", symbol)
		}
		if err != nil {
			return nil, fmt.Errorf("strategy %q: %w", s.text, err)
		}
		symbols = append(symbols, symbol)
	}
	return symbols, nil
}

// New returns a fresh strategy. If the spec names assets, they must be the market's, in order.
func (s Spec) New(market Market) (Strategy, error) {
	if len(market.Symbols) == 0 || market.Interval <= 0 {
		return nil, fmt.Errorf("strategy %q: the market needs a symbol and an interval", s.text)
	}
	if len(s.coins) > 0 && len(s.coins) != len(market.Symbols) {
		return nil, fmt.Errorf("strategy %q names %d coins, but its market has %d", s.text, len(s.coins), len(market.Symbols))
	}
	args := &arguments{Market: market, spec: s}
	built := s.definition.build(args)
	if band := args.fraction("band"); band == 1 {
		args.fail("band", errors.New("100% would never trade; write 1% or 0.01 for one percent"))
	} else if band > 0 {
		built = Banded{built, band}
	}
	if args.err != nil {
		return nil, fmt.Errorf("strategy %q: %w", s.text, args.err)
	}
	return built, nil
}
