package doc

import "math"

// Figure is a number that may be undefined. It is an alias so that reports.Figure, which is public, fits it as it is.
type Figure = struct {
	Value   float64
	Defined bool
}

// Finite is undefined for NaN or an infinity.
func Finite(v float64) Figure {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Figure{}
	}
	return Figure{v, true}
}

// OrDash formats a figure for a reader.
func OrDash(f Figure, format func(float64) string) string {
	if !f.Defined {
		return Dash
	}
	return format(f.Value)
}

// OrEmpty writes every digit of a figure, for a CSV cell.
func OrEmpty(f Figure) string {
	if !f.Defined {
		return ""
	}
	return Exact(f.Value)
}
