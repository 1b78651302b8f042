package data

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Interval is the length of a candle, in milliseconds.
type Interval int64

// The units that intervals are written in.
const (
	Second Interval = 1000
	Minute          = 60 * Second
	Hour            = 60 * Minute
	Day             = 24 * Hour
	Week            = 7 * Day
)

// Intervals returns Binance's fixed-length intervals, shortest first.
func Intervals() []Interval {
	return []Interval{
		Second, Minute, 3 * Minute, 5 * Minute, 15 * Minute, 30 * Minute,
		Hour, 2 * Hour, 4 * Hour, 6 * Hour, 8 * Hour, 12 * Hour, Day, 3 * Day, Week,
	}
}

// ParseInterval reads one of Binance's fixed-length intervals, such as "1h".
func ParseInterval(text string) (Interval, error) {
	var names []string
	for _, interval := range Intervals() {
		names = append(names, interval.String())
	}
	// Only "M" is case-sensitive: to Binance it is a month, which has no fixed length.
	if i := slices.Index(names, strings.ToLower(text)); i >= 0 && !strings.HasSuffix(text, "M") {
		return Intervals()[i], nil
	}
	return 0, fmt.Errorf("%q is not an interval; use one of %s", text, strings.Join(names, " "))
}

func (i Interval) String() string {
	for n, unit := range []Interval{Week, Day, Hour, Minute, Second} {
		if i%unit == 0 {
			return strconv.FormatInt(int64(i/unit), 10) + "wdhms"[n:n+1]
		}
	}
	return i.Duration().String()
}

// MarshalText writes the interval as Binance spells it.
func (i Interval) MarshalText() ([]byte, error) { return []byte(i.String()), nil }

// UnmarshalText is ParseInterval.
func (i *Interval) UnmarshalText(text []byte) (err error) {
	*i, err = ParseInterval(string(text))
	return err
}

// Duration converts i to the standard library's type.
func (i Interval) Duration() time.Duration { return time.Duration(i) * time.Millisecond }

// PerYear is the number of bars in a year of 365 days.
func (i Interval) PerYear() float64 { return float64(365*Day) / float64(i) }

// Shift returns t moved by a number of bars.
func (i Interval) Shift(t Time, bars int) Time { return t + Time(i)*Time(bars) }

// Origin is one instant at which a candle opens: the epoch, or a Monday for weeks.
func (i Interval) Origin() Time {
	if i == Week {
		return Time(4 * Day)
	}
	return 0
}

// Floor returns the open time of the candle that holds t.
func (i Interval) Floor(t Time) Time {
	size := Time(i)
	return t - ((t-i.Origin())%size+size)%size
}

// Ceil returns the first open time at or after t.
func (i Interval) Ceil(t Time) Time { return i.Floor(t + Time(i) - 1) }

// OnGrid reports whether a Binance candle may open at t. Binance does not
// document where its three-day candles start, so any midnight will do for them.
func (i Interval) OnGrid(t Time) bool {
	if i == 3*Day {
		i = Day
	}
	return i.Floor(t) == t
}

// Count returns how many candles open in w.
func (i Interval) Count(w Window) int {
	return max(0, int((i.Ceil(w.To)-i.Ceil(w.From))/Time(i)))
}
