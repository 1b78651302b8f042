package pricefile

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var errLongLine = fmt.Errorf("a line is over the limit of %d MiB", MaxLineBytes>>20)

// decodeText returns UTF-8 with plain newlines. Text that is not Unicode is read
// as Windows-1252: another code page would change only names, never a digit.
func decodeText(content []byte) (string, error) {
	var from encoding.Encoding
	head := content[:min(len(content), 400)]
	switch zeros := bytes.Count(head, []byte{0}); {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		from = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")), bytes.HasPrefix(head, []byte("\xfe\xff")):
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zeros > len(head)/4: // UTF-16 with no mark: Latin text has a zero in every other byte
		from = unicode.UTF16(unicode.Endianness(bytes.IndexByte(head, 0)%2 == 1), unicode.IgnoreBOM)
	case !utf8.Valid(content):
		from, content = charmap.Windows1252, bytes.TrimPrefix(content, []byte("\ufeff"))
	}
	if from != nil {
		var err error
		if content, err = from.NewDecoder().Bytes(content); err != nil {
			return "", fmt.Errorf("its text cannot be decoded: %w", err)
		}
	}
	text := strings.TrimRight(strings.ReplaceAll(string(content), "\ufeff", ""), "\x1a")
	if strings.Contains(text, "\x00") {
		return "", fmt.Errorf("%w: it is not text", errNotPrices)
	}
	if strings.Contains(text, "\r") {
		text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	}
	return text, nil
}

func parseDelimited(text string) (*table, error) {
	number := 0
	for line := range strings.Lines(text) {
		if number++; len(line) > MaxLineBytes {
			return nil, fmt.Errorf("line %d: %w", number, errLongLine)
		}
	}
	t := &table{delimiter: findDelimiter(text), unit: "line"}
	records := newCSV(text, t.delimiter)
	for {
		cells, err := records.Read()
		if errors.Is(err, io.EOF) {
			return t, nil
		} else if err != nil {
			return nil, err
		}
		line, _ := records.FieldPos(0)
		if err := t.add(line, cells); err != nil {
			return nil, err
		}
	}
}

func newCSV(text string, delimiter rune) *csv.Reader {
	records := csv.NewReader(strings.NewReader(text))
	records.Comma, records.FieldsPerRecord, records.LazyQuotes = delimiter, -1, true
	records.TrimLeadingSpace = delimiter != '\t' // it would swallow an empty cell between tabs
	return records
}

// findDelimiter picks the one that splits the most of the first lines into a time and a number.
// A comma is tried late, because it is also a decimal mark and a part of dates.
func findDelimiter(text string) rune {
	best, bestScore := ',', 0
	for _, delimiter := range "\t;|, " {
		records, score := newCSV(text[:min(len(text), 2*MaxLineBytes)], delimiter), 0
		for range 60 {
			cells, err := records.Read()
			if err != nil {
				break
			}
			if cells = trimmed(cells); looksLikeData(cells) {
				score += 2
			} else if looksLikeHeader(cells) && delimiter != ' ' && timeColumn(cells) >= 0 {
				score += 3
			}
		}
		if score > bestScore && (delimiter != ' ' || bestScore == 0) {
			best, bestScore = delimiter, score
		}
	}
	return best
}
