// Package store keeps candles and trading rules in a DuckDB file.
//
// A DuckDB writer locks out every other process, so the file is open only for
// the length of one Read or Write, and those must never wait on the network.
package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

const (
	busyPoll     = 50 * time.Millisecond
	busyPatience = 10 * time.Minute
)

// Store is the place of a store, which need not exist yet.
type Store struct {
	path string
	log  *slog.Logger
}

// At returns the store in a file. log, which may be nil, is told of waits for it.
func At(path string, log *slog.Logger) *Store {
	// DuckDB gives a meaning of its own to relative names such as :memory: and ~.
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return &Store{path, cmp.Or(log, slog.New(slog.DiscardHandler))}
}

// Path returns the file's name.
func (s *Store) Path() string { return s.path }

func (s *Store) absent() bool {
	_, err := os.Stat(s.path)
	return errors.Is(err, fs.ErrNotExist)
}

// Read opens the store read-only for the length of read. A store that does not exist is empty.
func (s *Store) Read(ctx context.Context, read func(*Reader) error) error {
	if s.absent() {
		return read(&Reader{})
	}
	return s.use(ctx, true, read)
}

// Write runs write in one transaction: all of it is stored, or none. It creates the store if need be.
func (s *Store) Write(ctx context.Context, write func(*Writer) error) error {
	if strings.Contains(s.path, "?") {
		return fmt.Errorf("DuckDB cannot write to %s, as it has a question mark in it; choose another folder with --home", s.path)
	}
	if err := os.MkdirAll(filepath.Dir(s.path), 0o750); err != nil {
		return fmt.Errorf("cannot make the data folder: %w; choose another with --home", err)
	}
	return s.use(ctx, false, func(r *Reader) error {
		if err := r.duck.script("BEGIN"); err != nil {
			return r.failed(err)
		}
		if err := write(&Writer{r}); err != nil {
			return err // closing rolls back
		}
		return r.failed(r.duck.script("COMMIT"))
	})
}

func (s *Store) use(ctx context.Context, readOnly bool, work func(*Reader) error) error {
	// Our own lock also covers creating the file, and two users within one process.
	lock := flock.New(s.path + ".lock")
	defer lock.Close()
	var d *duck
	for start, told := time.Now(), false; ; told = true {
		var err error
		if d, err = s.tryOpen(lock, readOnly); err == nil {
			break
		} else if !errors.Is(err, errBusy) {
			return err
		}
		if time.Since(start) > busyPatience {
			return fmt.Errorf("the store %s has been busy for %s; close the program that has it open", s.path, busyPatience)
		}
		if !told {
			s.log.Info("the store is busy in another program; waiting for it")
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(busyPoll):
		}
	}
	defer d.close()
	if err := checkVersion(d, s.path); err != nil {
		return err
	}
	r := &Reader{duck: d, path: s.path}
	if err := r.loadCatalog(); err != nil {
		return damaged(s.path, err)
	}
	return work(r)
}

var errBusy = errors.New("busy")

func (s *Store) tryOpen(lock *flock.Flock, readOnly bool) (*duck, error) {
	try := lock.TryLock
	if readOnly {
		try = lock.TryRLock
	}
	switch locked, err := try(); {
	case err != nil && !readOnly: // a reader can do without, as in a read-only folder: DuckDB locks too
		return nil, fmt.Errorf("cannot lock the store: %w; choose another folder with --home", err)
	case err == nil && !locked:
		return nil, errBusy
	}
	if !readOnly && s.absent() {
		if err := create(s.path); err != nil {
			return nil, fmt.Errorf("cannot create the store %s: %w", s.path, err)
		}
	}
	d, err := openDuck(s.path, readOnly)
	switch {
	case err == nil:
		return d, nil
	case strings.Contains(err.Error(), "Could not set lock"), strings.Contains(err.Error(), "used by another process"):
		return nil, errBusy
	case strings.Contains(err.Error(), "Cannot open file"):
		return nil, fmt.Errorf("cannot open the store: %s", firstLine(err))
	}
	return nil, damaged(s.path, err)
}

func firstLine(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return line
}
