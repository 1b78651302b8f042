package pricefile

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/clipfolio/clipfolio/data"
)

var (
	errNotTime = errors.New("it is not a date or a time")

	bareClock = regexp.MustCompile(`(?i)^\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]m)?$`)
	// clockAndZone ends a date: hour, minute, second, fraction, am or pm, a zone's name, and an offset's sign, hours and minutes.
	clockAndZone = regexp.MustCompile(`(?i)(?:^|[T\s,_])(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?:\s*([ap])\.?m\b\.?)?|[- ]?([ap])m\b)` +
		`\s*([a-z]{1,4})?\s*(?:([+-])(\d{1,2}):?(\d\d)?)?(?:\s*UTC|\s*\(.*\)|\[.*\])?$`)
	compactClock = regexp.MustCompile(`^(\d{8})[T ](\d\d)(\d\d)(\d\d)`)
	groupedEpoch = regexp.MustCompile(`^\d(?:[,.'\pZ]\d{3}){3,6}$`)
	dateWord     = regexp.MustCompile(`\d+|\pL+`)
	epoch        = regexp.MustCompile(`^\d{9,19}(?:[.,]\d*)?$|^\d\.\d+[eE]\+?\d\d?$`)
)

// zoneHours has the abbreviations that mean one thing. CST, IST and BST mean several.
var zoneHours = map[string]int{"Z": 0, "UTC": 0, "GMT": 0, "CET": 1, "CEST": 2, "MSK": 3, "JST": 9, "KST": 9, "EST": -5, "EDT": -4, "PST": -8, "PDT": -7}

// monthStarts begin the months' names in English, German, French, Spanish, Italian and Portuguese.
var monthStarts = []string{"jan ene gen", "feb fev", "mar mrz", "apr avr abr", "may mai mag", "jun juin giu", "jul juil lug", "aug aou ago", "sep set", "oct okt ott out", "nov", "dec dez dic"}

func monthOf(word string) int {
	word = normalize(word)
	for i, starts := range monthStarts {
		for start := range strings.SplitSeq(starts, " ") {
			if strings.HasPrefix(word, start) {
				return i + 1
			}
		}
	}
	return 0
}

// isEpoch spares ISO dates the pattern, which would take a third of the time of reading them.
func isEpoch(cell string) bool { return !strings.Contains(cell, "-") && epoch.MatchString(cell) }

func looksLikeTime(cell string) bool {
	if len(cell) < 6 || len(cell) > 80 {
		return false
	}
	for _, order := range []DateOrder{DayFirst, MonthFirst} {
		if _, err := (dates{order: order, zone: time.UTC}).parse(cell); err == nil {
			return true
		}
	}
	return false
}

// dates reads one column's times.
type dates struct {
	order   DateOrder
	zone    *time.Location
	serials bool // a small number is a spreadsheet's count of days
}

// parse keeps the zone, so that a caller can tell local midnight.
func (d dates) parse(cell string) (time.Time, error) {
	t, err := d.parseAny(cell)
	if err == nil && (t.Year() < 1900 || t.Year() > 2200) {
		return t, errors.New("its year is out of range")
	}
	return t, err
}

func (d dates) parseAny(cell string) (time.Time, error) {
	if len(cell) > 12 && !unicode.IsDigit(rune(cell[1])) && groupedEpoch.MatchString(cell) {
		cell = strings.Join(dateWord.FindAllString(cell, -1), "")
	}
	if isPlain(cell) || isEpoch(cell) {
		if t, ok := d.parseDigits(cell); ok {
			return t, nil
		}
	}
	if len(cell) >= len(time.DateOnly) && cell[4] == '-' {
		for _, layout := range []string{time.RFC3339, time.DateTime, time.DateOnly} {
			if t, err := time.ParseInLocation(layout, cell, d.zone); err == nil {
				return t, nil
			}
		}
	}
	cell = compactClock.ReplaceAllString(strings.Join(strings.Fields(cell), " "), "$1 $2:$3:$4")
	clock, zone := [4]int{}, d.zone
	if at := clockAndZone.FindStringIndex(cell); at != nil {
		var err error
		if clock, zone, err = parseClock(clockAndZone.FindStringSubmatch(cell), zone); err != nil {
			return time.Time{}, err
		}
		cell = cell[:at[0]]
	}
	year, month, day, err := d.parseDay(cell)
	t := time.Date(year, time.Month(month), day, clock[0], clock[1], clock[2], clock[3], zone)
	if err == nil && (int(t.Month()) != month || t.Day() != day) {
		err = errors.New("there is no such day")
	}
	return t, err
}

// parseDigits reads 20230131, with or without a time of day, and epochs in any unit, which their size shows.
func (d dates) parseDigits(cell string) (time.Time, bool) {
	const compact = "20060102150405"
	// As an epoch, a number that starts with 19 or 20 would be before 1977 or after 2030.
	if n := len(cell); n >= 8 && n <= 14 && n%2 == 0 && (strings.HasPrefix(cell, "20") || n == 8) {
		if t, err := time.ParseInLocation(compact[:n], cell, d.zone); err == nil {
			return t, true
		}
	}
	v, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	switch {
	case err != nil:
	case d.serials && v >= 20_000 && v < 80_000:
		return time.Date(1899, 12, 30, 0, 0, int(math.Round(v*86400)), 0, d.zone), true
	case v >= 3e8:
		for v *= 1000; v >= 1e14; {
			v /= 1000
		}
		return data.Time(math.Round(v)).UTC(), true
	}
	return time.Time{}, false
}

func parseClock(parts []string, zone *time.Location) (clock [4]int, _ *time.Location, _ error) {
	number := func(i int) int {
		n, _ := strconv.Atoi(parts[i]) // an absent part is zero
		return n
	}
	parts[4] = (parts[4] + "000000000")[:9]
	clock = [4]int{number(1), number(2), number(3), number(4)}
	half := strings.ToLower(parts[5] + parts[6])
	if clock[0] > 23 || clock[1] > 59 || clock[2] > 59 || half != "" && clock[0] > 12 || number(9) > 14 {
		return clock, nil, errors.New("there is no such time of day")
	}
	if half != "" {
		clock[0] %= 12
	}
	if half == "p" {
		clock[0] += 12
	}
	hours, known := zoneHours[strings.ToUpper(parts[7])]
	switch {
	case parts[8] != "":
		zone = time.FixedZone("", int(','-int32(parts[8][0]))*(number(9)*3600+number(10)*60)) // '+' and '-' are either side of ','
	case known:
		zone = time.FixedZone("", hours*3600)
	case parts[7] != "":
		return clock, nil, errors.New("its time zone is unknown or ambiguous; write an offset such as +08:00, or remove it and use --timezone")
	}
	return clock, zone, nil
}

func (d dates) parseDay(cell string) (year, month, day int, err error) {
	if t, err := time.Parse("20060102", cell); err == nil {
		return t.Year(), int(t.Month()), t.Day(), nil
	}
	numbers, month, ok := dateParts(cell)
	order := d.order
	if !ok || len(numbers) == 0 {
		return 0, 0, 0, errNotTime
	} else if len(numbers[0]) == 4 {
		order = YearFirst
	}
	if month > 0 {
		if order != YearFirst {
			order = DayFirst
		}
		numbers = slices.Insert(numbers, 1, strconv.Itoa(month))
	}
	if len(numbers) != 3 {
		return 0, 0, 0, errNotTime
	}
	part := func(letter string) string { return numbers[strings.Index(string(order), letter)] }
	if len(part("y")) != 2 && len(part("y")) != 4 || len(part("m")) > 2 || len(part("d")) > 2 {
		return 0, 0, 0, errNotTime
	}
	year, _ = strconv.Atoi(part("y")) // all three are digits
	month, _ = strconv.Atoi(part("m"))
	day, _ = strconv.Atoi(part("d"))
	if year < 69 {
		year += 2000
	} else if year < 100 {
		year += 1900
	}
	return year, month, day, nil
}

// dateParts returns a date's numbers and its named month, if any. It refuses words that have no place in a date.
func dateParts(cell string) (numbers []string, month int, ok bool) {
	const filler = "st nd rd th er de of at utc z 年 月 日 년 월 일 mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday sunday"
	if strings.ContainsAny(cell, ":;|\t") {
		return nil, 0, false
	}
	for _, word := range dateWord.FindAllString(cell, 12) {
		switch {
		case unicode.IsDigit(rune(word[0])):
			numbers = append(numbers, word)
		case among(filler, strings.ToLower(word)):
		case month == 0 && monthOf(word) > 0:
			month = monthOf(word)
		default:
			return nil, 0, false
		}
	}
	// Commas between bare numbers are thousands, or cells that were not split.
	return numbers, month, month > 0 || !strings.Contains(strings.Trim(cell[max(0, strings.IndexAny(cell, "0123456789")):], ", "), ",")
}
