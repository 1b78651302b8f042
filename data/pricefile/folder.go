package pricefile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/clipfolio/clipfolio/data"
)

var extensions = []string{".csv", ".tsv", ".tab", ".txt", ".json", ".jsonl", ".ndjson", ".gz", ".zip", ".feather", ".arrow", ".parquet"}

func mayHoldPrices(name string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(name))) && !strings.HasPrefix(filepath.Base(name), ".")
}

type listedFile struct {
	path     string
	inFolder bool
}

func listFiles(paths []string, wanted []data.Symbol, options Options) ([]listedFile, error) {
	var files []listedFile
	var named []data.Symbol // what each file's name suggests
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil {
			return nil, fmt.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
		}
		inside := []string{path}
		if info.IsDir() {
			if inside, err = folderFiles(path); err != nil {
				return nil, err
			}
		}
		for _, file := range inside {
			files, named = append(files, listedFile{file, info.IsDir()}), append(named, options.symbolOfFile(file))
		}
	}
	var distinct, picked []data.Symbol
	for _, symbol := range named {
		if !slices.Contains(distinct, symbol) {
			distinct = append(distinct, symbol)
		}
	}
	for _, symbol := range wanted {
		i := symbol.Find(distinct)
		if i < 0 {
			return files, nil // it may be inside a table with another name
		}
		picked = append(picked, distinct[i])
	}
	var needed []listedFile
	for i, file := range files {
		if picked == nil || !file.inFolder || slices.Contains(picked, named[i]) {
			needed = append(needed, file)
		}
	}
	return needed, nil
}

// folderFiles goes into subfolders only where a folder has no price files of its own, as in a copy of Binance's archive.
func folderFiles(folder string) (files []string, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	entries = slices.DeleteFunc(entries, func(e fs.DirEntry) bool { return strings.HasPrefix(e.Name(), ".") })
	for _, entry := range entries {
		if !entry.IsDir() && mayHoldPrices(entry.Name()) {
			files = append(files, filepath.Join(folder, entry.Name()))
		}
	}
	if files != nil {
		return files, nil
	}
	for _, entry := range entries {
		if entry.IsDir() {
			deeper, err := folderFiles(filepath.Join(folder, entry.Name()))
			if err != nil {
				return nil, err
			}
			files = append(files, deeper...)
		}
	}
	return files, nil
}
