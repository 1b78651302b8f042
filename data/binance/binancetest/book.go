package binancetest

import (
	"cmp"
	"fmt"
	"net/url"
	"strings"

	"github.com/clipfolio/clipfolio/data"
)

func best(levels []data.Level) data.Level {
	if len(levels) == 0 {
		return data.Level{}
	}
	return levels[0]
}

func (e *Exchange) bookTicker(query url.Values) ([]byte, *refusal) {
	p, refused := e.lookUp(query.Get("symbol"))
	if refused != nil {
		return nil, refused
	}
	bid, ask := best(p.book.Bids), best(p.book.Asks)
	return fmt.Appendf(nil, `{"symbol":%s,"bidPrice":"%s","bidQty":"%s","askPrice":"%s","askQty":"%s"}`,
		quoted(p.symbol.String()), decimal(bid.Price), decimal(bid.Quantity), decimal(ask.Price), decimal(ask.Quantity)), nil
}

func (e *Exchange) depth(query url.Values) ([]byte, *refusal) {
	p, badSymbol := e.lookUp(query.Get("symbol"))
	limit, badLimit := integer(query, "limit", 100)
	if refused := cmp.Or(badSymbol, badLimit); refused != nil {
		return nil, refused
	}
	list := func(levels []data.Level) string {
		var pairs []string
		for _, level := range levels[:min(len(levels), int(limit))] {
			pairs = append(pairs, fmt.Sprintf(`["%s","%s"]`, decimal(level.Price), decimal(level.Quantity)))
		}
		return strings.Join(pairs, ",")
	}
	return fmt.Appendf(nil, `{"lastUpdateId":%d,"bids":[%s],"asks":[%s]}`, p.updates, list(p.book.Bids), list(p.book.Asks)), nil
}
