package pricefile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// layout says which columns hold what.
type layout struct {
	time, clock int // the clock is a separate time of day, or -1
	symbol      int // or -1
	groups      []group
	wide        bool     // every column is an asset's only price
	positional  bool     // there is no header, so the columns are known by their order alone
	wordColumns []string // of a wide table, which are no assets
	unread      []string // columns that may be assets, beside one that is named as a price
}

// group is the columns of one asset, or of whichever a row's symbol names.
type group struct {
	label   string
	columns [roles]int // -1 where absent
}

func newGroup(label string) group {
	g := group{label: label}
	for r := range g.columns {
		g.columns[r] = -1
	}
	return g
}

func (t *table) findLayout() (layout, error) {
	l := layout{time: timeColumn(t.header), clock: -1, symbol: -1}
	if l.time < 0 {
		if l.time = slices.IndexFunc(t.rows[0].cells, looksLikeTime); l.time < 0 {
			return l, fmt.Errorf("%w: it has no column of dates or times", errNotPrices)
		}
	}
	for column, cell := range t.rows[0].cells {
		compact := len(cell) == 6 && isPlain(cell) && len(t.rows[0].cell(l.time)) == 8 && normalize(row{cells: t.header}.cell(column)) == "time"
		if (compact || bareClock.MatchString(cell)) && !strings.Contains(t.rows[0].cell(l.time), ":") && !isEpoch(t.rows[0].cell(l.time)) && l.clock < 0 {
			l.clock = column
		}
	}
	if t.header == nil {
		return l, l.byPosition(len(t.rows[0].cells))
	}
	fields, labels := rolesOf(t.header), make([]string, len(t.header))
	for column, name := range t.header {
		if column == l.time || column == l.clock || isTimeName(name) {
			fields[column] = otherRole
		}
	}
	copy(labels, t.tickers)
	if !slices.ContainsFunc(fields, isPrice) {
		l.wide = !splitNames(t.header, fields, labels)
	}
	if l.wide {
		return l, l.byAsset(t, fields)
	}
	// A wide table in which one name happens to look like a field must not lose its other assets.
	if !slices.ContainsFunc(fields, func(r role) bool { return r == highRole || r == symbolRole || r == volumeRole || r == marketCapRole }) {
		for column, name := range t.header {
			if fields[column] == noRole && name != "" && name == strings.ToUpper(name) && looksLikeNumber(t.rows[len(t.rows)-1].cell(column)) {
				l.unread = append(l.unread, name)
			}
		}
	}
	return l, l.byName(t, fields, labels)
}

func isPrice(r role) bool {
	return r == openRole || r == closeRole || r == priceRole || r == adjustedRole
}

// byPosition knows a time and a price, and Binance's order, whose first six columns most exchanges share.
func (l *layout) byPosition(width int) error {
	first := max(l.time, l.clock) + 1
	g := newGroup("")
	switch values := width - first; {
	case l.time == 0 && values == 1:
		g.columns[priceRole] = first
	case l.time == 0 && values >= 4:
		for k := range min(values, 5) {
			g.columns[openRole+role(k)] = first + k
		}
		if width == 12 {
			g.columns[quoteVolumeRole] = 7
		} else if width > 7 { // exchanges differ in what follows the close
			g.columns[volumeRole] = -1
		}
	default:
		return errors.New("without a header its columns are unknown; add a line such as date,open,high,low,close or date,BTC,ETH")
	}
	l.groups, l.positional = []group{g}, true
	return nil
}

// splitNames reads names such as BTC_open or "Close ETH-USD", and reports whether there were any.
func splitNames(header []string, fields []role, labels []string) (found bool) {
	for column, name := range header {
		first, last := strings.IndexAny(name, " _.:"), strings.LastIndexAny(name, " _.:")
		if fields[column] == otherRole || first <= 0 {
			continue
		}
		if field := roleOf(name[last+1:]); field >= openRole && field <= priceRole {
			fields[column], labels[column] = field, name[:last]
		} else if field := roleOf(name[:first]); field >= openRole && field <= priceRole {
			fields[column], labels[column] = field, name[first+1:]
		}
		found = found || isPrice(fields[column])
	}
	return found
}

func (l *layout) byName(t *table, fields []role, labels []string) error {
	if l.symbol = slices.Index(fields, symbolRole); !slices.ContainsFunc(t.rows, func(r row) bool { return r.cell(l.symbol) != "" }) {
		l.symbol = -1
	}
	if named := slices.Index(fields, nameRole); l.symbol < 0 && named >= 0 && !looksLikeNumber(t.rows[0].cell(named)) {
		l.symbol = named
	}
	for column, field := range fields {
		if field == noRole || field > adjustedRole {
			continue
		}
		i := slices.IndexFunc(l.groups, func(g group) bool { return strings.EqualFold(g.label, labels[column]) })
		if i < 0 {
			i, l.groups = len(l.groups), append(l.groups, newGroup(labels[column]))
		}
		if earlier := l.groups[i].columns[field]; earlier < 0 {
			l.groups[i].columns[field] = column
		} else if isPrice(field) {
			return fmt.Errorf("columns %d and %d are both %q; remove or rename one", earlier+1, column+1, t.header[column])
		}
	}
	l.groups = slices.DeleteFunc(l.groups, func(g group) bool { return g.single() < 0 && g.columns[openRole] < 0 })
	// Sites that add up many exchanges count volume in dollars.
	aggregated := t.tickers != nil || slices.Contains(fields, marketCapRole) || slices.Contains(fields, adjustedRole)
	for i := range l.groups {
		if c := &l.groups[i].columns; aggregated && c[quoteVolumeRole] < 0 {
			c[quoteVolumeRole], c[volumeRole] = c[volumeRole], -1
		}
	}
	return nil
}

// single is the column to use where there is no open: the close, else a price of no stated time.
func (g group) single() int {
	return cmp.Or(g.columns[closeRole]+1, g.columns[adjustedRole]+1, g.columns[priceRole]+1) - 1
}

func (l *layout) byAsset(t *table, fields []role) error {
	for column, name := range t.header {
		if fields[column] == symbolRole {
			return fmt.Errorf("it has the symbol column %q, but no column named open, close or price", name)
		}
		if name == "" && column > l.time && t.rows[0].cell(column) != "" {
			return t.fault(t.rows[0], column, errors.New("its column has no name"))
		}
		if name != "" && fields[column] == noRole && t.holdsOnlyWords(column) {
			l.wordColumns = append(l.wordColumns, name)
		} else if name != "" && fields[column] == noRole {
			g := newGroup(name)
			g.columns[priceRole] = column
			if slices.ContainsFunc(l.groups, func(o group) bool { return strings.EqualFold(o.label, name) }) {
				return fmt.Errorf("two columns are named %q; remove or rename one", name)
			}
			l.groups = append(l.groups, g)
		}
	}
	if l.groups == nil {
		return fmt.Errorf("%w: it has no column of prices", errNotPrices)
	}
	return nil
}

func (t *table) holdsOnlyWords(column int) (words bool) {
	for _, r := range t.rows {
		cell := r.cell(column)
		if strings.ContainsAny(cell, "0123456789") && looksLikeNumber(cell) {
			return false
		}
		words = words || !isMissing(cell) && !strings.EqualFold(cell, "nan")
	}
	return words
}
