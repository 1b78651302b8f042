// Package pricefile reads the price files that people have.
package pricefile

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/clipfolio/clipfolio/data"
)

// Options settle what a file leaves open.
type Options struct {
	// Quote is the currency to recognise at the end of a name. The default is USDT.
	Quote string
}

// Asset is one symbol's prices.
type Asset struct {
	Symbol   data.Symbol
	Interval data.Interval
	Candles  []data.Candle
}

// Read reads files, and the CSV files in folders. Where a folder has files named after all the wanted symbols, it reads only those.
func Read(paths []string, wanted []data.Symbol, options Options) ([]Asset, error) {
	var assets []Asset
	for _, path := range paths {
		files := []string{path}
		if entries, err := os.ReadDir(path); err == nil {
			files = pick(path, entries, wanted, options)
		}
		for _, file := range files {
			read, err := readFile(file, options)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", file, err)
			}
			assets = append(assets, read...)
		}
	}
	return assets, nil
}

func pick(folder string, entries []os.DirEntry, wanted []data.Symbol, options Options) (files []string) {
	var names []data.Symbol
	for _, entry := range entries {
		if stem, ok := strings.CutSuffix(entry.Name(), ".csv"); ok {
			files, names = append(files, filepath.Join(folder, entry.Name())), append(names, options.symbol(stem))
		}
	}
	var picked []string
	for _, symbol := range wanted {
		i := symbol.Find(names)
		if i < 0 {
			return files
		}
		picked = append(picked, files[i])
	}
	return picked
}

func (o Options) symbol(name string) data.Symbol {
	symbol, _ := data.ParseSymbol(name, o.Quote)
	if !strings.HasSuffix(strings.ToUpper(name), symbol.Quote) {
		symbol.Quote = ""
	}
	return symbol
}

func readFile(path string, options Options) ([]Asset, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	rows, err := csv.NewReader(strings.NewReader(string(content))).ReadAll()
	if err != nil || len(rows) < 3 {
		return nil, fmt.Errorf("not a table with a header and two rows: %w", err)
	}
	open, closing := slices.Index(rows[0], "open"), slices.Index(rows[0], "close")
	if open >= 0 {
		asset, err := readColumn(rows, open, closing)
		asset.Symbol = options.symbol(strings.TrimSuffix(filepath.Base(path), ".csv"))
		return []Asset{asset}, err
	}
	var assets []Asset
	for column := 1; column < len(rows[0]); column++ {
		asset, err := readColumn(rows, column, -1)
		if err != nil {
			return nil, err
		}
		asset.Symbol = options.symbol(rows[0][column])
		assets = append(assets, asset)
	}
	return assets, nil
}

func readColumn(rows [][]string, open, closing int) (asset Asset, err error) {
	for i, row := range rows[1:] {
		if row[open] == "" {
			continue
		}
		var c data.Candle
		if millis, notEpoch := strconv.ParseInt(row[0], 10, 64); notEpoch == nil {
			c.Time = data.Time(millis)
		} else {
			c.Time, err = data.ParseTime(row[0])
		}
		if err == nil {
			c.Open, err = price(row[open])
		}
		if err == nil && closing >= 0 {
			c.Close, err = price(row[closing])
		}
		if err != nil {
			return asset, fmt.Errorf("line %d: %w", i+2, err)
		}
		if n := len(asset.Candles); n > 0 {
			if step := data.Interval(c.Time - asset.Candles[n-1].Time); n == 1 || step < asset.Interval {
				asset.Interval = step
			}
		}
		asset.Candles = append(asset.Candles, c)
	}
	return asset, nil
}

func price(cell string) (float64, error) {
	v, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a number", cell)
	}
	return v, data.CheckPrice(v)
}
