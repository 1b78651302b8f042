// Backtest replays history through portfolio strategies and prints a profit table.
package main

import (
	"github.com/clipfolio/clipfolio/internal/backtestcmd"
	"github.com/clipfolio/clipfolio/internal/cli"
)

func main() { cli.Main(backtestcmd.Run) }
