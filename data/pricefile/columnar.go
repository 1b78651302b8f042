package pricefile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"strings"

	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/parquet-go/parquet-go"

	"github.com/clipfolio/clipfolio/data"
)

// parseColumnar turns a typed file into the same cells as a text file has.
func parseColumnar(format string, content []byte, parse func(*table, []byte) error) (t *table, err error) {
	defer func() {
		// These libraries panic on some damaged files.
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil {
			t, err = nil, fmt.Errorf("it cannot be read as %s: %w", format, err)
		}
	}()
	t = &table{unit: "row", typed: true}
	return t, parse(t, content)
}

// bounded refuses the huge buffers that a damaged length would ask for.
type bounded struct{ memory.Allocator }

func (b bounded) Allocate(size int) []byte { return b.Reallocate(size, nil) }

func (b bounded) Reallocate(size int, old []byte) []byte {
	if size > MaxBytes {
		panic(errTooLarge)
	}
	return b.Allocator.Reallocate(size, old)
}

func parseFeather(t *table, content []byte) error {
	file, err := ipc.NewMappedFileReader(content, ipc.WithAllocator(bounded{memory.NewGoAllocator()}))
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it is in memory
	var header []string
	for _, field := range file.Schema().Fields() {
		header = append(header, field.Name)
	}
	err = t.add(0, header)
	for k, number := 0, 1; err == nil && k < file.NumRecords(); k++ {
		batch, readErr := file.RecordBatch(k)
		if readErr != nil {
			return readErr
		}
		if batch.NumRows() > MaxCells {
			return errTooManyCells
		}
		for i := 0; err == nil && i < int(batch.NumRows()); i, number = i+1, number+1 {
			cells := make([]string, batch.NumCols())
			for j, column := range batch.Columns() {
				if !column.IsNull(i) {
					cells[j] = strings.Clone(column.ValueStr(i))
				}
			}
			err = t.add(number, cells)
		}
	}
	return err
}

func parseParquet(t *table, content []byte) error {
	file, err := parquet.OpenFile(bytes.NewReader(content), int64(len(content)), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return err
	}
	var header, kinds []string
	for _, field := range file.Schema().Fields() {
		if !field.Leaf() || field.Repeated() {
			return fmt.Errorf("column %q is nested", field.Name())
		}
		header, kinds = append(header, field.Name()), append(kinds, field.Type().String())
	}
	unpacked := int64(0)
	for _, group := range file.Metadata().RowGroups {
		unpacked += group.TotalByteSize
	}
	if unpacked > MaxBytes || file.NumRows() > MaxCells/int64(max(len(header), 1)) {
		return errTooLarge
	}
	if err := t.add(0, header); err != nil {
		return err
	}
	reader := parquet.NewReader(file)
	defer func() { _ = reader.Close() }() // it is in memory
	for batch, number := make([]parquet.Row, 256), 1; ; {
		n, readErr := reader.ReadRows(batch)
		for _, values := range batch[:n] {
			cells := make([]string, len(header))
			for _, value := range values {
				cells[value.Column()] = parquetCell(value, kinds[value.Column()])
			}
			if err := t.add(number, cells); err != nil {
				return err
			}
			number++
		}
		if errors.Is(readErr, io.EOF) {
			return nil
		} else if readErr != nil {
			return readErr
		}
	}
}

// parquetCell leaves timestamps as integers, whose size shows their unit.
func parquetCell(v parquet.Value, kind string) string {
	var precision, scale int
	switch {
	case v.IsNull():
		return ""
	case v.Kind() == parquet.Double:
		return strconv.FormatFloat(v.Double(), 'g', -1, 64)
	case v.Kind() == parquet.Int96: // nanoseconds of the day, then the Julian day
		const epochDay = 2440588
		parts := v.Int96()
		return (data.Day.Shift(0, int(parts[2])-epochDay) + data.Time((int64(parts[1])<<32|int64(parts[0]))/1e6)).String()
	case kind == "DATE":
		return data.Day.Shift(0, int(v.Int32())).String()
	case strings.HasPrefix(kind, "DECIMAL"):
		if _, err := fmt.Sscanf(kind, "DECIMAL(%d,%d)", &precision, &scale); err != nil {
			return kind // which is no number, and is reported as such
		}
		digits := v.String()
		if v.Kind() == parquet.FixedLenByteArray || v.Kind() == parquet.ByteArray {
			raw := v.ByteArray()
			if digits = new(big.Int).SetBytes(raw).String(); len(raw) > 0 && raw[0] >= 0x80 {
				digits = "-" + digits // any negative number is refused, so its size does not matter
			}
		}
		return digits + "e-" + strconv.Itoa(scale)
	}
	return v.String()
}
