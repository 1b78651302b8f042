package data

import (
	"cmp"
	"slices"
	"time"
)

// Window is the half-open span of time [From, To).
type Window struct {
	From, To Time
}

// Year returns the window of a calendar year in UTC.
func Year(year int) Window {
	return Window{Date(year, time.January, 1), Date(year+1, time.January, 1)}
}

// Empty reports whether w holds no instant.
func (w Window) Empty() bool { return w.To <= w.From }

// Contains reports whether t lies in w.
func (w Window) Contains(t Time) bool { return w.From <= t && t < w.To }

// Intersect returns the part of w that lies in other. It may be empty.
func (w Window) Intersect(other Window) Window {
	return Window{max(w.From, other.From), min(w.To, other.To)}
}

// Without returns the parts of w that none of the others cover, in order.
func (w Window) Without(others []Window) []Window {
	var rest []Window
	for _, other := range Union(others) {
		if before := w.Intersect(Window{w.From, other.From}); !before.Empty() {
			rest = append(rest, before)
		}
		w.From = max(w.From, other.To)
	}
	if !w.Empty() {
		rest = append(rest, w)
	}
	return rest
}

func (w Window) String() string { return w.From.String() + " to " + w.To.String() }

// Union returns the fewest windows, in order, that cover the same time.
func Union(windows []Window) []Window {
	sorted := slices.DeleteFunc(slices.Clone(windows), Window.Empty)
	slices.SortFunc(sorted, func(a, b Window) int { return cmp.Compare(a.From, b.From) })
	var union []Window
	for _, w := range sorted {
		if last := len(union) - 1; last >= 0 && w.From <= union[last].To {
			union[last].To = max(union[last].To, w.To)
		} else {
			union = append(union, w)
		}
	}
	return union
}
