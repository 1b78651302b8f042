package store

import (
	"errors"
	"unsafe"

	"github.com/duckdb/duckdb-go/v2/mapping"
)

// duck is a connection through DuckDB's C interface. database/sql would hand
// over candles one boxed cell at a time; this moves them in whole chunks.
type duck struct {
	db   mapping.Database
	conn mapping.Connection
}

func openDuck(path string, readOnly bool) (*duck, error) {
	var config mapping.Config
	if mapping.CreateConfig(&config) == mapping.StateError {
		return nil, errors.New("DuckDB could not be configured")
	}
	defer mapping.DestroyConfig(&config)
	mode := "READ_WRITE"
	if readOnly {
		mode = "READ_ONLY"
	}
	for _, option := range [][2]string{
		{"access_mode", mode},
		{"storage_compatibility_version", "v1.2.0"}, // so that DuckDB 1.x clients can open the file
		{"autoinstall_known_extensions", "false"},
		{"autoload_known_extensions", "false"},
	} {
		if mapping.SetConfig(config, option[0], option[1]) == mapping.StateError {
			return nil, errors.New("DuckDB refused the option " + option[0])
		}
	}
	d := &duck{}
	var message string
	if mapping.OpenExt(path, &d.db, config, &message) == mapping.StateError {
		return nil, errors.New(message)
	}
	if mapping.Connect(d.db, &d.conn) == mapping.StateError {
		mapping.Close(&d.db)
		return nil, errors.New("DuckDB refused a connection")
	}
	return d, nil
}

func (d *duck) close() {
	mapping.Disconnect(&d.conn)
	mapping.Close(&d.db)
}

// parameter binds one value to a statement, so that no user's text becomes SQL.
type parameter func(mapping.PreparedStatement, mapping.IdxT) mapping.State

func text(v string) parameter {
	return func(s mapping.PreparedStatement, i mapping.IdxT) mapping.State { return mapping.BindVarchar(s, i, v) }
}

func integer[T ~int | ~int64](v T) parameter {
	return func(s mapping.PreparedStatement, i mapping.IdxT) mapping.State {
		return mapping.BindInt64(s, i, int64(v))
	}
}

func double(v float64) parameter {
	return func(s mapping.PreparedStatement, i mapping.IdxT) mapping.State { return mapping.BindDouble(s, i, v) }
}

// script runs statements that take no parameters.
func (d *duck) script(sql string) error {
	var result mapping.Result
	defer mapping.DestroyResult(&result)
	if mapping.Query(d.conn, sql, &result) == mapping.StateError {
		return errors.New(mapping.ResultError(&result))
	}
	return nil
}

func (d *duck) exec(sql string, parameters ...parameter) error {
	return d.query(sql, parameters, func(chunk) {})
}

// query passes each chunk of the result to read. Every column must be cast to
// BIGINT, DOUBLE or VARCHAR and hold no NULL, because chunk reads raw memory.
func (d *duck) query(sql string, parameters []parameter, read func(chunk)) error {
	var statement mapping.PreparedStatement
	defer mapping.DestroyPrepare(&statement)
	if mapping.Prepare(d.conn, sql, &statement) == mapping.StateError {
		return errors.New(mapping.PrepareError(statement))
	}
	for i, bind := range parameters {
		if bind(statement, mapping.IdxT(i+1)) == mapping.StateError {
			return errors.New("a value cannot be stored: " + mapping.PrepareError(statement))
		}
	}
	var pending mapping.PendingResult
	defer mapping.DestroyPending(&pending)
	if mapping.PendingPrepared(statement, &pending) == mapping.StateError {
		return errors.New(mapping.PendingError(pending))
	}
	var result mapping.Result
	defer mapping.DestroyResult(&result)
	if mapping.ExecutePending(pending, &result) == mapping.StateError {
		return errors.New(mapping.ResultError(&result))
	}
	for i := mapping.IdxT(0); ; i++ {
		raw := mapping.ResultGetChunk(result, i)
		if raw.Ptr == nil {
			return nil
		}
		read(chunk{raw, int(mapping.DataChunkGetSize(raw))})
		mapping.DestroyDataChunk(&raw)
	}
}

// chunk is some rows in DuckDB's memory, valid during one callback.
type chunk struct {
	raw  mapping.DataChunk
	rows int
}

func column[T ~int64 | float64 | mapping.StringT](c chunk, index int) []T {
	return unsafe.Slice((*T)(mapping.VectorGetData(mapping.DataChunkGetVector(c.raw, mapping.IdxT(index)))), c.rows)
}

func (c chunk) text(index, row int) string {
	return mapping.StringTData(&column[mapping.StringT](c, index)[row])
}

// appendRows adds rows to a table. fill writes every column of a chunk, which holds the rows from first on.
func (d *duck) appendRows(table string, rows int, fill func(c chunk, first int)) error {
	var appender mapping.Appender
	defer mapping.AppenderDestroy(&appender)
	if mapping.AppenderCreate(d.conn, "", table, &appender) == mapping.StateError {
		return errors.New(mapping.AppenderError(appender))
	}
	types := make([]mapping.LogicalType, mapping.AppenderColumnCount(appender))
	for i := range types {
		types[i] = mapping.AppenderColumnType(appender, mapping.IdxT(i))
		defer mapping.DestroyLogicalType(&types[i])
		if id := mapping.GetTypeId(types[i]); id != mapping.TypeBigInt && id != mapping.TypeDouble {
			return errors.New("the columns of " + table + " have been altered")
		}
	}
	raw := mapping.CreateDataChunk(types)
	defer mapping.DestroyDataChunk(&raw)
	size := int(mapping.VectorSize())
	for first := 0; first < rows; first += size {
		c := chunk{raw, min(size, rows-first)}
		mapping.DataChunkReset(raw)
		fill(c, first)
		mapping.DataChunkSetSize(raw, mapping.IdxT(c.rows))
		if mapping.AppendDataChunk(appender, raw) == mapping.StateError {
			return errors.New(mapping.AppenderError(appender))
		}
	}
	if mapping.AppenderClose(appender) == mapping.StateError {
		return errors.New(mapping.AppenderError(appender))
	}
	return nil
}
