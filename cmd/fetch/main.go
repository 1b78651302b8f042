// Fetch keeps Binance Spot candles in a local DuckDB store.
package main

import (
	"github.com/clipfolio/clipfolio/internal/cli"
	"github.com/clipfolio/clipfolio/internal/fetchcmd"
)

func main() { cli.Main(fetchcmd.Run) }
