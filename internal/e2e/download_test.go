package e2e

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/clipfolio/clipfolio/data"
	"github.com/clipfolio/clipfolio/data/binance/binancetest"
	"github.com/clipfolio/clipfolio/data/store"
	"github.com/clipfolio/clipfolio/internal/check"
	"github.com/clipfolio/clipfolio/internal/history"
	"github.com/clipfolio/clipfolio/internal/sharedtest"
)

var eth = sharedtest.USDT("ETH")[0]

func newArchiveUser(tb testing.TB) *user {
	tb.Helper()
	u := newUser(tb)
	u.flags = append(u.flags, "--archive-url", u.exchange.URL)
	return u
}

func (u *user) store() *store.Store { return store.At(u.home+"/clipfolio.duckdb", nil) }

// stored returns the downloaded candles of ETH that open in a window.
func (u *user) stored(interval data.Interval, w data.Window) (candles []data.Candle) {
	u.tb.Helper()
	check.OK(u.tb, u.store().Read(u.tb.Context(), func(r *store.Reader) (err error) {
		candles, err = r.Candles(store.Key{Source: "binance", Symbol: eth, Interval: interval}, w)
		return err
	}))
	return candles
}

func (u *user) asksNothing(line string) {
	u.tb.Helper()
	before := len(u.exchange.Requests(""))
	u.ok(line)
	check.Equal(u.tb, "further requests", u.exchange.Requests("")[before:], []string{})
}

func inWindow(candles []data.Candle, w data.Window) []data.Candle {
	return slices.DeleteFunc(slices.Clone(candles), func(c data.Candle) bool { return !w.Contains(c.Time) })
}

func TestMonthsThenDaysThenRESTAcrossTheChangeToMicroseconds(t *testing.T) {
	u := newArchiveUser(t)
	all := u.serveSimulated(data.Hour, data.Window{From: data.Date(2024, 6, 1), To: data.Date(2025, 3, 1)}, "ETH")[0]
	now := data.Date(2025, 2, 5).Add(10*time.Hour + 30*time.Minute)
	u.exchange.SetTime(now)
	u.ok("fetch --symbols ETH --interval 1h --from 2024-12-01 --to 2025-02-06")
	closed := data.Window{From: data.Date(2024, 12, 1), To: now.Add(-time.Hour)}
	check.Equal(t, "candles", u.stored(data.Hour, data.Window{From: closed.From, To: data.Date(9999, 1, 1)}), inWindow(all, closed))
	check.Equal(t, "January's file and its checksum", len(u.exchange.Requests("monthly/klines/ETHUSDT/1h/ETHUSDT-1h-2025-01.zip")), 2)
	check.Equal(t, "daily files", len(u.exchange.Requests("/daily/")), 2*4)
	check.Contains(t, u.exchange.Requests("/klines?")[0], fmt.Sprint("startTime=", int64(data.Date(2025, 2, 5))))

	// The candle that was forming at 10:30 was neither stored nor marked as checked.
	forming := slices.IndexFunc(all, func(c data.Candle) bool { return c.Time == data.Hour.Floor(now) })
	all = slices.Clone(all)
	all[forming].Close = 105
	u.exchange.SetCandles(eth, data.Hour, all)
	u.exchange.SetTime(now.Add(31 * time.Minute))
	u.ok("fetch --symbols ETH --interval 1h --from 2024-12-01 --to 2025-02-06")
	check.Equal(t, "the finished candle", u.stored(data.Hour, data.Window{From: all[forming].Time, To: data.Date(9999, 1, 1)}), all[forming:forming+1])
}

func TestAnOutageIsListedAndNotChased(t *testing.T) {
	u := newArchiveUser(t)
	outage := data.Date(2023, 3, 24).Add(13 * time.Hour)
	all := u.serveSimulated(data.Hour, threeYears, "ETH")[0]
	u.exchange.SetCandles(eth, data.Hour, slices.DeleteFunc(all, func(c data.Candle) bool { return c.Time == outage }))
	const line = "fetch --symbols ETH --interval 1h --year 2023"
	u.ok(line)
	u.asksNothing(line)
	check.Contains(t, u.ok("fetch list").stdout, "ETHUSDT", "1 bar from 2023-03-24 13:00")
	check.Equal(t, "gaps", decode[[]history.Coverage](u, "fetch list")[0].Gaps, []history.Gap{{From: outage.UTC(), To: outage.Add(time.Hour).UTC(), Bars: 1, Checked: true}})
}

// serveZip answers for one archive file.
func (u *user) serveZip(name string, zipped, summed []byte) {
	u.exchange.Intercept(func(w http.ResponseWriter, r *http.Request) bool {
		switch {
		case strings.HasSuffix(r.URL.Path, name):
			_, _ = w.Write(zipped)
		case strings.HasSuffix(r.URL.Path, name+".CHECKSUM"):
			fmt.Fprintf(w, "%x  %s", sha256.Sum256(summed), name)
		default:
			return false
		}
		return true
	})
}

func TestAFlawedArchiveGivesWayToTheTruth(t *testing.T) {
	march := data.Window{From: data.Date(2023, 3, 1), To: data.Date(2023, 4, 1)}
	for warning, flaw := range map[string]func([]data.Candle) (rows []data.Candle, trusted bool){
		"disagree on 1 candle": func(c []data.Candle) ([]data.Candle, bool) {
			c[26].Close++
			return slices.Delete(c, 30, 31), true
		},
		"checksum is wrong": func(c []data.Candle) ([]data.Candle, bool) {
			c[26].Close++
			return c, false
		},
		"off the 1h grid": func(c []data.Candle) ([]data.Candle, bool) {
			c[26].Time += 1_694_789
			return c, true
		},
		"above zero": func(c []data.Candle) ([]data.Candle, bool) {
			c[26].Open = 0
			return c, true
		},
	} {
		u := newArchiveUser(t)
		all := u.serveSimulated(data.Hour, threeYears, "ETH")[0]
		rows, trusted := flaw(inWindow(all, march))
		zipped := binancetest.Zip("a.csv", data.Hour, rows)
		u.serveZip("ETHUSDT-1h-2023-03.zip", zipped, map[bool][]byte{true: zipped}[trusted])
		check.Contains(t, u.ok("fetch --symbols ETH --interval 1h --from 2023-03-01 --to 2023-05-01").stderr, warning)
		check.Equal(t, warning, u.stored(data.Hour, march), inWindow(all, march))
	}
}

func TestWithoutTheArchiveRESTDoesItAll(t *testing.T) {
	t.Parallel()
	u := newArchiveUser(t)
	all := u.serveSimulated(data.Hour, threeYears, "ETH")[0]
	u.exchange.Intercept(func(w http.ResponseWriter, r *http.Request) bool {
		if strings.HasPrefix(r.URL.Path, "/data/") {
			w.WriteHeader(http.StatusForbidden)
		}
		return strings.HasPrefix(r.URL.Path, "/data/")
	})
	check.Contains(t, u.ok("fetch --symbols ETH --interval 1h --year 2023").stderr, "--archive-url", "going on by REST")
	check.Equal(t, "candles", u.stored(data.Hour, data.Year(2023)), inWindow(all, data.Year(2023)))
	check.Equal(t, "requests to the archive", len(u.exchange.Requests("/data/")), 1)
}

func TestASymbolThatSurvivesOnlyInTheArchive(t *testing.T) {
	u := newArchiveUser(t)
	all := u.serveSimulated(data.Day, data.Window{From: data.Date(2023, 2, 10), To: data.Date(2023, 6, 7)}, "ETH")[0]
	u.exchange.Unlist(eth)
	u.ok("fetch --symbols ETH --year 2023")
	check.Equal(t, "candles", u.stored(data.Day, data.Year(2023)), all)
	u.asksNothing("fetch --symbols ETH --year 2023")
	u.fails(1, "fetch --symbols NOPE --year 2023", "unknown symbol NOPEUSDT")
}

// failPage answers the nth request for candles itself.
func (u *user) failPage(n int32, answer func(http.ResponseWriter)) {
	var pages atomic.Int32
	u.exchange.Intercept(func(w http.ResponseWriter, r *http.Request) bool {
		failing := strings.HasSuffix(r.URL.Path, "/klines") && pages.Add(1) >= n
		if failing {
			answer(w)
		}
		return failing
	})
}

func TestAFailureKeepsWhatCameAndMarksNothingElse(t *testing.T) {
	for _, c := range []struct {
		status     int
		body, said string
	}{
		{418, `{"code":-1003,"msg":"banned"}`, "banned this address"},
		{403, "<html>no</html>", "firewall"},
		{451, `{"code":0,"msg":"restricted location"}`, "--rest-url"},
		{200, `{"code":0}`, "malformed"},
	} {
		t.Run(c.said, func(t *testing.T) {
			t.Parallel()
			u := newUser(t)
			all := u.serveSimulated(data.Hour, threeYears, "ETH")[0]
			u.failPage(3, func(w http.ResponseWriter) {
				w.WriteHeader(c.status)
				fmt.Fprint(w, c.body)
			})
			const line = "fetch --symbols ETH --interval 1h --year 2023"
			u.fails(1, line, c.said, "2,000 candles were saved")
			u.exchange.Intercept(nil)
			check.Contains(t, u.ok(line).stdout, "9,461 candles")
			check.Equal(t, "candles", u.stored(data.Hour, data.Year(2023)), inWindow(all, data.Year(2023)))
		})
	}
}

func TestEveryWorkerWaitsOutA429(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.serveSimulated(data.Hour, threeYears, "ETH", "BTC", "SOL")
	var mu sync.Mutex
	var pages, early int
	var until time.Time
	u.exchange.Intercept(func(w http.ResponseWriter, r *http.Request) bool {
		mu.Lock()
		defer mu.Unlock()
		if time.Now().Before(until) {
			early++
		}
		if pages += strings.Count(r.URL.Path, "/klines"); pages != 3 {
			return false
		}
		until = time.Now().Add(time.Second)
		w.Header().Set("Retry-After", "1")
		w.WriteHeader(http.StatusTooManyRequests)
		return true
	})
	check.Contains(t, u.ok("fetch --symbols ETH,BTC,SOL --interval 1h --year 2023").stdout, "34,383 candles")
	// The two other workers may each have had a request or two under way.
	check.Equal(t, fmt.Sprint(early, " early requests are few"), early <= 4, true)
}

func TestAKillLeavesAWholeStore(t *testing.T) {
	t.Parallel()
	u := newArchiveUser(t)
	window := data.Window{From: data.Date(2023, 1, 1), To: data.Date(2023, 3, 1)}
	all := u.serveSimulated(data.Minute, window, "ETH", "BTC")[0]
	const line = "fetch --symbols ETH,BTC --interval 1m --from 2023-01-01 --to 2023-03-01"
	for wait := 30 * time.Millisecond; wait < time.Second; wait = wait * 3 / 2 {
		process := u.spawn(line)
		time.Sleep(wait)
		_ = process.end(t, os.Kill) // it may have finished
		u.ok("fetch list")
	}
	u.ok(line)
	check.Equal(t, "candles", slices.Equal(u.stored(data.Minute, window), all), true)
}

func TestASecondCommandWaitsAndSaysSo(t *testing.T) {
	u := newUser(t)
	u.serveSimulated(data.Day, threeYears, "ETH")
	second := make(chan result)
	check.OK(t, u.store().Write(t.Context(), func(*store.Writer) error {
		go func() { second <- u.run("fetch --symbols ETH --year 2023") }()
		time.Sleep(500 * time.Millisecond)
		return nil
	}))
	r := <-second
	check.Contains(t, r.stderr+r.stdout, "waiting for it", "479 candles")
}

func TestACoarserIntervalIsBuiltFromFinerCandles(t *testing.T) {
	u := newUser(t)
	hours := u.serveSimulated(data.Hour, threeYears, "ETH")[0]
	u.ok("fetch --symbols ETH --interval 1h --year 2023")
	const line = "backtest --symbols ETH --year 2023 --strategy hold --fee 0 --fractional --interval "
	year := inWindow(hours, data.Window{From: data.Date(2023, 1, 1), To: data.Date(2024, 1, 1) + 1})
	for interval, bars := range map[string]int{"1d": 365, "4h": 6 * 365} {
		u.asksNothing(line + interval)
		r := u.report(line + interval)
		check.Equal(t, "bars", r.Bars, bars)
		check.Contains(t, r.Source, "built from 1h")
		check.Near(t, "growth", r.Results[0].Growth, year[len(year)-1].Open/year[0].Open, 1e-12)
	}
	rows := strings.Split(u.ok("fetch export --interval 1d --from 2023-01-01 --to 2023-01-02").stdout, "\n")
	high := slices.MaxFunc(year[:24], func(a, b data.Candle) int { return cmp.Compare(a.High, b.High) }).High
	check.Equal(t, "lines", len(rows), 3)
	check.Contains(t, rows[1], fmt.Sprintf("2023-01-01T00:00:00Z,ETHUSDT,%v,%v,", year[0].Open, high), fmt.Sprintf(",%v,", year[23].Close))
}

func TestTopPicksWithoutHindsight(t *testing.T) {
	u := newUser(t)
	list := func(coin string, before, after float64, end data.Time) {
		var candles []data.Candle
		for at := data.Date(2022, 6, 1); at < end; at = data.Day.Shift(at, 1) {
			volume := before
			if at >= data.Date(2023, 1, 1) || at < data.Date(2022, 12, 2) {
				volume = after
			}
			candles = append(candles, data.Candle{Time: at, Open: 2, High: 2, Low: 2, Close: 2, Volume: volume / 2, QuoteVolume: volume})
		}
		u.exchange.SetCandles(sharedtest.USDT(coin)[0], data.Day, candles)
	}
	end := data.Date(2024, 2, 1)
	list("ETH", 5, 1, end)
	list("JUP", 6, 1, end)
	list("LATER", 1, 900, end)
	list("DOOMED", 7, 1, data.Date(2023, 2, 1))
	list("DEAD", 900, 1, data.Date(2022, 12, 20))
	list("USDC", 900, 900, end)
	list("ETHUP", 900, 900, end)
	u.exchange.SetStatus(sharedtest.USDT("DOOMED")[0], "BREAK")
	const line = "backtest --symbols top:3 --year 2023"
	want := []string{"DOOMEDUSDT", "JUPUSDT", "ETHUSDT"}
	check.Equal(t, "basket", u.report(line).Symbols, want)
	u.asksNothing(line)
	file := t.TempDir() + "/all.csv"
	u.ok("fetch export", file)
	check.Equal(t, "basket from a file", u.report(line, "--prices", file).Symbols, want)
	u.fails(2, "backtest --symbols top:3,ETH", "alone")
	u.fails(2, "paper --symbols top:3", "name the coins")
}

func TestTopOnTheRealMarketFindsTheDefaultBasket(t *testing.T) {
	got := newUser(t).report("backtest --year 2023 --symbols top:10 --prices", sharedtest.Path(t, "market/1d")).Symbols
	want := data.Names(append(sharedtest.Basket(), sharedtest.USDT("MATIC")...))
	check.Equal(t, "basket", slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want)))
}

func TestTopKeepsACoinThatLaterLostItsName(t *testing.T) {
	r := newUser(t).report("backtest --year 2022 --symbols top:10 --prices", sharedtest.Path(t, "market/1d"))
	check.Contains(t, strings.Join(r.Warnings, "\n"), "LUNAUSDT ends on 2022-05-13")
	check.Near(t, "what is left of it", r.Results[3].FinalWeights["LUNAUSDT"], 0, 1e-5)
}

func TestExportAndListSeeWhatABacktestSees(t *testing.T) {
	u := newUser(t)
	u.serveSimulated(data.Hour, threeYears, "ETH")
	u.serveSimulated(data.Day, threeYears, "ETH")
	u.ok("fetch --symbols ETH --interval 1h --from 2023-06-01T05:00:00Z --to 2023-07-01T05:00:00Z")
	u.ok("fetch --symbols ETH --year 2023")
	check.Equal(t, "lines", strings.Count(u.ok("fetch export --interval 1d --year 2023").stdout, "\n"), 1+365)
	check.Contains(t, u.ok("fetch list").stdout, "(built from finer candles)")
}

func TestOnlyAWholeImportStandsInForADownload(t *testing.T) {
	u := newUser(t)
	u.serveSimulated(data.Day, threeYears, "ETH", "BTC")
	const line = "backtest --symbols ETH,BTC --strategy hold --from 2023-01-01 --to 2023-02-01"
	importDays := func(ofETH int) {
		u.ok("fetch import", wideFile(t, []string{"BTCUSDT", "ETHUSDT"}, 40, func(asset, day int) float64 { return map[bool]float64{true: 1}[asset == 0 || day < ofETH] }))
	}
	importDays(10)
	u.exchange.Close()
	u.fails(1, line, "cannot reach")
	importDays(40)
	check.Contains(t, u.report(line).Source, "imported")
}

func TestWhatTheArchiveMayYetPublishIsNotMarkedAsChecked(t *testing.T) {
	u := newArchiveUser(t)
	all := u.serveSimulated(data.Hour, threeYears, "ETH")[0]
	u.exchange.Unlist(eth)
	const line = "fetch --symbols ETH --interval 1h --from 2023-06-01 --to 2023-06-10T10:00:00Z"
	for _, now := range []data.Time{data.Date(2023, 6, 10).Add(12 * time.Hour), data.Date(2023, 8, 1)} {
		u.exchange.SetTime(now)
		u.ok(line)
	}
	morning := data.Window{From: data.Date(2023, 6, 10), To: data.Date(2023, 6, 10).Add(10 * time.Hour)}
	check.Equal(t, "candles", u.stored(data.Hour, morning), inWindow(all, morning))
}
