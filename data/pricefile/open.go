package pricefile

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"
)

// errNotPrices marks a file that is something else altogether, as opposed to a faulty price file.
var errNotPrices = errors.New("it is not a table of prices")

var errTooLarge = fmt.Errorf("it is over the limit of %d MiB, unzipped; split it", MaxBytes>>20)

func readFile(path string, options Options) ([]Asset, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // only read
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.Mode().IsRegular() && info.Size() <= MaxBytes {
		if err := verify(path, io.NewSectionReader(file, 0, info.Size())); err != nil {
			return nil, err
		}
	}
	r := reader{options: options, allowance: MaxBytes}
	return r.read(path, file, uint64(info.Size()), 0)
}

// verify holds a file to the checksum that Binance's archive puts beside it, if that is there.
func verify(path string, content io.Reader) error {
	checksum, err := os.Open(path + ".CHECKSUM")
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer func() { _ = checksum.Close() }() // only read
	hash, want := sha256.New(), make([]byte, 2*sha256.Size)
	if _, err := io.Copy(hash, content); err != nil {
		return err
	}
	if _, err := io.ReadFull(checksum, want); err != nil || !strings.EqualFold(string(want), hex.EncodeToString(hash.Sum(nil))) {
		return fmt.Errorf("%s does not match the checksum in %[1]s.CHECKSUM; download both again", path)
	}
	return nil
}

// reader unpacks one file. Everything inside it shares one allowance of bytes.
type reader struct {
	options   Options
	allowance int
}

func (r *reader) read(name string, source io.Reader, size uint64, depth int) ([]Asset, error) {
	const maxDepth = 2
	content, err := r.slurp(source, size)
	zipped, gzipped := bytes.HasPrefix(content, []byte("PK\x03\x04")), bytes.HasPrefix(content, []byte("\x1f\x8b"))
	var t *table
	switch {
	case err != nil:
	case (zipped || gzipped) && depth == maxDepth:
		err = errors.New("it is an archive within archives; unpack it")
	case zipped:
		return r.readZip(name, content, depth)
	case gzipped:
		var inner *gzip.Reader
		if inner, err = gzip.NewReader(bytes.NewReader(content)); err == nil {
			return r.read(name, inner, 0, depth+1)
		}
	default:
		t, err = parseTable(content)
	}
	var assets []Asset
	if err == nil {
		assets, err = t.assets(name, r.options)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return assets, nil
}

// slurp reads a whole source, and gives up as soon as it is over a limit.
func (r *reader) slurp(source io.Reader, size uint64) ([]byte, error) {
	if size > uint64(r.allowance) {
		return nil, errTooLarge
	}
	var content bytes.Buffer
	content.Grow(int(min(size, 64<<20)) + bytes.MinRead)
	for {
		n, err := io.CopyN(&content, source, 4*MaxLineBytes)
		if r.allowance -= int(n); r.allowance < 0 {
			return nil, errTooLarge
		}
		if errors.Is(err, io.EOF) {
			return content.Bytes(), nil
		} else if err != nil {
			return nil, fmt.Errorf("it is damaged or unreadable: %w", err)
		}
		if all := content.Bytes(); isDelimited(all) && !bytes.ContainsAny(all[len(all)-int(n):], "\r\n") {
			return nil, errLongLine
		}
	}
}

func (r *reader) readZip(name string, content []byte, depth int) (assets []Asset, err error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, fmt.Errorf("%s: the zip is damaged: %w", name, err)
	}
	for _, member := range archive.File {
		if member.Name == "[Content_Types].xml" || member.Name == "mimetype" {
			return nil, fmt.Errorf("%s: it is a spreadsheet workbook; save the sheet as CSV", name)
		}
	}
	for _, member := range archive.File {
		if !mayHoldPrices(member.Name) || strings.HasPrefix(member.Name, "__MACOSX") {
			continue
		}
		inner, err := member.Open()
		if err != nil {
			return nil, fmt.Errorf("%s: %s: %w", name, member.Name, err)
		}
		read, err := r.read(name+"/"+member.Name, inner, member.UncompressedSize64, depth+1)
		inner.Close()
		if err != nil && (!errors.Is(err, errNotPrices) || len(archive.File) == 1) {
			return nil, err
		}
		assets = append(assets, read...)
	}
	if assets == nil {
		return nil, fmt.Errorf("%s: %w: the zip holds no price file", name, errNotPrices)
	}
	return assets, nil
}

// isDelimited reports whether content starts like a table of text lines, and not like another format.
func isDelimited(content []byte) bool {
	for _, magic := range []string{"PK\x03\x04", "\x1f\x8b", "PAR1", "ARROW1", "[", "{"} {
		if bytes.HasPrefix(bytes.TrimLeft(content, " \t\r\n\x00\ufeff\xff"), []byte(magic)) {
			return false
		}
	}
	return true
}

func parseTable(content []byte) (*table, error) {
	switch {
	case bytes.HasPrefix(content, []byte("PAR1")):
		return parseColumnar("Parquet", content, parseParquet)
	case bytes.HasPrefix(content, []byte("ARROW1")):
		return parseColumnar("Feather", content, parseFeather)
	case bytes.HasPrefix(content, []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("it is a spreadsheet workbook; save the sheet as CSV")
	}
	text, err := decodeText(content)
	if err != nil {
		return nil, err
	}
	parse := parseDelimited
	if start := strings.TrimSpace(text); strings.HasPrefix(start, "{") || strings.HasPrefix(start, "[") && strings.IndexAny(strings.TrimSpace(start[1:]), "[{]") == 0 {
		parse = parseJSON
	}
	t, err := parse(text)
	if err == nil {
		t.guessedCodePage = !utf8.Valid(content) && !bytes.Contains(content, []byte{0})
	}
	return t, err
}
