package pricefile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// table is any file as cells of text.
type table struct {
	rows      []row
	unit      string // what a row's number counts: "line" or "row"
	delimiter rune
	typed     bool // a program wrote the numbers, so the decimal mark is a point
	cells     int

	guessedCodePage bool

	header  []string // nil if there is none
	tickers []string // a second header row, of each column's asset
}

// row has no empty cells at its end.
type row struct {
	number int
	cells  []string
	width  int // with them
}

func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

var errTooManyCells = fmt.Errorf("it is over the limit of %d cells; split it", MaxCells)

func (t *table) add(number int, cells []string) error {
	if t.cells += len(cells); t.cells > MaxCells {
		return errTooManyCells
	}
	if kept := trimmed(cells); len(kept) > 0 {
		t.rows = append(t.rows, row{number, kept, len(cells)})
	}
	return nil
}

func trimmed(cells []string) []string {
	for i, cell := range cells {
		if cells[i] = strings.TrimSpace(cell); strings.Contains(cell, "\xef") { // full-width letters and digits start so
			cells[i] = width.Fold.String(cells[i])
		}
		if strings.HasPrefix(cell, `="`) || strings.HasPrefix(cell, "'") { // how spreadsheets keep a cell as text
			cells[i] = strings.Trim(strings.TrimPrefix(cells[i], "="), `"'`)
		}
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func (t *table) fault(r row, column int, cause error) error {
	name := ""
	if column < len(t.header) && t.header[column] != "" {
		name = fmt.Sprintf(" (%.40s)", t.header[column])
	}
	return fmt.Errorf("%s %d, cell %d%s, %.60q: %w", t.unit, r.number, column+1, name, r.cell(column), cause)
}

func looksLikeData(cells []string) bool {
	when := slices.IndexFunc(cells, looksLikeTime)
	for i, cell := range cells {
		if when >= 0 && i != when && looksLikeNumber(cell) {
			return true
		}
	}
	return false
}

func looksLikeHeader(cells []string) bool {
	return len(cells) >= 2 && !slices.ContainsFunc(cells, func(cell string) bool {
		return looksLikeTime(cell) || looksLikeNumber(cell) && !strings.ContainsFunc(cell, unicode.IsLetter)
	})
}

// findHeader sets the header, and leaves only the rows below it. Titles above it are dropped.
func (t *table) findHeader() error {
	const searched = 100
	chosen, known, dataRows := -1, 0, 0
	for i, r := range t.rows[:min(len(t.rows), searched)] {
		if looksLikeData(r.cells) {
			// One such row may be a title, as in "Exported, 2024-01-05, 200". Two are the table itself.
			if dataRows++; known > 0 || dataRows > 1 {
				break
			}
		} else if count := knownNames(r.cells); looksLikeHeader(r.cells) && count >= known && (count > 0 || dataRows == 0) {
			chosen, known = i, count
		}
	}
	if chosen < 0 {
		t.rows = t.rows[max(0, slices.IndexFunc(t.rows, func(r row) bool { return len(r.cells) > 1 && (looksLikeData(r.cells) || len(r.cells) > 4) })):]
		if dataRows == 0 {
			return fmt.Errorf("%w: no row has a time and a number", errNotPrices)
		}
	} else {
		t.takeHeader(chosen)
	}
	t.dropRemarks()
	if len(t.rows) == 0 {
		return fmt.Errorf("%w: it has a header and no rows", errNotPrices)
	}
	return nil
}

// takeHeader also reads pandas' two-level header: a row of fields, a row of tickers, and the index's name.
func (t *table) takeHeader(at int) {
	t.header = t.rows[at].cells
	below := at + 1
	namesIndex := func(i int) bool {
		return i < len(t.rows) && len(t.rows[i].cells) == 1 && timeColumn(t.rows[i].cells) == 0
	}
	namesTickers := func(i int) bool {
		return i >= 0 && i < len(t.rows) && len(t.rows[i].cells) == len(t.header) && looksLikeHeader(t.rows[i].cells) &&
			(roleOf(t.rows[i].cells[0]) == symbolRole || t.rows[i].cells[0] == "" && namesIndex(max(i, at)+1))
	}
	if namesTickers(below) {
		t.tickers, below = t.rows[below].cells, below+1
	} else if namesTickers(at - 1) {
		t.tickers = t.rows[at-1].cells
	}
	if t.tickers != nil {
		t.header[0] = "date"
		if namesIndex(below) {
			below++
		}
	}
	t.rows = t.rows[below:]
	// R writes no name above its row names.
	if len(t.rows) > 0 && len(t.rows[0].cells) == len(t.header)+1 && timeColumn(t.header) != 0 {
		t.header = slices.Insert(t.header, 0, "")
	}
}

// dropRemarks drops comments, code fences, a row of units, repeats of the header in files that were joined, and notes below the table.
func (t *table) dropRemarks() {
	t.rows = slices.DeleteFunc(t.rows, func(r row) bool {
		return strings.HasPrefix(r.cells[0], "#") && !strings.HasPrefix(r.cells[0], "##") || strings.HasPrefix(r.cells[0], "```") ||
			slices.EqualFunc(r.cells, t.header, strings.EqualFold)
	})
	if len(t.rows) > 1 && !strings.ContainsAny(strings.Join(t.rows[0].cells, ""), "0123456789") {
		t.rows = t.rows[1:]
	}
	for len(t.rows) > 0 {
		last := t.rows[len(t.rows)-1].cells
		first, _ := utf8.DecodeRuneInString(last[0])
		if !unicode.IsLetter(first) || slices.ContainsFunc(last, looksLikeTime) || len(last) > 1 && normalize(last[0]) != "total" && !looksLikeHeader(last) {
			return
		}
		t.rows = t.rows[:len(t.rows)-1]
	}
}
