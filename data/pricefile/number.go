package pricefile

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

var errNotNumber = errors.New("it is not a number")

func isMissing(cell string) bool {
	return cell == "" || len(cell) <= 4 && (cell[0] > '9' || cell[0] < '0') && among("null na n/a #n/a none nil - -- . – —", strings.ToLower(cell))
}

func isPlain(cell string) bool {
	for i := range len(cell) {
		if c := cell[i]; (c < '0' || c > '9') && c != '.' && c != ',' {
			return false
		}
	}
	return cell != ""
}

var (
	currencyCode = regexp.MustCompile(`(?i)^(?:USDT|USDC|USD|EUR|GBP|CHF|JPY|US|CA|AU|R)|(?:USDT|USDC|USD|EUR|GBP|CHF|JPY|US)$`)
	decorated    = regexp.MustCompile(`^([+-]?)([0-9.,]+)([eE][+-]?[0-9]{1,3}|[kKMBT])?$`)
	spacedGroups = regexp.MustCompile(`(\d)[\pZ'’_](\d{3})`)
	grouped      = regexp.MustCompile(`^[1-9]\d{0,2}(?:#\d{2,3})*#\d{3}$`)
)

// splitNumber strips currency signs and spaces between thousands. It returns the sign, the digits with their marks, and any exponent.
func splitNumber(cell string) (sign, digits, exponent string, ok bool) {
	if isPlain(cell) {
		return "", cell, "", true
	}
	cell = spacedGroups.ReplaceAllString(spacedGroups.ReplaceAllString(cell, "$1$2"), "$1$2")
	cell = strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Sc, r):
			return -1
		case r == '−' || r == '(':
			return '-'
		}
		return r
	}, strings.TrimSuffix(currencyCode.ReplaceAllString(cell, ""), ")"))
	parts := decorated.FindStringSubmatch(strings.TrimSpace(cell))
	if parts == nil {
		return "", "", "", false
	}
	if k := strings.Index("KMBT", strings.ToUpper(parts[3])); k >= 0 && parts[3] != "" {
		parts[3] = "e" + strconv.Itoa(3*(k+1))
	}
	return parts[1], parts[2], parts[3], true
}

func looksLikeNumber(cell string) bool {
	_, digits, _, ok := splitNumber(cell)
	return ok && strings.ContainsAny(digits, "0123456789")
}

func parseNumber(cell string, decimal byte) (float64, error) {
	sign, digits, exponent, ok := splitNumber(cell)
	if !ok {
		return 0, errNotNumber
	}
	if decimal == ',' || strings.Contains(digits, ",") {
		whole, fraction, _ := strings.Cut(digits, string(decimal))
		thousands := string('.' + ',' - decimal)
		if strings.Contains(whole, thousands) && !grouped.MatchString(strings.ReplaceAll(whole, thousands, "#")) || strings.Contains(fraction, thousands) {
			return 0, fmt.Errorf("it does not fit the file's other numbers, whose decimal mark is %q", decimal)
		}
		digits = strings.ReplaceAll(whole, thousands, "") + "." + fraction
	}
	v, err := strconv.ParseFloat(sign+digits+exponent, 64)
	if err != nil || math.IsInf(v, 0) {
		return 0, errNotNumber
	}
	return v, nil
}

// decimalMark returns the mark that a number shows to be the decimal one. For 1,234 it returns the comma, and that it is not sure.
func decimalMark(cell string) (mark byte, sure bool) {
	_, digits, exponent, _ := splitNumber(cell)
	last := strings.LastIndexAny(digits, ".,")
	if last < 0 {
		return 0, false
	}
	mark = digits[last]
	if strings.IndexByte(digits, mark) != last {
		return '.' + ',' - mark, true // only a thousands mark comes twice
	}
	couldBeThousands := len(digits)-last == 4 && last >= 1 && last <= 3 && digits[0] != '0' && !strings.ContainsAny(digits[:last], ".,") && !strings.ContainsAny(exponent, "+-")
	return mark, !couldBeThousands
}

// findDecimal settles the decimal mark for a whole file, from the first number that shows it.
func (t *table) findDecimal(l layout, given rune) (byte, error) {
	if given != 0 {
		return byte(given), nil
	}
	var doubt error
	for _, r := range t.rows {
		for _, g := range l.groups {
			for _, column := range g.columns {
				mark, sure := decimalMark(r.cell(column))
				// Where commas part the cells, a spreadsheet's decimal mark is the point.
				if sure || mark == '.' && t.typed {
					return mark, nil
				}
				if mark != 0 && doubt == nil && (mark == ',' || t.delimiter != ',') {
					doubt = t.fault(r, column, errors.New("nothing shows whether this mark is for decimals or thousands; name the decimal mark with --decimal point or --decimal comma"))
				}
			}
		}
	}
	return '.', doubt
}
