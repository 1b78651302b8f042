// Package paper trades strategies on live prices with play money, through the
// same step as a backtest. An account is a journal of the bars that were seen
// and the fills that were made; replaying it rebuilds everything else.
package paper

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"github.com/gofrs/flock"
)

// Account is the place of an account, which need not exist yet.
type Account struct {
	name, dir string
}

// validName has no separator and no leading dot, so a name cannot leave the accounts folder.
var validName = regexp.MustCompile(`^[\pL\pN][\pL\pN._-]{0,59}$`)

// At returns the account of a name in a home folder.
func At(home, name string) (Account, error) {
	if !validName.MatchString(name) || !filepath.IsLocal(name) {
		return Account{}, fmt.Errorf("%q cannot name an account; use up to 60 letters, digits, dots, dashes and underscores, starting with a letter or digit", name)
	}
	return Account{name, filepath.Join(home, "accounts", name)}, nil
}

// List returns the accounts in a home folder.
func List(home string) ([]Account, error) {
	entries, err := os.ReadDir(filepath.Join(home, "accounts"))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var accounts []Account
	for _, entry := range entries {
		if a, err := At(home, entry.Name()); err == nil && a.Exists() {
			accounts = append(accounts, a)
		}
	}
	return accounts, nil
}

// Name is what the account is called.
func (a Account) Name() string { return a.name }

// Journal is the path of the account's file.
func (a Account) Journal() string { return filepath.Join(a.dir, "journal.jsonl") }

// Exists reports whether the account has been opened.
func (a Account) Exists() bool {
	_, err := os.Stat(a.Journal())
	return !errors.Is(err, fs.ErrNotExist)
}

func (a Account) lockFile() *flock.Flock { return flock.New(filepath.Join(a.dir, "lock")) }

// lock makes the caller the account's only trader. The system lets go if the process dies.
func (a Account) lock() (*flock.Flock, error) {
	if err := os.MkdirAll(a.dir, 0o750); err != nil {
		return nil, err
	}
	lock := a.lockFile()
	// A status command holds the lock for an instant, to see whether it can.
	for range 10 {
		if locked, err := lock.TryLock(); locked || err != nil {
			return lock, err
		}
		time.Sleep(20 * time.Millisecond)
	}
	return nil, fmt.Errorf("account %s is already being traded by another process; stop that one, or choose another --account", a.name)
}

func (a Account) running() bool {
	lock := a.lockFile()
	defer lock.Close()
	locked, err := lock.TryRLock()
	return err == nil && !locked
}
