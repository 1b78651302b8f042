package pricefile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/clipfolio/clipfolio/data"
)

var (
	dottedDate = regexp.MustCompile(`^\d{1,2}\.\d{1,2}\.\d`)
	zoneInName = regexp.MustCompile(`((?:UTC|GMT)[+-][\d:]+)|[(\[]([A-Z]{1,3}T|MSK)[)\]]`)
)

// readTimes reads the time of every row. The order of day and month is the one that fits the whole column.
func (t *table) readTimes(l layout, options Options) ([]time.Time, error) {
	orders := []DateOrder{DayFirst, MonthFirst}
	if options.DateOrder != "" {
		orders = []DateOrder{options.DateOrder}
	}
	name := row{cells: t.header}.cell(l.time)
	if parts := zoneInName.FindStringSubmatch(name); parts != nil {
		at, err := dates{zone: options.Zone}.parse("2000-01-01 00:00 " + cmp.Or(parts[1], parts[2]))
		if err != nil && options.Zone == time.UTC {
			return nil, fmt.Errorf("the column %q names a time zone that is unknown or ambiguous; give it with --timezone", name)
		} else if err == nil {
			options.Zone = at.Location()
		}
	}
	var fitting [][]time.Time
	var furthest []time.Time
	var failure error
	for _, order := range orders {
		times, err := t.parseTimes(l, dates{order, options.Zone, t.header != nil && isTimeName(name)})
		first := t.rows[0].cell(l.time)
		// Nobody puts the month first between dots, and a year or an epoch in front leaves no choice.
		if err == nil && (dottedDate.MatchString(first) || len(first) >= 4 && isPlain(first[:4])) {
			return times, nil
		}
		if err == nil {
			fitting = append(fitting, times)
		} else if failure == nil || len(times) > len(furthest) {
			furthest, failure = times, err
		}
	}
	if fitting == nil {
		return nil, failure
	}
	for i, at := range fitting[0] {
		if !at.Equal(fitting[len(fitting)-1][i]) {
			return nil, t.fault(t.rows[i], l.time, errors.New("nothing shows whether the day or the month comes first; say which with --date-order dmy or --date-order mdy"))
		}
	}
	return fitting[0], nil
}

func (t *table) parseTimes(l layout, reader dates) ([]time.Time, error) {
	times := make([]time.Time, 0, len(t.rows))
	for _, r := range t.rows {
		cell := r.cell(l.time)
		if l.clock >= 0 {
			cell += " " + r.cell(l.clock)
		}
		at, err := reader.parse(cell)
		if err == nil && strings.Contains(cell, "E+") && len(cell) < len("1.67253120E+09") {
			err = errors.New("a spreadsheet has rounded this time; export it again with the column formatted as a number")
		}
		if err != nil {
			return times, t.fault(r, l.time, err)
		}
		times = append(times, at)
	}
	if reader.zone != time.UTC {
		t.splitRepeatedHour(l, times, reader.zone)
	}
	return times, nil
}

// splitRepeatedHour tells apart, by the order of the rows, the two times that read alike when clocks go back.
func (t *table) splitRepeatedHour(l layout, times []time.Time, zone *time.Location) {
	type reading struct {
		symbol string
		at     int64
	}
	seen, newestFirst := map[reading]bool{}, times[0].After(times[len(times)-1])
	for i, at := range times {
		if at.Location() != zone {
			continue
		}
		early := at
		if before := at.Add(-time.Hour); before.Hour() == at.Hour() {
			early = before
		}
		if late := early.Add(time.Hour); late.Hour() == early.Hour() {
			key := reading{t.rows[i].cell(l.symbol), early.UnixMilli()}
			if times[i] = early; seen[key] != newestFirst {
				times[i] = late
			}
			seen[key] = true
		}
	}
}

// grid is the times at which bars open.
type grid struct {
	interval data.Interval
	phase    data.Time // after Binance's own bars
}

func (g grid) holds(t data.Time) bool { return t-g.interval.Floor(t) == g.phase }

// findGrid returns the longest of Binance's intervals that nearly all of the times, sorted and distinct, keep to.
func findGrid(times []data.Time) (grid, error) {
	strays := len(times) / 20
	if len(times) >= 10 {
		strays = max(strays, 1) // such as a last row for "now"
	}
	for _, interval := range slices.Backward(data.Intervals()) {
		middle := times[len(times)/2]
		g, off, adjacent := grid{interval, middle - interval.Floor(middle)}, 0, 0
		for i, t := range times {
			if !g.holds(t) {
				off++
			} else if i > 0 && t-times[i-1] == data.Time(interval) {
				adjacent++
			}
		}
		// A few rows prove nothing either way. Among many, bars must mostly follow each other.
		if off <= strays && (adjacent >= (len(times)+2)/4 || len(times) < 10 && interval <= data.Day) {
			return g, nil
		}
	}
	return grid{}, fmt.Errorf("its rows (%s, %s, …) are not evenly spaced at one of Binance's intervals, from 1s to 1w; if the dates are misread, use --date-order", times[0], times[1])
}

// barTimes turns the rows' times into the times at which their bars open. It returns a zero grid if there are too few to show one.
func (t *table) barTimes(l layout, parsed []time.Time) (times []data.Time, g grid, note string, err error) {
	times = make([]data.Time, len(parsed))
	localDays, lastInstants := true, true
	for i, at := range parsed {
		times[i] = data.At(at)
		hour, minute, second := at.Clock()
		localDays, lastInstants = localDays && hour+minute+second == 0, lastInstants && second == 59
	}
	if localDays && slices.ContainsFunc(times, func(t data.Time) bool { return !data.Day.OnGrid(t) }) {
		note = "its days start at local midnight, and are taken as the UTC days of the same dates"
		for i, at := range parsed {
			times[i] = data.Date(at.Date())
		}
	}
	for i := 0; lastInstants && i < len(times); i++ {
		times[i] = data.Minute.Ceil(times[i])
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(times)))
	if len(distinct) < 2 {
		return times, g, note, nil
	}
	if g, err = findGrid(distinct); err != nil {
		return nil, g, "", err
	}
	if name := normalize(row{cells: t.header}.cell(l.time)); lastInstants || among(closingTimeNames, name) {
		for i := range times {
			times[i] = g.interval.Shift(times[i], -1)
		}
	}
	return times, g, note, nil
}
