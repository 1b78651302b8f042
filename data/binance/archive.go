package binance

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/cenkalti/backoff/v5"

	"github.com/clipfolio/clipfolio/data"
)

const (
	// A day of second candles, the largest file that we ask for, is about 13 MB unzipped.
	maxUnzippedBytes = 256 << 20
	archiveTimeout   = 5 * time.Minute
)

// The ways in which one file of a working archive can fail.
var (
	// ErrNotArchived means that there is no such file, or not yet.
	ErrNotArchived = errors.New("it is not in the archive")
	// ErrDamagedFile means that a file fails its checksum, has none, or does not hold candles.
	ErrDamagedFile = errors.New("it cannot be trusted")
)

// ArchiveFile is a zip in Binance's archive.
type ArchiveFile struct {
	Symbol   data.Symbol
	Interval data.Interval
	// At is any time in the file's UTC day, or in its month if Monthly is set.
	At      data.Time
	Monthly bool
}

// Span is the time that the file is for.
func (f ArchiveFile) Span() data.Window {
	year, month, day := f.At.UTC().Date()
	if f.Monthly {
		return data.Window{From: data.Date(year, month, 1), To: data.Date(year, month+1, 1)}
	}
	return data.Window{From: data.Date(year, month, day), To: data.Date(year, month, day+1)}
}

// String is the file's name.
func (f ArchiveFile) String() string {
	layout := time.DateOnly
	if f.Monthly {
		layout = "2006-01"
	}
	return fmt.Sprintf("%s-%s-%s.zip", f.Symbol, f.Interval, f.At.UTC().Format(layout))
}

func (f ArchiveFile) path() string {
	period := "daily"
	if f.Monthly {
		period = "monthly"
	}
	return fmt.Sprintf("/data/spot/%s/klines/%s/%s/%s", period, url.PathEscape(f.Symbol.String()), f.Interval, url.PathEscape(f.String()))
}

// HasArchive reports whether an archive host is set.
func (c *Client) HasArchive() bool { return c.config.ArchiveURL != "" }

// Archived downloads a file, verifies its checksum and returns its candles that open in a window.
// Unlike a page from Candles, this one may lack candles that the exchange has.
func (c *Client) Archived(ctx context.Context, file ArchiveFile, window data.Window) (Page, error) {
	page, err := c.archived(ctx, file, window)
	if err != nil {
		return Page{}, fmt.Errorf("%s: %w", file, err)
	}
	return page, nil
}

func (c *Client) archived(ctx context.Context, file ArchiveFile, window data.Window) (Page, error) {
	zipped, err := c.fromArchive(ctx, file.path())
	if err != nil {
		return Page{}, err
	}
	checksum, err := c.fromArchive(ctx, file.path()+".CHECKSUM")
	if errors.Is(err, ErrNotArchived) {
		return Page{}, fmt.Errorf("%w: it has no checksum", ErrDamagedFile)
	} else if err != nil {
		return Page{}, err
	}
	sum := sha256.Sum256(zipped)
	if !bytes.HasPrefix(bytes.ToLower(bytes.TrimSpace(checksum)), hex.AppendEncode(nil, sum[:])) {
		return Page{}, fmt.Errorf("%w: its checksum is wrong", ErrDamagedFile)
	}
	page := Page{Covered: window.Intersect(file.Span())}
	text, err := unzip(zipped)
	if err == nil {
		err = page.addRows(text, file)
	}
	if err != nil {
		return Page{}, fmt.Errorf("%w: %w", ErrDamagedFile, err)
	}
	return page, nil
}

func (c *Client) fromArchive(ctx context.Context, path string) ([]byte, error) {
	body, err := retry(ctx, c.config.ArchiveURL, func() ([]byte, error) {
		// The archive has no weight, but a pause that Binance asks for holds here too.
		if err := c.budget.spend(ctx, 0); err != nil {
			return nil, backoff.Permanent(err)
		}
		attempt, cancel := context.WithTimeout(ctx, archiveTimeout)
		defer cancel()
		request, err := http.NewRequestWithContext(attempt, http.MethodGet, c.config.ArchiveURL+path, nil)
		if err != nil {
			return nil, backoff.Permanent(err)
		}
		silence := time.AfterFunc(firstContact, cancel)
		response, err := (&http.Client{Transport: c.http}).Do(request)
		if !silence.Stop() {
			return nil, backoff.Permanent(context.DeadlineExceeded)
		} else if err != nil {
			return nil, err
		}
		body, err := readBody(response, maxReplyBytes)
		if err == nil && response.StatusCode != http.StatusOK {
			err = c.refused(response, body, "--archive-url")
		}
		return body, err
	})
	if status, ok := errors.AsType[*statusError](err); ok && status.status == http.StatusNotFound {
		return nil, ErrNotArchived
	}
	return body, err
}

func unzip(zipped []byte) (string, error) {
	archive, err := zip.NewReader(bytes.NewReader(zipped), int64(len(zipped)))
	if err != nil {
		return "", err
	}
	if len(archive.File) != 1 || archive.File[0].UncompressedSize64 > maxUnzippedBytes {
		return "", fmt.Errorf("it does not hold one file of at most %d MiB", maxUnzippedBytes>>20)
	}
	member, err := archive.File[0].Open()
	if err != nil {
		return "", err
	}
	defer member.Close()
	var text strings.Builder
	text.Grow(int(archive.File[0].UncompressedSize64))
	_, err = io.Copy(&text, member) // the reader stops at the declared size
	return text.String(), err
}

func (p *Page) addRows(text string, file ArchiveFile) error {
	p.Candles = make([]data.Candle, 0, file.Interval.Count(p.Covered))
	span, number := file.Span(), 0
	var last data.Candle
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(strings.TrimPrefix(line, "\ufeff"))
		if number++; line == "" || number == 1 && (line[0] < '0' || line[0] > '9') { // some files have a header
			continue
		}
		candle, err := parseRow(line)
		switch {
		case err != nil:
			return fmt.Errorf("line %d: %w", number, err)
		case candle == last:
			continue
		case candle.Time <= last.Time || !span.Contains(candle.Time):
			return fmt.Errorf("line %d: the candle at %s is out of order or belongs in another file", number, candle.Time)
		}
		last = candle
		p.add(candle, file.Interval)
	}
	return nil
}

func parseRow(line string) (data.Candle, error) {
	var cells [8]string
	for i := range cells {
		cells[i], line, _ = strings.Cut(line, ",")
	}
	at, err := strconv.ParseInt(cells[0], 10, 64)
	if err != nil {
		return data.Candle{}, fmt.Errorf("%.40q is not a time", cells[0])
	}
	if at >= 1e14 { // from 2025, times are in microseconds
		at /= 1000
	}
	return parseCandle(data.Time(at), cells[1], cells[2], cells[3], cells[4], cells[5], cells[7])
}
