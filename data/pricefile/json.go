package pricefile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

type jsonObject = map[string]json.RawMessage

// parseJSON reads a list of rows, each a list or an object. The list may be one to a line, or a field of an object.
func parseJSON(text string) (*table, error) {
	var values []json.RawMessage
	for decoder := json.NewDecoder(strings.NewReader(text)); ; {
		var value json.RawMessage
		if err := decoder.Decode(&value); errors.Is(err, io.EOF) {
			break
		} else if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return nil, fmt.Errorf("line %d: the JSON is damaged: %w", 1+strings.Count(text[:min(int(syntax.Offset), len(text))], "\n"), err)
		} else if err != nil {
			return nil, fmt.Errorf("the JSON is damaged: %w", err)
		}
		values = append(values, value)
	}
	t := &table{unit: "row", typed: true}
	if len(values) == 1 {
		values = findRows(t, values[0], 0)
	}
	var header []string
	for i, value := range values {
		var cells []json.RawMessage
		var object jsonObject
		if json.Unmarshal(value, &cells) != nil {
			if json.Unmarshal(value, &object) != nil {
				return nil, fmt.Errorf("%w: row %d is neither a list nor an object", errNotPrices, i+1)
			}
			for _, key := range slices.Sorted(maps.Keys(object)) {
				if !slices.Contains(header, key) {
					header = append(header, key)
				}
			}
			for _, key := range header {
				cells = append(cells, object[key])
			}
		}
		if err := t.add(i+1, jsonCells(cells)); err != nil {
			return nil, err
		}
	}
	if header != nil {
		t.rows = slices.Insert(t.rows, 0, row{cells: trimmed(header)})
	}
	return t, nil
}

// findRows looks through the objects that APIs wrap their lists in.
func findRows(t *table, value json.RawMessage, depth int) (rows []json.RawMessage) {
	var object jsonObject
	if json.Unmarshal(value, &rows) == nil || depth > 2 || json.Unmarshal(value, &object) != nil {
		return rows
	}
	var columns, index []json.RawMessage
	if json.Unmarshal(object["columns"], &columns) == nil && json.Unmarshal(object["data"], &rows) == nil { // as pandas writes with orient="split"
		if json.Unmarshal(object["index"], &index) == nil && len(index) == len(rows) {
			columns = slices.Insert(columns, 0, json.RawMessage(`""`))
			for i := range rows {
				rows[i] = slices.Concat([]byte("["), index[i], []byte(","), bytes.TrimPrefix(rows[i], []byte("[")))
			}
		}
		t.rows = append(t.rows, row{cells: trimmed(jsonCells(columns))})
		return rows
	}
	for _, key := range slices.Sorted(maps.Keys(object)) {
		if slices.Contains([]string{"data", "result", "results", "prices", "candles", "klines", "list", "values", "ohlc", "ohlcv"}, strings.ToLower(key)) {
			return findRows(t, object[key], depth+1)
		}
	}
	return keyedRows(value)
}

// keyedRows reads an object of objects, of which either the outer or the inner keys are times, as pandas writes by default.
func keyedRows(value json.RawMessage) (rows []json.RawMessage) {
	var outer map[string]jsonObject
	if json.Unmarshal(value, &outer) != nil {
		return nil
	}
	byTime := map[string]jsonObject{}
	for key, inner := range outer {
		for name, cell := range inner {
			at := key
			if !looksLikeTime(key) {
				at, name = name, key
			}
			if byTime[at] == nil {
				quoted, _ := json.Marshal(at)
				byTime[at] = jsonObject{"": quoted}
			}
			byTime[at][name] = cell
		}
	}
	for _, at := range slices.Sorted(maps.Keys(byTime)) {
		row, _ := json.Marshal(byTime[at]) // it came from JSON
		rows = append(rows, row)
	}
	return rows
}

func jsonCells(values []json.RawMessage) []string {
	cells := make([]string, len(values))
	for i, value := range values {
		if !bytes.HasPrefix(value, []byte(`"`)) || json.Unmarshal(value, &cells[i]) != nil {
			cells[i] = string(value)
		}
	}
	return cells
}
