package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// schemaVersion must rise, with a tested migration, whenever the tables change.
const schemaVersion = 1

// candle_rows has no primary key: its index would make loading minute candles
// many times slower. Put keeps (series_id, open_time) unique instead.
const schema = `
CREATE TABLE meta (schema_version BIGINT NOT NULL);
CREATE TABLE series (
	id BIGINT NOT NULL, source VARCHAR NOT NULL, base VARCHAR NOT NULL, quote VARCHAR NOT NULL,
	interval_ms BIGINT NOT NULL, basis BIGINT NOT NULL);
CREATE TABLE candle_rows (
	series_id BIGINT NOT NULL, open_time BIGINT NOT NULL, origin BIGINT NOT NULL,
	open DOUBLE NOT NULL, high DOUBLE NOT NULL, low DOUBLE NOT NULL, close DOUBLE NOT NULL,
	volume DOUBLE NOT NULL, quote_volume DOUBLE NOT NULL);
CREATE TABLE checked (series_id BIGINT NOT NULL, from_ms BIGINT NOT NULL, to_ms BIGINT NOT NULL);
CREATE TABLE rules (
	source VARCHAR NOT NULL, base VARCHAR NOT NULL, quote VARCHAR NOT NULL,
	step DOUBLE NOT NULL, min_quantity DOUBLE NOT NULL, min_notional DOUBLE NOT NULL);
CREATE TABLE listings (source VARCHAR NOT NULL, quote VARCHAR NOT NULL, as_of_ms BIGINT NOT NULL);
CREATE VIEW candles AS
	SELECT source, base || quote AS symbol, interval_ms, epoch_ms(open_time) AS open_time,
		open, high, low, close, volume, quote_volume
	FROM candle_rows JOIN series ON id = series_id;
`

// create builds the file under another name, so that a kill leaves no store or a whole one.
func create(path string) error {
	draft := path + ".new"
	for _, leftover := range []string{draft, draft + ".wal"} {
		if err := os.Remove(leftover); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	d, err := openDuck(draft, false)
	if err != nil {
		return err
	}
	err = d.script(fmt.Sprintf("BEGIN; %s INSERT INTO meta VALUES (%d); COMMIT; CHECKPOINT", schema, schemaVersion))
	d.close()
	if err != nil {
		return err
	}
	return os.Rename(draft, path)
}

func checkVersion(d *duck, path string) error {
	var version int64
	err := d.query("SELECT coalesce(max(schema_version), 0)::BIGINT FROM meta", nil, func(c chunk) { version = column[int64](c, 0)[0] })
	switch {
	case err != nil:
		return damaged(path, err)
	case version > schemaVersion:
		return fmt.Errorf("the store %s has format %d, from a newer Clipfolio; this one reads format %d. It is untouched: upgrade, or use another --home",
			path, version, schemaVersion)
	case version < 1:
		return damaged(path, errors.New("it has no format version"))
	}
	return nil
}

func damaged(path string, cause error) error {
	return fmt.Errorf("the store %s is damaged or is not Clipfolio's (%s). It is untouched: move it aside to start a new one, or use another --home",
		path, firstLine(cause))
}
