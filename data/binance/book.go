package binance

import (
	"context"
	"errors"

	"github.com/adshao/go-binance/v2/common"

	"github.com/clipfolio/clipfolio/data"
)

// Book returns up to levels of each side of a symbol's order book. A dead market gives one that is not Quoted.
func (c *Client) Book(ctx context.Context, symbol data.Symbol, levels int) (data.Book, error) {
	if levels <= 1 {
		return call(ctx, c, 2, func(ctx context.Context) (data.Book, error) {
			tops, err := c.api.NewListBookTickersService().Symbol(symbol.String()).Do(ctx)
			if err != nil {
				return data.Book{}, err
			}
			if len(tops) != 1 || tops[0] == nil || tops[0].Symbol != symbol.String() {
				return data.Book{}, malformed("it is not the quote of %s", symbol)
			}
			return parseTop(tops[0].BidPrice, tops[0].BidQuantity, tops[0].AskPrice, tops[0].AskQuantity)
		})
	}
	return call(ctx, c, depthWeight(levels), func(ctx context.Context) (data.Book, error) {
		depth, err := c.api.NewDepthService().Symbol(symbol.String()).Limit(levels).Do(ctx)
		if err != nil {
			return data.Book{}, err
		}
		return parseBook(depth.Bids, depth.Asks)
	})
}

func depthWeight(levels int) int {
	switch {
	case levels <= 100:
		return 5
	case levels <= 500:
		return 25
	case levels <= 1000:
		return 50
	}
	return 250
}

func parseTop(bid, bidQuantity, ask, askQuantity string) (data.Book, error) {
	return parseBook([]common.PriceLevel{{Price: bid, Quantity: bidQuantity}}, []common.PriceLevel{{Price: ask, Quantity: askQuantity}})
}

func parseBook(bids, asks []common.PriceLevel) (data.Book, error) {
	var faults error
	parse := func(side []common.PriceLevel, worse float64) (levels []data.Level) {
		for _, text := range side {
			price, badPrice := parseAmount(text.Price)
			quantity, badQuantity := parseAmount(text.Quantity)
			faults = errors.Join(faults, badPrice, badQuantity)
			if n := len(levels); n > 0 && (price-levels[n-1].Price)*worse < 0 {
				faults = errors.New("its levels are out of order")
			}
			if price > 0 && quantity > 0 {
				levels = append(levels, data.Level{Price: price, Quantity: quantity})
			}
		}
		return levels
	}
	book := data.Book{Bids: parse(bids, -1), Asks: parse(asks, 1)}
	if faults != nil {
		return data.Book{}, malformed("an order book: %.100v", faults)
	}
	return book, nil
}
